"""PhysioNet's imagery runs: where they are, their classes and their trials."""

import os
from pathlib import Path
from typing import Any

import edfio

CLASSES = ["rest", "left", "right"]
LABELS = {"T0": "rest", "T1": "left", "T2": "right"}
SETTLED_S = 2.5

Trial = tuple[float, float, str]
Decision = dict[str, Any]


def physionet() -> Path | None:
    """The subjects' folders, if INTENTD_DATA says where the recordings are."""
    root = os.environ.get("INTENTD_DATA")
    return Path(root) / "eegmmidb" if root else None


def trials(path: Path) -> list[Trial]:
    return [(a.onset, a.onset + (a.duration or 0.0), LABELS[a.text]) for a in edfio.read_edf(path).annotations]
