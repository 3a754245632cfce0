#!/usr/bin/env python3
"""Rebuilds models/pool.json: each PhysioNet subject's own riemann weights, which new models start from.

build-pool.py INTENTD FOLDER CREDIT > pool.json    # FOLDER holds a folder of runs for each subject
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any


def train(binary: str, subject: Path) -> Any:
    with tempfile.TemporaryDirectory() as scratch:
        model = Path(scratch) / "model"
        runs = sorted(subject.glob("*.edf"))
        command = [binary, "train", *map(str, runs), "--channels", "epoc", "--no-pool", "--out", str(model)]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return json.loads(model.read_text())["model"]


def without_twins(packed: list[float], channels: int) -> list[float]:
    """The channels' own part of a packed covariance that also holds their late twins."""
    entries = [(row, column) for row in range(2 * channels) for column in range(row, 2 * channels)]
    return [float(f"{value:.5g}") for value, (_, column) in zip(packed, entries, strict=True) if column < channels]


def member(name: str, model: Any) -> dict[str, Any]:
    learnt, channels = model["weights"], len(model["settings"]["shape"]["channels"])
    weights = learnt["classifier"]["linear"]["weights"]
    width = weights["dim"][1]
    hands, rest = (weights["data"][model["classes"].index(row) * width :][:width] for row in ("left", "rest"))
    return {
        "name": name,
        "rest": [without_twins(band["rest"], channels) for band in learnt["charts"]],
        "task": [round(hand - resting, 4) for hand, resting in zip(hands, rest, strict=True)],
        "direction": [round(weight, 4) for weight in learnt["direction"]["weights"]],
    }


def main(binary: str, folder: str, credit: str) -> None:
    models = {subject.name: train(binary, subject) for subject in sorted(Path(folder).iterdir()) if subject.is_dir()}
    settings = next(iter(models.values()))["settings"]
    pool = {
        "credit": credit,
        "channels": settings["shape"]["channels"],
        "edges": [band["edges"] for band in settings["bands"]],
        "people": [member(name, model) for name, model in models.items()],
    }
    print(json.dumps(pool, separators=(",", ":")))


if __name__ == "__main__":
    main(*sys.argv[1:])
