"""The tables of docs/driving.md and docs/messages.md: `make bench-driving`. Everything here is simulated."""

import json
import os
import statistics
import subprocess
import tempfile
from pathlib import Path

import mne

INTENTD = os.environ.get("INTENTD_BIN", "target/release/intentd")

# Hit, delay and false a minute; for steering, wrong turns too; for weighing, the separation.
FACE = "--switch=1,0.31,0.11"
RIDERS = [
    ("Face switch, a little worse than measured", [FACE]),
    ("Face switch, at the limits of fit to drive", ["--switch=0.7,0.7,0.5"]),
    ("Weighing, strong", ["--separation=3"]),
    ("Weighing, near the limits of fit to drive", ["--separation=2"]),
    ("Weighing, fit to practise", ["--separation=1.2"]),
    ("Stored imagery switch, one press", ["--switch=0.7,2,0.5"]),
    ("Steering with an attendant, at the limits", ["--steering=0.7,2,1,0.1"]),
    ("The same with a face switch", ["--steering=0.7,2,1,0.1", FACE]),
    ("Steering with an attendant, fit to practise", ["--steering=0.4,2,1,0.15"]),
]


def intentd(*words: object) -> str:
    return subprocess.run([INTENTD, *map(str, words)], capture_output=True, text=True, check=True).stdout


def course() -> None:
    print("| Control | Figures | Finished | With no collision | Median time | Unwanted moves a run |")
    print("|---|---|--:|--:|--:|--:|")
    for control, flags in RIDERS:
        runs = json.loads(intentd("rehearse", "--json", *flags))
        time = f"{runs['median_s']:.0f} s" if runs["finished"] > 50 else "over 900 s"
        unwanted, figures = f"{runs['unwanted_moves']:.1f} of {runs['moves']:.0f}", flags[0].partition("=")[2]
        print(f"| {control} | {figures} | {runs['finished']} | {runs['clean']} | {time} | {unwanted} |")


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
