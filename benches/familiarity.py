"""How often a model doubts signal that it should trust, and signal that it should not.

familiarity.py INTENTD DATA, where DATA holds eegmmidb/ and emotiv-exports/.
"""

import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import edfio
import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float64]
EPOC = ["AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"]
RATE = 160
rng = np.random.default_rng(0)


def blinks(x: Samples) -> Samples:
    """200 µV over the eyes for 0.3 s, every 3 s."""
    train = np.resize(np.pad(np.hanning(48), (0, 3 * RATE - 48)), x.shape[1])
    near = np.array([1, 0.6, 0.5, 0.25, 0.1, 0, 0])
    return x + 200 * np.outer([*near, *near[::-1]], train)


def noisy_fc5(x: Samples, microvolts: float) -> Samples:
    x[EPOC.index("FC5")] += rng.normal(0, microvolts, x.shape[1])
    return x


def swap_two(x: Samples) -> Samples:
    pair = rng.choice(14, 2, replace=False)
    x[pair] = x[pair[::-1]]
    return x


def contact(x: Samples) -> Samples:
    return x * np.exp(rng.uniform(-0.5, 0.5, (14, 1)))


CHANGES: dict[str, Callable[[Samples], Samples]] = {
    "extra blinks": blinks,
    "100 µV of noise": lambda x: x + rng.normal(0, 100, x.shape),
    "40 µV of noise on FC5": lambda x: noisy_fc5(x, 40),
    "10 µV of noise on FC5": lambda x: noisy_fc5(x, 10),
    "a tenth of the scale": lambda x: x / 10,
    "three times the scale": lambda x: x * 3,
    "channels shuffled": lambda x: x[rng.permutation(14)],
    "left and right swapped": lambda x: x[::-1],
    "two channels swapped": swap_two,
    "gains of 0.6 to 1.6": contact,
}


def rewrite(source: Path, out: Path, change: Callable[[Samples], Samples]) -> Path:
    edf = edfio.read_edf(source)
    by_name = {signal.label.strip(".").upper(): signal.data for signal in edf.signals}
    x = change(np.array([by_name[name] for name in EPOC]))
    signals = [
        edfio.EdfSignal(row, x.shape[1] / edf.duration, label=EPOC[k], physical_dimension="uV")
        for k, row in enumerate(x)
    ]
    edfio.Edf(signals).write(out)
    return out


def main(binary: str, data: Path, scratch: Path) -> None:
    model, changed = scratch / "model", scratch / "changed.edf"
    rates: dict[str, list[bool]] = defaultdict(list)

    def run(*words: object) -> str:
        return subprocess.run([binary, *map(str, words)], capture_output=True, text=True, check=True).stdout

    def train(*files: Path) -> None:
        labels = ["--labels", "T0=rest,T1=left,T2=right"]
        run("train", *files, "--pipeline", "csp", "--channels", "epoc", *labels, "--out", model)

    def measure(case: str, file: Path, *options: str) -> None:
        """Counts, of the windows that are clean and not warming up, those that are doubted."""
        decisions = map(json.loads, run("decode", file, "--model", model, "--allow-unproven", *options).splitlines())
        judged = [d["state"] for d in decisions if d["state"] == "active" or "is unlike" in d["reason"]]
        rates[case] += [state != "active" for state in judged]

    subjects = [sorted(folder.glob("*.edf")) for folder in sorted((data / "eegmmidb").iterdir())]
    # Without its contact signals: they report F4 lost, which stops steering before familiarity is asked.
    emotiv = rewrite(data / "emotiv-exports/emotivpro-epocx.edf", scratch / "emotiv.edf", lambda x: x)
    for first, second, third in subjects:
        train(first)
        measure("same person, trained on one run", second)
        measure("same person, trained on one run", third)
        model.unlink()
        train(first, second)
        measure("same person, trained on two runs", third)
        for name, change in CHANGES.items():
            measure(name, rewrite(third, changed, change))
        measure("gains of 0.6 to 1.6, recentred", changed, "--recentre", "20")
        for options in [[], ["--recentre", "20"]]:
            measure(" ".join(["Epoc X", *options]), emotiv, *options)
            for other in (runs[2] for runs in subjects if third not in runs):
                measure(" ".join(["another person", *options]), other, *options)
        model.unlink()
    train(*(run for runs in subjects for run in runs[:2]))
    measure("Epoc X, pooled model", emotiv)
    for runs in subjects:
        measure("same people, pooled model", runs[2])
    for case, doubted in rates.items():
        print(f"{case:40} {np.mean(doubted):7.2%} of {len(doubted)} windows")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(sys.argv[1], Path(sys.argv[2]), Path(folder))
