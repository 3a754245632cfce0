"""Models on signal that is, and is not, like their training data; recentring; and gaze."""

import json
import re

import edfio
import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

LABELS = ["--channels", "epoc", "--labels", "T0=rest,T1=left,T2=right"]
UNLIKE = "unlike the model's training data"


def runs(data, subject):
    return sorted((data / "eegmmidb" / subject).glob("*.edf"))


def decode(intentd, file, model, *options):
    lines = intentd("decode", file, "--model", model, "--allow-unproven", *options).splitlines()
    return [decision for decision in map(json.loads, lines) if decision["p"]]


def doubted(decisions):
    return np.mean([UNLIKE in decision.get("reason", "") for decision in decisions])


def rewrite(source, out, change):
    edf = edfio.read_edf(source)
    for index, signal in enumerate(edf.signals):
        signal.update_data(change(index, signal, edf.annotations))
    edf.write(out)
    return out


def accuracy(decisions, file):
    classes = {"T0": "rest", "T1": "left", "T2": "right"}
    right = {name: [] for name in classes.values()}
    for cue in edfio.read_edf(file).annotations:
        scored = [d["p"] for d in decisions if cue.onset + 2.5 <= d["t"] <= cue.onset + cue.duration]
        right[classes[cue.text]] += [max(p, key=p.get) == classes[cue.text] for p in scored]
    return np.mean([np.mean(hits) for hits in right.values()])


@pytest.fixture(scope="module")
def model(intentd, data, tmp_path_factory):
    path = tmp_path_factory.mktemp("familiarity") / "S007.model"
    intentd("train", *runs(data, "S007")[:2], *LABELS, "--out", path)
    return path


def test_the_same_person_is_trusted_and_another_is_not(intentd, data, model):
    assert doubted(decode(intentd, runs(data, "S007")[2], model)) == 0
    assert doubted(decode(intentd, runs(data, "S004")[2], model)) > 0.9


def test_another_headset_never_steers(intentd, data, model, tmp_path):
    # Without its contact signals: they report F4 lost, which stops steering before familiarity is asked.
    signals = edfio.read_edf(data / "emotiv-exports/emotivpro-epocx.edf").signals
    edfio.Edf([s for s in signals if re.fullmatch(r"[A-Z]{1,2}\d", s.label)]).write(tmp_path / "eeg.edf")
    for name, options in [(model, []), (model, ["--recentre", "10"]), ("builtin:csp", [])]:
        decisions = decode(intentd, tmp_path / "eeg.edf", name, *options)
        assert all(d["state"] != "active" and d["command"] == "rest" for d in decisions)
        assert UNLIKE in decisions[-1]["reason"]


def test_recentring_waits_for_its_rest_and_then_rescues_a_change_of_contact(intentd, data, model, tmp_path):
    today = rewrite(runs(data, "S007")[2], tmp_path / "today.edf", lambda k, s, _: s.data * (0.7, 1.4)[k % 2])
    plain, recentred = decode(intentd, today, model), decode(intentd, today, model, "--recentre", "20")
    assert doubted(plain) > 0.3 and doubted(recentred) == 0
    waiting = [d for d in recentred if d["t"] <= 21]
    assert all(d["state"] == "warming_up" and "Rest with eyes open" in d["reason"] for d in waiting)
    assert recentred[len(waiting)]["state"] == "active"

    def shift(decisions, *options):
        """How far the change of contact moved the probabilities."""
        pairs = zip(decisions, decode(intentd, runs(data, "S007")[2], model, *options), strict=True)
        return np.mean([abs(a["p"][name] - b["p"][name]) for a, b in pairs if a["t"] > 22 for name in a["p"]])

    assert shift(recentred, "--recentre", "20") < 0.7 * shift(plain)


def test_impossible_recentring_is_refused(intentd, tmp_path):
    file, model = tmp_path / "simulated.edf", tmp_path / "efa.model"
    intentd("simulate", file, "--trials", 8)
    intentd("train", file, "--pipeline", "efa", "--out", model)
    assert "efa pipeline cannot be recentred" in intentd.fails("decode", file, "--model", model, "--recentre", 20)
    assert "use 5 to 300" in intentd.fails("decode", file, "--model", "builtin:demo", "--recentre", 2)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_another_seed_of_the_simulator_is_familiar(intentd, tmp_path, seed):
    intentd("simulate", tmp_path / "other.edf", "--trials", 8, "--seed", seed)
    assert doubted(decode(intentd, tmp_path / "other.edf", "builtin:demo")) == 0


@pytest.mark.parametrize("blur_s", [0.001, 0.2])
def test_gaze_that_follows_the_labels_does_not_raise_riemann(intentd, data, tmp_path, blur_s):
    def add_gaze(_, signal, cues):
        time = np.arange(len(signal.data)) / signal.sampling_frequency
        sides = {"T0": 0, "T1": 100, "T2": -100}
        gaze = sum(sides[cue.text] * ((cue.onset <= time) & (time < cue.onset + cue.duration)) for cue in cues)
        gaze = gaussian_filter1d(gaze.astype(float), blur_s * signal.sampling_frequency)
        return signal.data + {"F7": 1, "F8": -1}.get(signal.label.strip("."), 0) * gaze

    def score(files, model):
        intentd("train", *files[:2], *LABELS, "--out", model)
        return accuracy(decode(intentd, files[2], model), files[2])

    # A subject near chance, who has the most to gain.
    plain = runs(data, "S017")
    gazing = [rewrite(file, tmp_path / file.name, add_gaze) for file in plain]
    assert score(gazing, tmp_path / "gazing.model") <= score(plain, tmp_path / "plain.model") + 0.03
