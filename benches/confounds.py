#!/usr/bin/env python3
"""What else could explain a score, and whether `train` notices: `confounds.py [cue] [shuffled] [strangers]`.

INTENTD_DATA names the folder of recordings, and INTENTD_BIN the binary. docs/accuracy.md gives each protocol.
"""

import itertools
import os
import sys
from collections.abc import Iterable
from pathlib import Path

import edfio
import numpy as np
from control import folders, runs_of, scratch, train

REAR = "P7,O1,O2,P8"
SHUFFLES = 12
THREE_CLASSES = ["--labels", "rest=rest,left=left,right=right"]


def cue(data: Path) -> None:
    """Without the pool, which four electrodes are too few for."""
    for name, options in {"all 14": [], "the rear four": ["--channels", REAR], "the rest": ["--without", REAR]}.items():
        cards = [train(runs_of(person), "--no-pool", *options) for person in folders(data / "eegmmidb")]
        keys = ("overall", "task_rest", "left_right")
        scores = {key: np.mean([card["figures"][key]["balanced_accuracy"] for card in cards]) for key in keys}
        print(f"{name}:", *(f"{key} {score:.3f}" for key, score in scores.items()))


def with_sides_shuffled(run: Path, random: np.random.Generator) -> Path:
    edf = edfio.read_edf(run)
    sides = iter(random.permutation([note.text for note in edf.annotations if note.text != "T0"]))
    edf.set_annotations([a if a.text == "T0" else a._replace(text=str(next(sides))) for a in edf.annotations])
    edf.write(scratch(run.name))
    return scratch(run.name)


def shuffled(data: Path) -> None:
    random, people = np.random.default_rng(0), folders(data / "eegmmidb")
    real = [train(runs_of(person))["proven"] for person in people]
    print(f"With the true labels, {sum(real)} of {len(real)} models steer.")
    cards = [train([with_sides_shuffled(run, random) for run in runs_of(person)]) for person in people * SHUFFLES]
    print(f"With left and right shuffled, {sum(card['proven'] for card in cards)} of {len(cards)} do.")


def strangers(data: Path) -> None:
    def report(case: str, sets: Iterable[Iterable[Path]], *options: str) -> None:
        warned = ["different people" in " ".join(train(list(files), *options)["warnings"]) for files in sets]
        print(f"{case}: {sum(warned)} of {len(warned)} are warned of.")

    subjects = [runs_of(person) for person in folders(data / "eegmmidb")]
    visits = [[runs_of(visit)[0] for visit in folders(person)] for person in folders(data / "returning")]
    report("One person, one sitting", subjects)
    report("One person, two visits", (p for own in visits for p in itertools.combinations(own, 2)), *THREE_CLASSES)
    report("Two people, one amplifier", itertools.combinations([runs[0] for runs in subjects], 2))


def main() -> None:
    parts = {"cue": cue, "shuffled": shuffled, "strangers": strangers}
    if "INTENTD_DATA" not in os.environ or not set(sys.argv[1:]) <= set(parts):
        raise SystemExit(__doc__)
    for part in sys.argv[1:] or parts:
        parts[part](Path(os.environ["INTENTD_DATA"]))


if __name__ == "__main__":
    main()
