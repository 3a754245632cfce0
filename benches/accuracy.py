#!/usr/bin/env python3
"""Score intentd, or a Python peer, on PhysioNet imagery runs replayed as a stream.

    accuracy.py --intentd target/release/intentd [--pipeline NAME] [--data DIR]
    accuracy.py --peer csp|tangent|acm [--data DIR]

Per subject, each run in turn is decoded by a model trained on the others, using the 14 Epoc
positions. The last line printed is JSON with the means over subjects:

three_class    balanced accuracy of `p` (chance 1/3), over decisions from 2.5 s after a cue to its end
left_right     the same for left against right, within left and right trials (chance 1/2)
hit, wrong     share of left and right trials whose first new `command` was the right, or the wrong, one
false_per_min  new left or right commands per minute of rest

A command belongs to the trial that was running 1 s earlier, since evidence lags the cue.
"""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from eegmmidb import CLASSES, LABELS, SETTLED_S, Decision, Trial, physionet, trials

LAG_S = 1.0

Probabilities = dict[str, float] | None


def decode_with_intentd(binary: str, pipeline: str | None, train: list[Path], test: Path) -> list[Decision]:
    with tempfile.TemporaryDirectory() as scratch:
        model = f"{scratch}/model"
        labels = ",".join(f"{mark}={name}" for mark, name in LABELS.items())
        choice = ["--pipeline", pipeline] if pipeline else []
        run(binary, "train", *train, "--channels", "epoc", "--labels", labels, "--out", model, *choice)
        messages = map(json.loads, run(binary, "decode", test, "--model", model).splitlines())
    return [m for m in messages if m["type"] == "decision"]


def run(*command: str | Path) -> str:
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(f"{command[1]} failed: {done.stderr.strip()[-300:]}")
    return done.stdout


def recall(pairs: list[tuple[Probabilities, str]], among: list[str]) -> float:
    """Mean recall over `among`. A decision without `p` is a miss."""

    def right(p: Probabilities, truth: str) -> bool:
        return max(among, key=p.__getitem__) == truth if p else False

    return float(np.mean([np.mean([right(p, truth) for p, truth in pairs if truth == c]) for c in among]))


def score(runs: list[tuple[list[Decision], list[Trial]]]) -> dict[str, float]:
    """`runs` holds one (decisions, trials) pair for each held-out run of one subject."""
    pairs, firsts, false, rest_s = [], [], 0, 0.0
    for decisions, cues in runs:
        before = ["rest"] + [d["command"] for d in decisions]
        onsets = [d for d, last in zip(decisions, before) if d["command"] not in ("rest", last)]
        for start, end, truth in cues:
            pairs += [(d.get("p"), truth) for d in decisions if start + SETTLED_S <= d["t"] <= end]
            issued = [d["command"] for d in onsets if start < d["t"] - LAG_S <= end]
            if truth == "rest":
                false += len(issued)
                rest_s += end - start
            else:
                firsts.append((issued[0] if issued else None, truth))
    return {
        "three_class": recall(pairs, CLASSES),
        "left_right": recall(pairs, CLASSES[1:]),
        "hit": float(np.mean([first == truth for first, truth in firsts])),
        "wrong": float(np.mean([first not in (None, truth) for first, truth in firsts])),
        "false_per_min": 60 * false / rest_s,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    who = parser.add_mutually_exclusive_group(required=True)
    who.add_argument("--intentd", help="path of the binary")
    who.add_argument("--peer", choices=["csp", "tangent", "acm"])
    parser.add_argument("--pipeline", help="intentd's pipeline; its default if left out")
    parser.add_argument("--threshold", type=float, default=0.7, help="the peer's command threshold")
    parser.add_argument("--data", type=Path, default=physionet(), help="default: $INTENTD_DATA/eegmmidb")
    args = parser.parse_args()
    if args.data is None:
        parser.error("set INTENTD_DATA, or give --data")

    def decode(train: list[Path], test: Path) -> list[Decision]:
        if args.intentd:
            return decode_with_intentd(args.intentd, args.pipeline, train, test)
        import peers

        return peers.decode(args.peer, [(f, trials(f)) for f in train], test, args.threshold)

    rows = []
    for subject in sorted(d for d in args.data.iterdir() if d.is_dir()):
        files = sorted(subject.glob("*.edf"))
        rows.append(score([(decode([f for f in files if f != test], test), trials(test)) for test in files]))
        print(subject.name, *(f"{key} {value:.3f}" for key, value in rows[-1].items()), flush=True)
    print(json.dumps({key: round(float(np.mean([row[key] for row in rows])), 3) for key in rows[0]}))


if __name__ == "__main__":
    main()
