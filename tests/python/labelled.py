"""Small imagery recordings with their classes written in different places, and the calls that read them."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from recordings import MOTOR

RATE = 128
ORDER = ["left" if side == "L" else "right" for side in "LLRLRRRLRLLRLRRL"]
Json = dict[str, Any]
Run = Callable[..., str]


def imagery(classes: Sequence[str], seconds: float | Sequence[float] = 4, seed: int = 0) -> pd.DataFrame:
    """Trials back to back, with `time` and `label`. Each side weakens the channel across from it."""
    label = np.repeat(classes, (np.asarray(seconds) * RATE).astype(int))
    table = pd.DataFrame(np.random.default_rng(seed).normal(0, 20, (len(label), 4)), columns=MOTOR)
    table.loc[label == "left", "FC6"] *= 0.5
    table.loc[label == "right", "FC5"] *= 0.5
    table = table.round(2)
    table.insert(0, "time", np.arange(len(label)) / RATE)
    return table.assign(label=label)


def save(table: pd.DataFrame, path: Path, **options: Any) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    table.to_csv(path, index=False, **options)
    return path


def bare(table: pd.DataFrame) -> pd.DataFrame:
    return table.drop(columns="label")


def clips(
    folder: Path, name: str, classes: Sequence[str] = ORDER, starts: Sequence[float] | None = None, column: str = ""
) -> list[Path]:
    """A file for each trial. `name` may hold {label} and {n}; the class is also written under `column`, if given."""

    def clip(n: int, label: str) -> Path:
        table = imagery([label], seed=n)
        table["time"] += starts[n] if starts else 0
        table = table.rename(columns={"label": column}) if column else bare(table)
        return save(table, folder / name.format(label=label, n=n))

    return [clip(n, label) for n, label in enumerate(classes)]


def card_of(intentd: Run, folder: Path, *words: object) -> Json:
    return json.loads(intentd("train", *words, "--out", folder / "a.model", "--json"))


def trials(card: Json) -> dict[str, int]:
    return {own["name"]: own["trials"] for own in card["figures"]["classes"]}
