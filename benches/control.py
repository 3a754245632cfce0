#!/usr/bin/env python3
"""What a person could do with intentd: `control.py [steer] [switch] [returning] [face] [epoc]`.

INTENTD_DATA names the folder of recordings, and INTENTD_BIN the binary. docs/accuracy.md gives each protocol.
Each part prints a line for each person, and then the means over people as JSON.
"""

import itertools
import json
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import accuracy
import edfio
import numpy as np
from accuracy import Decision, Trial
from scipy.signal import butter, sosfilt

BINARY = os.environ.get("INTENTD_BIN", "target/release/intentd")
SCRATCH = tempfile.TemporaryDirectory()
CHECK_S = 90

Figures = dict[str, float]


def scratch(name: str) -> Path:
    return Path(SCRATCH.name) / name


def folders(parent: Path) -> list[Path]:
    return sorted(folder for folder in parent.iterdir() if folder.is_dir())


def runs_of(folder: Path) -> list[Path]:
    return sorted(folder.glob("*.edf"))


def train(files: list[Path], *options: str) -> Any:
    """Gives the card."""
    return json.loads(accuracy.run(BINARY, "train", *files, "--out", scratch("model"), "--json", *options))


def decode(file: Path, *options: str) -> list[Decision]:
    lines = accuracy.run(BINARY, "decode", file, "--model", scratch("model"), *options).splitlines()
    return [message for message in map(json.loads, lines) if message["type"] == "decision"]


def cues(path: Path) -> list[Trial]:
    notes = edfio.read_edf(path).annotations
    return [(a.onset, a.onset + (a.duration or 0.0), accuracy.LABELS.get(a.text, a.text)) for a in notes]


def rest_alone(path: Path) -> Path:
    """The run's rests, less their first second, shuffled three times and cross-faded at equal power."""
    signals, random = edfio.read_edf(path).signals, np.random.default_rng(0)
    rate = round(signals[0].sampling_frequency)
    x = sosfilt(butter(1, 1, "high", fs=rate, output="sos"), [signal.data for signal in signals])
    rests = [x[:, int((start + 1) * rate) : int(end * rate)] for start, end, truth in cues(path) if truth == "rest"]
    joined, angle = rests[0].copy(), np.linspace(0, np.pi / 2, rate // 4)
    fade = len(angle)
    for k in np.concatenate([random.permutation(len(rests)) for _ in range(3)]):
        joined[:, -fade:] = joined[:, -fade:] * np.cos(angle) + rests[k][:, :fade] * np.sin(angle)
        joined = np.hstack([joined, rests[k][:, fade:]])
    whole = joined[:, : joined.shape[1] // rate * rate]
    rows = [edfio.EdfSignal(row, rate, label=s.label, physical_dimension="uV") for row, s in zip(whole, signals)]
    edfio.Edf(rows).write(scratch("idle.edf"))
    return scratch("idle.edf")


def onsets(decisions: list[Decision]) -> list[float]:
    """When each new command or press of the switch came."""
    acts = ["switch" if d.get("switch") else d["command"] for d in decisions]
    return [d["t"] for d, act, before in zip(decisions, acts, ["rest", *acts]) if act not in ("rest", before)]


def score_switch(runs: list[tuple[list[Decision], list[Trial]]], lag_s: float) -> Figures:
    delays: list[float] = []
    asked, false, rest_s = 0, 0, 0.0
    for decisions, trials in runs:
        for start, end, truth in trials:
            presses = [t for t in onsets(decisions) if start < t - lag_s <= end]
            if truth == "rest":
                false, rest_s = false + len(presses), rest_s + end - start
            else:
                asked, delays = asked + 1, delays + [t - start for t in presses[:1]]
    delay_s = float(np.median(delays)) if delays else np.nan
    return {"hit": len(delays) / asked, "false_per_min": 60 * false / rest_s, "delay_s": delay_s}


def imagery(person: Path, switch: bool) -> Figures:
    files, runs, idle = runs_of(person), [], []
    learning, decoding = (["--control", "switch"], ["--allow-unproven"]) if switch else ([], [])
    for test in files:
        train([file for file in files if file != test], "--channels", "epoc", *learning)
        runs.append((decode(test, *decoding), cues(test)))
        idle.append(decode(rest_alone(test), *decoding))
    idle_per_min = 60 * sum(len(onsets(d)) for d in idle) / sum(d[-1]["t"] for d in idle)
    return (score_switch(runs, accuracy.LAG_S) if switch else accuracy.score(runs)) | {"idle_per_min": idle_per_min}


def returning(person: Path) -> Figures:
    visits, rows = [runs_of(visit) for visit in folders(person)], []
    for today in range(1, len(visits)):
        check, later = edfio.read_edf(visits[today][0]), edfio.read_edf(visits[today][0])
        check.slice_between_seconds(0, CHECK_S)
        later.slice_between_seconds(CHECK_S, later.duration)
        check.write(scratch("check.edf"))
        later.write(scratch("later.edf"))
        train([*itertools.chain(*visits[:today]), scratch("check.edf")], "--labels", "rest=rest,left=left,right=right")
        tested = [scratch("later.edf"), *visits[today][1:]]
        runs = [(decode(file), [cue for cue in cues(file) if cue[2] in accuracy.CLASSES]) for file in tested]
        figures = accuracy.score(runs)
        usable = float(np.mean([d["state"] != "poor_signal" for decisions, _ in runs for d in decisions]))
        rows.append({"usable": usable} | {key: figures[key] for key in ("three_class", "left_right", "false_per_min")})
    return means(rows)


def face(gesture: Path) -> Figures:
    files, runs = runs_of(gesture), []
    for test in files:
        train([file for file in files if file != test], "--pipeline", "face")
        runs.append((decode(test), cues(test)))
    return score_switch(runs, 0.0)


def epoc(person: Path) -> Figures:
    """The card's own figures, which hold out each run in turn."""
    card = train(runs_of(person), "--control", "switch")
    overall, commands = card["figures"]["overall"], card["figures"]["commands"]
    figures = {"accuracy": overall["balanced_accuracy"], "p_value": overall["p_value"], "proven": card["proven"]}
    return figures | {key: commands[key] for key in ("trials", "hit", "false_per_min", "rest_minutes")}


def means(rows: list[Figures]) -> Figures:
    return {key: round(float(np.nanmean([row[key] for row in rows])), 3) for key in rows[0]}


PARTS: dict[str, tuple[str, Callable[[Path], Figures]]] = {
    "steer": ("eegmmidb", lambda person: imagery(person, switch=False)),
    "switch": ("eegmmidb", lambda person: imagery(person, switch=True)),
    "returning": ("returning", returning),
    "face": ("face", face),
    "epoc": ("epoc-imagery", epoc),
}


def main() -> None:
    if "INTENTD_DATA" not in os.environ or not set(sys.argv[1:]) <= set(PARTS):
        raise SystemExit(__doc__)
    for part in sys.argv[1:] or PARTS:
        (folder, measure), rows = PARTS[part], []
        print(f"== {part} ==")
        for person in folders(Path(os.environ["INTENTD_DATA"], folder)):
            rows.append(measure(person))
            print(person.name, *(f"{key} {value:.3f}" for key, value in rows[-1].items()), flush=True)
        print(json.dumps(means(rows)))


if __name__ == "__main__":
    main()
