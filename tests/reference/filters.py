"""SciPy's output for the filters in src/signal/filter.rs."""

import json
from pathlib import Path

import numpy as np
from scipy import signal

x = (4200 + 30 * np.random.default_rng(0).normal(size=(60, 2))).round(2)
designs = {
    "band_4": signal.butter(4, [8, 30], "band", fs=128, output="sos"),
    "band_5": signal.butter(5, [0.5, 100], "band", fs=256, output="sos"),
    "notch": signal.tf2sos(*signal.iirnotch(50, 30, 256)),
}
answers = {"input": x.tolist()}
for name, sos in designs.items():
    y, _ = signal.sosfilt(sos, x, axis=0, zi=signal.sosfilt_zi(sos)[:, :, None] * x[0])
    answers[name] = y.round(9).tolist()
Path(__file__).with_suffix(".json").write_text(json.dumps(answers) + "\n")
