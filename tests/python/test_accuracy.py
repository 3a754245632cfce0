"""Real recordings: figures that must not fall, and labels that must not be learnt."""

import json

import accuracy
import edfio
import numpy as np
import pytest


def runs_of(data, subject):
    return sorted((data / "eegmmidb" / subject).glob("*.edf"))


def by_the_protocol(intentd, pipeline, files):
    def decoded(test):
        return accuracy.decode_with_intentd(intentd.path, pipeline, [file for file in files if file != test], test)

    return accuracy.score([(decoded(test), accuracy.trials(test)) for test in files])


@pytest.mark.parametrize(
    ("pipeline", "floors"),
    [
        ("riemann", {"three_class": 0.64, "left_right": 0.68, "net_hits": 0.17}),
        ("csp", {"three_class": 0.57, "left_right": 0.58, "net_hits": 0.02}),
    ],
)
def test_three_subjects_decode_no_worse_than_before(intentd, data, pipeline, floors):
    rows = [by_the_protocol(intentd, pipeline, runs_of(data, subject)) for subject in ("S003", "S004", "S007")]
    means = {key: np.mean([row[key] for row in rows]) for key in rows[0]}
    means["net_hits"] = means["hit"] - means["wrong"]
    assert all(means[key] >= floor for key, floor in floors.items()) and means["false_per_min"] <= 1.5, means


def test_evaluate_gives_the_protocols_accuracy(intentd, data):
    files = runs_of(data, "S004")
    expected = by_the_protocol(intentd, "csp", files)
    figures = json.loads(intentd("evaluate", *files, "--pipeline", "csp", "--json"))["results"][0]["figures"]
    assert figures["overall"]["balanced_accuracy"] == pytest.approx(expected["three_class"], abs=0.01)
    assert figures["left_right"]["balanced_accuracy"] == pytest.approx(expected["left_right"], abs=0.01)


def test_with_labels_shuffled_by_trial_every_pipeline_is_at_chance(intentd, data, tmp_path):
    random, results = np.random.default_rng(0), []
    for subject in ("S003", "S004", "S007"):
        files = []
        for run in runs_of(data, subject)[:2]:
            edf = edfio.read_edf(run)
            labels = random.permutation([note.text for note in edf.annotations])
            edf.set_annotations([note._replace(text=str(label)) for note, label in zip(edf.annotations, labels)])
            files.append(tmp_path / run.name)
            edf.write(files[-1])
        results += json.loads(intentd("evaluate", *files, "--pipeline", "all", "--json"))["results"]
    scores = {result["pipeline"]: [] for result in results}
    for result in results:
        scores[result["pipeline"]].append(result["figures"]["overall"]["balanced_accuracy"])
    assert len(scores) >= 7 and all(abs(np.mean(found) - 1 / 3) < 0.08 for found in scores.values()), scores
    assert sum(result["proven"] for result in results) <= 2
