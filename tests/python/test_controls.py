"""Steering and the imagery switch: who may steer, the grade, the pool, bad electrodes, other days and other people."""

import itertools
import json

import edfio
import numpy as np
import pytest
from conftest import ROOT


@pytest.fixture
def model(tmp_path):
    return tmp_path / "m.model"


@pytest.fixture
def train(intentd, model):
    return lambda *words: json.loads(intentd("train", *words, "--out", model, "--json"))


@pytest.fixture
def decode(intentd, model):
    return lambda *words: [json.loads(line) for line in intentd("decode", *words, "--model", model).splitlines()]


@pytest.fixture
def simulate(intentd, tmp_path):
    def run(seed, *options, trials=12):
        intentd("simulate", path := tmp_path / f"{seed}.edf", "--seed", seed, "--trials", trials, *options)
        return path

    return run


def runs_of(data, subject):
    return sorted((data / "eegmmidb" / subject).glob("*.edf"))


def relabelled(run, out, relabel):
    edf = edfio.read_edf(run)
    labels = relabel([note.text for note in edf.annotations])
    edf.set_annotations([note._replace(text=str(label)) for note, label in zip(edf.annotations, labels)])
    edf.write(out)
    return out


def excerpt(run, out, *seconds):
    edf = edfio.read_edf(run)
    edf.slice_between_seconds(*(time // edf.data_record_duration * edf.data_record_duration for time in seconds))
    edf.write(out)
    return out


def warns(card, words):
    return any(words in warning for warning in card["warnings"])


def test_a_verdict_opens_with_the_attempts_and_train_says_what_it_saved(intentd, simulate, model, tmp_path):
    files = [simulate(seed, "--cued-rest", trials=16) for seed in (1, 2)]
    text = intentd("train", *files, "--out", model, "--report", tmp_path / "r.html")
    card = json.loads(intentd("inspect", model, "--json"))["card"]
    commands = card["figures"]["commands"]
    assert text.startswith(f"{round(64 * commands['hit'])} of 64 attempts worked") and card["grade"] == "fit_to_drive"
    assert all(words in text for words in ["With an imagery switch", "Bits per min", "1.edf", str(model), "r.html"])
    assert " shown" not in text and card["warnings"] == [] and card["figures"]["cued_rest"]
    assert sum(run["commands"]["trials"] for run in card["runs"]) == 64 and commands["bits_per_min"] > 5


def test_a_model_that_beats_chance_but_gives_no_command_is_not_yet(intentd):
    card = json.loads(intentd("inspect", "builtin:csp", "--json"))["card"]
    assert card["proven"] and card["figures"]["commands"]["hit"] < 0.1 and card["grade"] == "not_yet"


def test_a_switch_presses_for_any_task_and_never_turns(train, decode, simulate):
    card = train(simulate(1), simulate(2), "--control", "switch")
    assert card["control"] == "switch" and [c["name"] for c in card["figures"]["classes"]] == ["switch", "rest"]
    decisions = decode(simulate(3))
    presses = sum(now["switch"] and not before["switch"] for before, now in itertools.pairwise(decisions))
    assert 21 <= presses <= 26 and {d["command"] for d in decisions} == {"rest"}
    assert not any(d["switch"] for d in decisions if d["state"] != "active")


def test_with_left_and_right_shuffled_a_model_does_not_steer_and_offers_the_switch(train, decode, data, tmp_path):
    random, runs, refused = np.random.default_rng(0), runs_of(data, "S004"), 0

    def shuffle(labels):
        sides = iter(random.permutation([label for label in labels if label != "T0"]))
        return [label if label == "T0" else next(sides) for label in labels]

    assert train(*runs)["proven"]
    for _ in range(8):
        card = train(*(relabelled(run, tmp_path / run.name, shuffle) for run in runs))
        assert card["figures"]["task_rest"]["shown"]
        if not card["proven"]:
            assert "Try the imagery switch" in card["summary"] and card["grade"] == "not_yet"
            assert {d["command"] for d in decode(runs[0])} == {"rest"}
            refused += 1
    assert refused >= 7


def test_rest_that_is_only_a_pause_gets_the_warning_about_the_cue(train, simulate):
    card = train(simulate(1))
    assert warns(card, "may be reading the cue") and not card["figures"]["cued_rest"]


def test_pauses_do_not_pass_for_cued_rest_when_a_task_is_not_learnt(train, data):
    card = train(*runs_of(data, "S007"), "--labels", "T0=rest,T1=left")
    assert warns(card, "may be reading the cue") and not card["figures"]["cued_rest"]


def test_a_stored_model_is_described_in_todays_words(intentd, tmp_path):
    (config := tmp_path / "c.toml").write_text('[source]\nkind = "simulator"\n[model]\npath = "builtin:riemann"\n')
    for text in (intentd("check", "--config", config), intentd("inspect", "builtin:riemann")):
        assert "attempts worked" in text and "not yet usable" in text and " shown" not in text


def test_gestures_given_to_an_imagery_pipeline_point_to_the_face_switch(intentd, simulate, model):
    assert "--pipeline face" in intentd.fails("train", simulate(1, "--tasks", "switch"), "--out", model)


def nearest_member(stored, pool):
    """By Stein's divergence at rest, over the channels that the two share."""

    def covariance(packed, names, size):
        matrix = np.zeros((size, size))
        matrix[np.triu_indices(size)] = packed
        places = [names.index(name) for name in own_names]
        return (matrix + np.triu(matrix, 1).T)[np.ix_(places, places)]

    def divergence(a, b):
        return np.linalg.slogdet((a + b) / 2)[1] - (np.linalg.slogdet(a)[1] + np.linalg.slogdet(b)[1]) / 2

    def distance(member):
        theirs = [covariance(band, pool["channels"], 14) for band in member["rest"]]
        return sum(map(divergence, own, theirs))

    own_names = stored["settings"]["shape"]["channels"]
    own = [covariance(band["rest"], own_names, band["size"]) for band in stored["weights"]["charts"]]
    return min(pool["people"], key=distance)["name"]


def test_a_person_in_the_pool_is_recognised_from_any_one_run_and_so_left_out(train, model, data):
    pool = json.loads((ROOT / "models/pool.json").read_text())
    for name in [member["name"] for member in pool["people"]]:
        for run in runs_of(data, name):
            train(run)
            stored = json.loads(model.read_text())["model"]
            assert stored["settings"]["pooled"] and nearest_member(stored, pool) == name, run


def test_no_test_across_people_uses_the_pool(train, model, data):
    train(*(runs_of(data, subject)[0] for subject in ("S003", "S004", "S007")), "--across-subjects")
    assert "pooled" not in json.loads(model.read_text())["model"]["settings"]


def test_a_decision_owes_nothing_to_later_samples(train, decode, simulate, tmp_path):
    train(simulate(1))
    whole = simulate(2)
    start = [d for d in decode(excerpt(whole, tmp_path / "start.edf", 0, 60)) if d["t"] < 59]
    assert len(start) > 100 and start == decode(whole)[: len(start)]


@pytest.mark.parametrize("dead", [["T7"], ["T7", "O2"]])
def test_electrodes_that_are_bad_throughout_are_left_out(intentd, train, model, simulate, dead):
    card = train(*(simulate(seed, "--dead", ",".join(dead)) for seed in (1, 2)))
    assert card["proven"] and warns(card, f"{' and '.join(dead)} {'was' if len(dead) == 1 else 'were'} bad")
    assert len(set(json.loads(intentd("inspect", model, "--json"))["channels"]) - set(dead)) == 14 - len(dead)


def test_an_electrode_that_is_bad_in_one_recording_is_named_with_it(train, simulate):
    assert warns(train(simulate(1), simulate(2), simulate(3, "--dead", "T7")), "T7 was bad through most of 3.edf")


def test_three_bad_electrodes_are_a_bad_fit(intentd, simulate, model):
    assert "clean signal" in intentd.fails("train", simulate(1, "--dead", "T7,O2,F3"), "--out", model)


def test_a_little_of_a_new_day_makes_the_model_work_on_it(intentd, train, decode, simulate, tmp_path):
    earlier, today = [simulate(1), simulate(2)], simulate(3, "--gain-spread", 0.6, trials=20)
    check, later = excerpt(today, tmp_path / "check.edf", 0, 90), excerpt(today, tmp_path / "later.edf", 90, 300)

    def agreement():
        """The share of settled decisions whose command is the cue."""
        notes = edfio.read_edf(later).annotations
        during = [(a.text, d) for d in decode(later) for a in notes if a.onset + 3 <= d["t"] <= a.onset + a.duration]
        return np.mean([d["command"] == cue for cue, d in during])

    train(*earlier)
    before = agreement()
    card = train(*earlier, check)
    assert agreement() > max(0.8, before + 0.1) and not warns(card, "different people")
    assert {run["name"]: run["sittings_ago"] for run in card["runs"]} == {"1.edf": 1, "2.edf": 1, "check.edf": 0}


def test_recordings_of_two_people_get_a_warning_from_train_and_check(intentd, train, data, tmp_path):
    one, other = runs_of(data, "S004"), runs_of(data, "S007")
    assert not warns(train(*one), "different people") and warns(train(one[0], one[1], other[0]), "different people")
    (config := tmp_path / "c.toml").write_text('[source]\nkind = "simulator"\n[model]\npath = "m.model"\n')
    assert "different people" in intentd("check", "--config", config)


def test_a_misspelt_cue_is_warned_of(train, simulate, tmp_path):
    misspelt = relabelled(
        simulate(1), tmp_path / "typo.edf", lambda labels: [x.replace("left", "lfet") for x in labels]
    )
    assert warns(train(misspelt), '"lfet" looks like a typo for "left"')


@pytest.mark.parametrize(("name", "words"), [("lfet", 'typo for "left"'), ("feet", "No command is mapped")])
def test_a_class_that_gives_no_command_is_warned_of_by_train_and_check(intentd, train, simulate, tmp_path, name, words):
    assert warns(train(simulate(1), "--labels", f"left={name},right,rest"), words)
    config, text = tmp_path / "c.toml", '[source]\nkind = "simulator"\n[model]\npath = "m.model"\n'
    config.write_text(text)
    assert words in intentd("check", "--config", config)
    config.write_text(f'{text}[engine.commands]\n{name} = "left"\n')
    assert "no command" not in intentd("check", "--config", config).lower()
