#!/usr/bin/env python3
"""What a user would assemble in Python instead: MNE, SciPy, pyRiemann and scikit-learn.

The pipelines follow MOABB's CSP+LDA, TS+LR and augmented-covariance entries, made causal: 8-30 Hz,
2 s windows, a 64-sample hop at 128 Hz. Commands come from ROS-Neuro's exponential smoothing rule.
Run this file to print their time per decision and their time to train.
"""

import functools
import sys
import time
from pathlib import Path

import mne
import numpy as np
from eegmmidb import CLASSES, SETTLED_S, Decision, Trial, physionet, trials
from pyriemann.estimation import Covariances
from pyriemann.spatialfilters import CSP
from pyriemann.tangentspace import TangentSpace
from scipy.signal import butter, resample_poly, sosfilt
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer

EPOC = ["AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"]
RATE, WINDOW, HOP = 128, 256, 64
BAND = butter(4, [8, 30], "band", fs=RATE, output="sos")
MEMORY = np.exp(-HOP / RATE / 1.5)  # 0.96 a step at 16 Hz is a time constant of 1.5 s


def with_delays(x: np.ndarray) -> np.ndarray:
    return np.concatenate([x[:, :, 6:], x[:, :, 3:-3], x[:, :, :-6]], axis=1)


def build(name: str) -> Pipeline:
    def logistic(c: float) -> LogisticRegression:
        return LogisticRegression(C=c, class_weight="balanced", max_iter=500)

    lda = LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto", priors=np.ones(3) / 3)
    return make_pipeline(
        *{
            "csp": [Covariances("oas"), CSP(6), lda],
            "tangent": [Covariances("oas"), TangentSpace(), logistic(1.0)],
            "acm": [FunctionTransformer(with_delays), Covariances("oas"), TangentSpace(), logistic(0.1)],
        }[name]
    )


@functools.lru_cache(maxsize=4)
def windows(path: Path) -> tuple[np.ndarray, np.ndarray]:
    """Every window of a recording, and the time at which each ends."""
    raw = mne.io.read_raw_edf(path, preload=True, verbose="error")
    names = [name.strip(".").upper() for name in raw.ch_names]
    x = raw.get_data()[[names.index(name) for name in EPOC]] * 1e6
    x = resample_poly(x, RATE, round(raw.info["sfreq"]), axis=1, padtype="line")
    x = sosfilt(BAND, x - x[:, :1])
    ends = np.arange(WINDOW, x.shape[1] + 1, HOP)
    return np.array([x[:, end - WINDOW : end] for end in ends]), ends / RATE


def fit(name: str, labelled: list[tuple[Path, list[Trial]]]) -> Pipeline:
    xs, ys = [], []
    for path, cues in labelled:
        x, t = windows(path)
        for start, end, truth in cues:
            inside = x[(start + SETTLED_S <= t) & (t <= end)]
            xs += list(inside)
            ys += [CLASSES.index(truth)] * len(inside)
    return build(name).fit(np.array(xs), ys)


def decode(name: str, labelled: list[tuple[Path, list[Trial]]], test: Path, threshold: float) -> list[Decision]:
    x, times = windows(test)
    evidence, decisions = np.full(3, 1 / 3), []
    for t, p in zip(times, fit(name, labelled).predict_proba(x)):
        if p.max() > 0.55:
            evidence = MEMORY * evidence + (1 - MEMORY) * p
        command = CLASSES[evidence.argmax()] if evidence.max() > threshold else "rest"
        decisions.append({"t": t, "p": dict(zip(CLASSES, p)), "command": command})
    return decisions


def main() -> None:
    if len(sys.argv) > 1:
        folder = Path(sys.argv[1])
    elif subjects := physionet():
        folder = subjects / "S004"
    else:
        raise SystemExit("Set INTENTD_DATA, or name one subject's folder.")
    files = sorted(folder.glob("*.edf"))
    for name in ("csp", "tangent", "acm"):
        windows.cache_clear()
        began = time.perf_counter()
        model = fit(name, [(f, trials(f)) for f in files])
        trained = time.perf_counter() - began
        state, spent = np.zeros((len(BAND), len(EPOC), 2)), []
        for window in windows(files[0])[0]:
            began = time.perf_counter()
            _, state = sosfilt(BAND, window[:, -HOP:], zi=state)
            model.predict_proba(window[None])
            spent.append(time.perf_counter() - began)
        p50, p99 = np.percentile(spent, [50, 99]) * 1e6
        print(f"{name}: decision p50 {p50:.0f} us, p99 {p99:.0f} us; read and train {trained:.2f} s")


if __name__ == "__main__":
    main()
