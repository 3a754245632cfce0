"""xdawn, iqsa, efa, qr-efa and feature-bank, from a simulated calibration to decisions on another."""

import json

import numpy as np
import pytest

PIPELINES = ["xdawn", "iqsa", "efa", "qr-efa", "feature-bank"]
CLASSES = ["rest", "left", "right"]


@pytest.fixture(scope="module")
def calibration(intentd, tmp_path_factory):
    folder = tmp_path_factory.mktemp("calibrations")

    def simulate(seed, trials, rate=128):
        path = folder / f"{seed}-{trials}-{rate}.edf"
        if not path.exists():
            intentd("simulate", path, "--seed", seed, "--trials", trials, "--rate", rate)
        return path

    return simulate


def settled_probabilities(intentd, model, recording):
    """For each class, `p` of the decisions from 2.5 s after its cues to their ends."""
    decisions = [json.loads(line) for line in intentd("decode", recording, "--model", model).splitlines()]
    found = {name: [] for name in CLASSES}
    for cue in json.loads(intentd("inspect", recording, "--json"))["events"]:
        start, end = cue["onset"] + 2.5, cue["onset"] + cue["duration"]
        found[cue["label"]] += [d["p"] for d in decisions if start <= d["t"] <= end]
    return found


def balanced_accuracy(found, among):
    return np.mean([np.mean([max(among, key=p.get) == truth for p in found[truth]]) for truth in among])


@pytest.mark.parametrize("pipeline", PIPELINES)
def test_the_tuned_form_decodes_a_new_recording_well_above_chance(intentd, calibration, tmp_path, pipeline):
    model = tmp_path / "model"
    card = json.loads(intentd("train", calibration(1, 15), "--pipeline", pipeline, "--out", model, "--json"))
    found = settled_probabilities(intentd, model, calibration(2, 10))
    assert card["proven"]
    assert balanced_accuracy(found, CLASSES) > 0.6
    assert balanced_accuracy(found, ["left", "right"]) > 0.8
    assert model.stat().st_size < 300_000


@pytest.mark.parametrize("pipeline", PIPELINES)
def test_the_published_form_trains_saves_and_decodes_at_256_hz(intentd, calibration, tmp_path, pipeline):
    model, recording = tmp_path / "model", calibration(3, 5, rate=256)
    intentd("train", recording, "--pipeline", pipeline, "--as-published", "--out", model)
    found = settled_probabilities(intentd, model, recording)
    for name in CLASSES:
        assert len({p[name] for p in found[name]}) > 1
        assert [sum(p.values()) for p in found[name]] == pytest.approx([1] * len(found[name]), abs=1e-3)
