"""The tables of docs/driving.md and docs/controllers.md: `make bench-driving`. Everything here is simulated."""

import json
import os
import statistics
import subprocess
import tempfile
from pathlib import Path

import mne

INTENTD = os.environ.get("INTENTD_BIN", "target/release/intentd")

# Hit, delay and false a minute; for steering, wrong turns too.
FACE = "1,0.31,0.11"
RIDERS = [
    ("Fit to drive", "Face switch", FACE, None),
    ("Fit to drive, at its limits", "Face switch", "0.7,0.7,0.5", None),
    ("Fit to drive", "Imagery switch", "0.9,2,0.3", None),
    ("Fit to drive, at its limits", "Imagery switch", "0.7,2,0.5", None),
    ("Fit to drive, at its limits", "Steering, attendant", None, "0.7,2,1,0.1"),
    ("Fit to drive, at its limits", "Steering, face switch", FACE, "0.7,2,1,0.1"),
    ("Fit to practise", "Imagery switch", "0.7,2,1", None),
    ("Fit to practise", "Imagery switch", "0.4,2,1", None),
    ("Fit to practise", "Steering, attendant", None, "0.4,2,1,0.15"),
    ("Not yet", "Imagery switch", "0.15,2,1", None),
    ("Not yet", "Steering, attendant", None, "0.15,2,1,0.1"),
]


def intentd(*words: object) -> str:
    return subprocess.run([INTENTD, *map(str, words)], capture_output=True, text=True, check=True).stdout


def course() -> None:
    print("| Grade | Control | Figures | Finished | With no collision | Median time | Unwanted moves a run |")
    print("|---|---|---|---|---|---|---|")
    for grade, control, switch, steering in RIDERS:
        flags = [f"--{name}={skill}" for name, skill in (("switch", switch), ("steering", steering)) if skill]
        runs = json.loads(intentd("rehearse", "--json", *flags))
        time = f"{runs['median_s']:.0f} s" if runs["finished"] > 50 else "over 900 s"
        unwanted = f"{runs['unwanted_moves']:.1f} of {runs['moves']:.0f}"
        print(
            f"| {grade} | {control} | {steering or switch} | {runs['finished']} | {runs['clean']} | {time} | {unwanted} |"
        )


def lag(folder: Path) -> None:
    """From the start and the end of the imagery to those of its command."""
    intentd("simulate", folder / "signal.edf", "--seed", 1, "--trials", 50)
    decisions = [
        json.loads(line) for line in intentd("decode", folder / "signal.edf", "--model", "builtin:demo").splitlines()
    ]
    starts, ends = [], []
    for cue in mne.io.read_raw_edf(folder / "signal.edf", verbose="error").annotations:
        onset, end, side = cue["onset"], cue["onset"] + cue["duration"], cue["description"]
        first = next((d["t"] for d in decisions if onset < d["t"] <= end + 1 and d["command"] == side), None)
        if side in ("left", "right") and first:
            starts.append(first - onset)
            ends += [d["t"] - end for d in decisions if d["t"] > first and d["command"] != side][:1]
    for name, lags in (("begins", starts), ("ends", ends)):
        median = statistics.median(lags)
        print(
            f"A command {name} {median:.1f} s after the imagery does ({min(lags):.1f} to {max(lags):.1f}, {len(lags)} trials)"
        )


if __name__ == "__main__":
    course()
    with tempfile.TemporaryDirectory() as scratch:
        lag(Path(scratch))
