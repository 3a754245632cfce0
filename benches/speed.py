#!/usr/bin/env python3
"""intentd's speed beside the Python peers': `speed.py [decision] [train] [latency] [idle] [soak]`.

INTENTD_DATA names the folder that holds eegmmidb, and INTENTD_BIN the binary. Run it on a quiet machine.
"""

import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import edfio
import numpy as np
import sessions
from peers import EPOC
from scipy.signal import resample_poly
from sessions import BINARY, ROOT

PIPELINES = ["csp", "riemann", "rep-csp", "iqsa", "efa", "qr-efa", "feature-bank"]
FORMS = {"tuned": [], "published": ["--as-published"]}


def output(*words: object) -> str:
    return subprocess.run(list(map(str, words)), stdout=subprocess.PIPE, text=True, check=True, cwd=ROOT).stdout


def train(files: list[Path], out: Path, *options: object) -> float:
    """Seconds that it took."""
    began = time.perf_counter()
    output(BINARY, "train", *files, "--channels", "epoc", "--out", out, *options)
    return time.perf_counter() - began


def as_headset(path: Path, rate: int) -> np.ndarray:
    """A PhysioNet run as an Epoc would deliver it, less its silent last second."""
    signals = {signal.label.strip(".").upper(): signal.data for signal in edfio.read_edf(path).signals}
    return 4200 + resample_poly(np.column_stack([signals[name] for name in EPOC]), rate, 160)[:-rate]


def peer_figures(subject: Path) -> dict[str, np.ndarray]:
    """For each peer, the median of three runs: p50 and p99 of a decision in µs, and seconds to train."""
    text = "".join(output(sys.executable, ROOT / "benches/peers.py", subject) for _ in range(3))
    rows = re.findall(r"(\w+): decision p50 (\d+) us, p99 (\d+) us; read and train ([\d.]+)", text)
    return {name: np.median([list(map(float, row[1:])) for row in rows if row[0] == name], 0) for name, *_ in rows}


def decision(runs: list[Path], scratch: Path) -> None:
    print("Compute per decision, µs (p50 / p99)")
    for rate in (128, 256):
        as_headset(runs[0], rate).astype("<f8").tofile(scratch / "signal")
        models = []
        for pipeline in PIPELINES:
            for form, flags in FORMS.items():
                models.append(scratch / f"{pipeline} {form}")
                train(runs, models[-1], "--pipeline", pipeline, "--model-rate", rate, *flags)
        for line in output(
            "cargo", "bench", "-q", "--bench", "decision", "--", scratch / "signal", rate, *models
        ).splitlines():
            row = json.loads(line)
            print(f"  {Path(row['model']).name:24} {rate} Hz {row['p50']:8.1f} / {row['p99']:8.1f}")
    for name, (p50, p99, seconds) in peer_figures(runs[0].parent).items():
        print(f"  Python {name:17} 128 Hz {p50:8.1f} / {p99:8.1f}   (trains in {seconds:.2f} s, with no evaluation)")


def training(runs: list[Path], scratch: Path) -> None:
    print("train with its self-evaluation, s (three runs, median of three; thirty runs, once)")
    thirty = sorted(runs[0].parents[1].glob("S*/*.edf"))[:30]
    for pipeline in PIPELINES:
        for form, flags in FORMS.items():
            options = "--pipeline", pipeline, *flags
            small = statistics.median(train(runs, scratch / "model", *options) for _ in range(3))
            print(f"  {pipeline + ' ' + form:24} {small:6.2f} {train(thirty, scratch / 'model', *options):7.2f}")


def main() -> None:
    if "INTENTD_DATA" not in os.environ:
        raise SystemExit("Set INTENTD_DATA to the folder that holds eegmmidb.")
    runs = sorted(Path(os.environ["INTENTD_DATA"], "eegmmidb/S004").glob("*.edf"))
    offline = {"decision": decision, "train": training}
    live = {"latency": sessions.latency, "idle": sessions.idle, "soak": sessions.soak}
    for part in sys.argv[1:] or [*offline, *live]:
        with tempfile.TemporaryDirectory() as folder:
            if part in offline:
                offline[part](runs, Path(folder))
            elif part in live:
                train(runs, Path(folder, "default.model"))
                live[part](as_headset(runs[0], 128), Path(folder))
            else:
                raise SystemExit(__doc__)
        sys.stdout.flush()


if __name__ == "__main__":
    main()
