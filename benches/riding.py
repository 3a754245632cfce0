#!/usr/bin/env python3
"""What reaches the wheels: `riding.py [bites] [everyday] [choosing] [front] [cued] [epoc] [shuffled]`.

INTENTD_DATA names the folder of recordings, and INTENTD_BIN the binary. docs/accuracy.md gives each protocol.
Each part prints a line for each person, and then its figures as JSON.
"""

import json
import os
import sys
from collections.abc import Callable
from pathlib import Path

import accuracy
import edfio
import numpy as np
from control import BINARY, Figures, cues, decode, folders, means, score_switch, scratch, train

FRONT = "AF3,F7,F3,FC5,T7,T8,FC6,F4,F8,AF4"
CHOOSING = ("correct", "wrong", "median_s", "idle_per_min")


def recordings(folder: Path) -> list[Path]:
    return sorted(folder.rglob("*.edf"))


def rehearse(keys: tuple[str, ...], *options: str | Path) -> Figures:
    found = json.loads(accuracy.run(BINARY, "rehearse", "--model", scratch("model"), *options, "--json"))
    return {key: found[key] for key in keys}


def show(name: str, row: Figures) -> Figures:
    print(name, *(f"{key} {value:.3f}" for key, value in row.items()), flush=True)
    return row


def bites(data: Path) -> Figures:
    """The Insight's first wearer lends a model to its second, who has one short recording."""
    rows = []
    for person in folders(data / "bites"):
        lent = recordings(data / "bites/I1") if person.name.startswith("I") else []
        own, runs = recordings(person), []
        for test in [recordings(visit) for visit in folders(person)] if lent else [[file] for file in own]:
            train(sorted({*lent, *own} - {*test}), "--pipeline", "face")
            runs += [(decode(file, "--allow-unproven"), cues(file)) for file in test]
        rows.append(show(person.name, score_switch(runs, 0.0)))
    return means(rows)


def everyday(data: Path) -> Figures:
    """Rates are per hour of signal."""
    epoc = [file for file in recordings(data / "everyday") if not file.parent.name.startswith("I")]
    cases = {gesture: (recordings(data / "face" / gesture), epoc) for gesture in ("eyebrows", "smile")}
    cases["own bites"] = recordings(data / "bites/I1"), recordings(data / "everyday/I1")
    keys, rows = ("minutes", "presses", "moves_awake", "moves", "disarms"), []
    for name, (taught, played) in cases.items():
        train(taught, "--pipeline", "face", "--model-rate", "128")
        rows.append(show(name, rehearse(keys, "--idle", *played)))
    hours = sum(row["minutes"] for row in rows) / 60
    return {key: round(sum(row[key] for row in rows) / hours, 2) for key in keys[1:]}


def choosing(sittings: list[Path], *options: str) -> Figures:
    scratch("pilot.toml").write_text('[source]\nkind = "simulator"\n[pilot]\noptions = ["forward", "left", "right"]\n')
    people = []
    for sitting, files in ((sitting, recordings(sitting)) for sitting in sorted(sittings)):
        rows = []
        for test in files if len(files) > 1 else []:
            train([file for file in files if file != test], "--control", "switch", *options)
            rows.append(rehearse(CHOOSING, "--trials", test, "--config", scratch("pilot.toml")))
        people += [show("/".join(sitting.parts[-2:]), means(rows))] if rows else []
    able = sum(person["correct"] >= 0.85 and person["median_s"] <= 60 for person in people)
    median_s = float(np.median([person["median_s"] for person in people]))
    return means(people) | {"median_s": median_s, "able": able, "of": len(people)}


def shuffled(data: Path) -> Figures:
    """The card's own figures, once each run's labels have been shuffled among its trials."""
    random, rows = np.random.default_rng(0), []
    for person in folders(data / "eegmmidb"):
        files = []
        for run in recordings(person):
            edf = edfio.read_edf(run)
            labels = random.permutation([note.text for note in edf.annotations])
            edf.set_annotations([note._replace(text=str(label)) for note, label in zip(edf.annotations, labels)])
            files.append(scratch(run.name))
            edf.write(files[-1])
        card = train(files, "--control", "switch", "--channels", "epoc")
        row = {key: card["riding"][key] for key in CHOOSING} | {"fit_to_drive": card["grade"] == "fit_to_drive"}
        rows.append(show(person.name, row))
    return means(rows)


PARTS: dict[str, Callable[[Path], Figures]] = {
    "bites": bites,
    "everyday": everyday,
    "choosing": lambda data: choosing(folders(data / "eegmmidb"), "--channels", "epoc"),
    "front": lambda data: choosing(folders(data / "eegmmidb"), "--channels", FRONT),
    "cued": lambda data: choosing([*data.glob("returning/H*/visit*")], "--labels", "rest=rest,left=left,right=right"),
    # The fourth wearer's trials last about 2 s, too few of which hold a window once a run is held out.
    "epoc": lambda data: choosing(folders(data / "epoc-imagery")[:3]),
    "shuffled": shuffled,
}


def main() -> None:
    if "INTENTD_DATA" not in os.environ or not set(sys.argv[1:]) <= set(PARTS):
        raise SystemExit(__doc__)
    for part in sys.argv[1:] or PARTS:
        print(f"== {part} ==")
        print(json.dumps(PARTS[part](Path(os.environ["INTENTD_DATA"]))))


if __name__ == "__main__":
    main()
