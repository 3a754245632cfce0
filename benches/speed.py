#!/usr/bin/env python3
"""intentd's speed beside the Python peers': `speed.py [decision] [train] [latency] [idle] [soak]`.

INTENTD_DATA names the folder that holds eegmmidb and face, and INTENTD_BIN the binary. Run it on a quiet machine.
It prints the tables of docs/performance.md.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import edfio
import numpy as np
import sessions
from peers import EPOC
from scipy.signal import resample_poly
from sessions import BINARY, ROOT, promise

PIPELINES = ["csp", "riemann", "rep-csp", "xdawn", "iqsa", "efa", "qr-efa", "feature-bank"]
DEFAULT = "`riemann`"
PEERS = {"csp": "Python: CSP and LDA", "tangent": "Python: tangent space", "acm": "Python: augmented covariance"}
RATES = (128, 256)
ROUNDS = 5
# What one round measures of each contender. Times of decisions are in µs, and of training in s.
P50, P99, P50_AT_256, P99_AT_256, TRAINING = range(5)


@dataclass
class Recipe:
    files: list[Path]
    options: list[str]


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


def recipes(runs: list[Path]) -> dict[str, Recipe]:
    """Every form of every pipeline, by its name in the tables."""
    found = {}
    for pipeline in PIPELINES:
        found[f"`{pipeline}`"] = Recipe(runs, ["--pipeline", pipeline])
        found[f"`{pipeline}`, as published"] = Recipe(runs, ["--pipeline", pipeline, "--as-published"])
    if gestures := sorted((runs[0].parents[2] / "face/eyebrows").glob("*.edf")):
        found["`face`"] = Recipe(gestures[:3], ["--pipeline", "face"])
    else:
        print("There is no face/eyebrows among the data, so `face` is left out.")
    return found


def time_peers(subject: Path) -> dict[str, list[float]]:
    text = output(sys.executable, ROOT / "benches/peers.py", subject)
    rows = re.findall(r"(\w+): decision p50 (\d+) us, p99 (\d+) us; read and train ([\d.]+)", text)
    return {PEERS[name]: [float(p50), float(p99), np.nan, np.nan, float(seconds)] for name, p50, p99, seconds in rows}


def time_ours(all_recipes: dict[str, Recipe], scratch: Path) -> dict[str, list[float]]:
    figures: dict[str, list[float]] = {name: [] for name in all_recipes}
    for rate in RATES:
        models = [scratch / str(rate) / name for name in all_recipes]
        lines = output("cargo", "bench", "-q", "--bench", "decision", "--", scratch / f"{rate}.signal", rate, *models)
        for row in map(json.loads, lines.splitlines()):
            figures[Path(row["model"]).name] += [row["p50"], row["p99"]]
    for name, recipe in all_recipes.items():
        figures[name].append(train(recipe.files, scratch / "model", *recipe.options))
    return figures


def against_peers(runs: list[Path], scratch: Path) -> None:
    """Ours and the peers take turns, and each ratio is taken within a round, so a machine's moods cancel."""
    all_recipes = recipes(runs)
    for rate in RATES:
        as_headset(runs[0], rate).astype("<f8").tofile(scratch / f"{rate}.signal")
        (scratch / str(rate)).mkdir()
        for name, recipe in all_recipes.items():
            train(recipe.files, scratch / str(rate) / name, *recipe.options, "--model-rate", rate)
    rounds = [time_ours(all_recipes, scratch) | time_peers(runs[0].parent) for _ in range(ROUNDS)]
    times = {name: np.array([figures[name] for figures in rounds]) for name in rounds[0]}
    ratios = {name: np.median(measured / times[PEERS["tangent"]], axis=0) for name, measured in times.items()}

    print("| Pipeline | Decides, times as fast | Trains, times as long | At 128 Hz, µs | At 256 Hz, µs | Training, s |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, measured in times.items():
        usual, ratio = np.median(measured, axis=0), ratios[name]
        at_256 = "" if name in PEERS.values() else f"{usual[P50_AT_256]:.0f} / {usual[P99_AT_256]:.0f}"
        cells = f"{1 / ratio[P50]:.1f}", f"{ratio[TRAINING]:.2f}", f"{usual[P50]:.0f} / {usual[P99]:.0f}", at_256
        print(f"| {name} | {' | '.join(cells)} | {usual[TRAINING]:.2f} |")
    faster, longer = 1 / ratios[DEFAULT][P50], ratios[DEFAULT][TRAINING]
    slowest = max(times[name][:, [P99, P99_AT_256]].max() for name in all_recipes) / 1000
    promise(faster >= 25, f"the default decides at least 25 times as fast as the tangent peer ({faster:.1f})")
    promise(longer <= 2, f"the default trains no more than twice as long as that peer ({longer:.2f})")
    promise(slowest < 10, f"every pipeline's p99 is under 10 ms in every round ({slowest:.2f} ms)")


def scaling(runs: list[Path], scratch: Path) -> None:
    thirty = sorted(runs[0].parents[1].glob("S*/*.edf"))[:30]
    print("| Pipeline | Training on 30 runs, s | Times as long as on 3 |\n|---|--:|--:|")
    for pipeline in PIPELINES:
        before, large, after = (
            train(files, scratch / "model", "--pipeline", pipeline) for files in (runs, thirty, runs)
        )
        print(f"| `{pipeline}` | {large:.1f} | {2 * large / (before + after):.1f} |")


def main() -> None:
    if "INTENTD_DATA" not in os.environ:
        raise SystemExit("Set INTENTD_DATA to the folder that holds eegmmidb.")
    runs = sorted(Path(os.environ["INTENTD_DATA"], "eegmmidb/S004").glob("*.edf"))
    offline = {"decision": against_peers, "train": scaling}
    live = {"latency": sessions.latency, "idle": sessions.idle, "soak": sessions.soak}
    processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"{os.cpu_count()} cores, {next(iter(processor), os.uname().machine)}; load {os.getloadavg()[0]:.1f}")
    for part in sys.argv[1:] or [*offline, *live]:
        print()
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
