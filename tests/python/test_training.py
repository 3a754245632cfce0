"""`train` and `evaluate` on small made-up recordings: their JSON, their warnings and their refusals."""

import json
import re
import shutil
from html.parser import HTMLParser

import edfio
import numpy as np
import pytest

RATE, TRIAL_S = 128, 4
CHANNELS = ["F7", "F8", "FC5", "FC6", "O1", "O2"]
WEAKENS = {"left": ["FC6"], "right": ["FC5"], "feet": ["O1"], "rest": []}
CSP = ["--pipeline", "csp"]


def record(path, seed, classes=("left", "right", "rest"), each=8, mixed=True, **twists):
    """Noise in which each class weakens its own channels."""
    random = np.random.default_rng(seed)
    cues = np.repeat(classes, each)
    cues = random.permutation(cues) if mixed else cues
    rate = twists.get("rate", RATE)
    during = np.repeat(cues, TRIAL_S * rate)
    x = {name: 20 * random.normal(size=len(during)) for name in CHANNELS}
    for cue, names in twists.get("weakens", WEAKENS).items():
        for name in names:
            x[name][during == cue] *= 0.6
    x["F7"] += twists.get("gaze", 0) * ((during == "left") * 1.0 - (during == "right"))
    for name in twists.get("flat", []):
        x[name] *= 0
    signals = [edfio.EdfSignal(x[n], rate, label=n, physical_dimension="uV", physical_range=(-900, 900)) for n in x]
    duration, names = twists.get("duration", TRIAL_S), twists.get("names", {})
    notes = [edfio.EdfAnnotation(i * TRIAL_S, duration, names.get(cue, str(cue))) for i, cue in enumerate(cues)]
    path.parent.mkdir(exist_ok=True)
    edfio.Edf(signals, annotations=notes).write(path)
    return path


@pytest.fixture
def runs(tmp_path):
    return lambda count=2, **twists: [record(tmp_path / f"run{n}.edf", n, **twists) for n in range(count)]


@pytest.fixture
def card(intentd, tmp_path):
    return lambda *words: json.loads(intentd("train", *words, *CSP, "--out", tmp_path / "m.model", "--json"))


@pytest.fixture
def people(tmp_path):
    return [record(tmp_path / who / f"{n}.edf", 10 * i + n) for i, who in enumerate("abc") for n in range(2)]


def test_train_prints_its_verdict_and_nothing_else_to_a_pipe(intentd, runs, tmp_path):
    done = intentd.attempt("train", *runs(), "--out", tmp_path / "m.model")
    assert re.match(r"\d+ of 32 attempts worked", done.stdout) and "Warning" not in done.stdout
    assert done.stderr == ""


def test_the_card_is_in_the_model_and_agrees_with_evaluate(intentd, card, runs, tmp_path):
    files = runs()
    printed = card(*files, "--seed", 5, "--note", "by us")
    assert printed == json.loads(intentd("inspect", tmp_path / "m.model", "--json"))["card"]
    assert (printed["seed"], printed["note"], printed["proven"]) == (5, "by us", True)
    assert [(r["name"], r["trials"]) for r in printed["recordings"]] == [("run0.edf", 24), ("run1.edf", 24)]
    (result,) = json.loads(intentd("evaluate", *files, *CSP, "--seed", 5, "--json"))["results"]
    assert result["figures"] == printed["figures"]


@pytest.mark.parametrize("classes", [("left", "rest"), ("left", "right"), ("left", "right", "feet", "rest")])
def test_two_and_four_classes_train(intentd, card, runs, tmp_path, classes):
    files = runs(classes=classes)
    printed = card(*files, "--labels", ",".join(classes))
    assert printed["proven"] and [c["name"] for c in printed["figures"]["classes"]] == list(classes)
    assert any("No class is called rest" in w for w in printed["warnings"]) == ("rest" not in classes)
    decisions = [json.loads(line) for line in intentd("decode", files[0], "--model", tmp_path / "m.model").splitlines()]
    assert set(decisions[-1]["p"]) == set(classes) and any(d["command"] == "left" for d in decisions)


@pytest.mark.parametrize(("rates", "expected"), [((256, 256), 256), ((256, 128), 128)])
def test_the_model_runs_at_256_hz_only_if_every_file_does(intentd, card, tmp_path, rates, expected):
    card(*(record(tmp_path / f"{n}.edf", n, rate=rate) for n, rate in enumerate(rates)))
    assert json.loads(intentd("inspect", tmp_path / "m.model", "--json"))["rate"] == expected


def test_instant_gdf_codes_need_no_options(card, runs):
    assert card(*runs(classes=("left", "right"), names={"left": "769", "right": "770"}, duration=None))["proven"]


def test_task_from_rest_does_not_show_left_from_right(card, runs):
    printed = card(*runs(3, weakens={"left": ["FC5", "FC6"], "right": ["FC5", "FC6"]}))
    assert printed["figures"]["task_rest"]["shown"] and not printed["figures"]["left_right"]["shown"]
    assert "Telling left from right could be luck" in printed["verdict"] and not printed["proven"]


def test_an_unproven_model_rests_throughout(intentd, card, runs, tmp_path):
    files = runs(weakens={})
    assert not card(*files)["proven"]
    decisions = [json.loads(line) for line in intentd("decode", files[0], "--model", tmp_path / "m.model").splitlines()]
    assert {d["command"] for d in decisions} == {"rest"} and decisions[-1]["state"] == "unproven"


def test_gaze_that_gives_the_labels_away_is_named(card, runs):
    assert any("Gaze alone" in warning for warning in card(*runs(gaze=100, weakens={}))["warnings"])


def test_classes_recorded_apart_prove_nothing(card, tmp_path):
    own_files = [record(tmp_path / f"{cue}.edf", n, classes=[cue]) for n, cue in enumerate(["left", "right", "rest"])]
    for files, place in [(own_files, "own file"), ([record(tmp_path / "blocks.edf", 4, mixed=False)], "own block")]:
        printed = card(*files)
        assert printed["figures"]["overall"]["balanced_accuracy"] > 0.9 and not printed["proven"]
        assert place in printed["warnings"][0]


@pytest.mark.parametrize(
    ("scheme", "more", "tested"),
    [
        ("subject-specific", [], ["a", "b", "c"]),
        ("subject-independent", [], ["a", "b", "c"]),
        ("subject-independent", ["--subjects", "x,x,x,x,y,y"], ["x", "y"]),
        ("subject-adaptive", [], ["a", "b", "c"]),
        ("bci-dependent", ["--expert", "b"], ["a", "c"]),
    ],
)
def test_each_scheme_tests_its_subjects(intentd, people, scheme, more, tested):
    evaluation = json.loads(intentd("evaluate", *people, *CSP, "--scheme", scheme, *more, "--json"))
    (result,) = evaluation["results"]
    assert evaluation["scheme"] == scheme and result["proven"]
    assert [subject["name"] for subject in result["subjects"]] == tested
    assert sum(c["trials"] for c in result["figures"]["classes"]) == 48 * (2 if "--expert" in more else 3)


def test_a_subject_unlike_the_others_passes_only_on_their_own_data(intentd, people, tmp_path):
    mirrored = [
        record(tmp_path / "z" / f"{n}.edf", 90 + n, weakens={"left": ["FC5"], "right": ["FC6"]}) for n in (0, 1)
    ]
    for scheme, passes in [("subject-specific", True), ("subject-independent", False)]:
        (result,) = json.loads(intentd("evaluate", *people, *mirrored, *CSP, "--scheme", scheme, "--json"))["results"]
        (figures,) = [subject["figures"] for subject in result["subjects"] if subject["name"] == "z"]
        assert figures["left_right"]["shown"] == passes


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.text = [], set(), ""
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes |= {name for name, _ in attrs}

    def handle_data(self, data):
        self.text += data


def test_the_report_stands_alone_and_keeps_names_as_text(intentd, tmp_path):
    name, cue = "<img src=x onerror=alert(1)>.edf", '"><script>'
    files = [record(tmp_path / name, 1), record(tmp_path / "b.edf", 2)]
    report, labels = tmp_path / "report.html", f"left={cue},right,rest"
    text = intentd("evaluate", *files, "--pipeline", "csp,riemann", "--labels", labels, "--report", report)
    assert "Side by side" in text
    page = Page(report.read_text())
    assert not {"script", "img", "link"} & set(page.tags) and not {"src", "href"} & page.attributes
    assert name in page.text and cue in page.text and "NaN" not in report.read_text()
    assert page.text.index("The model beat chance") < page.text.index("Balanced accuracy")
    assert page.tags.count("svg") >= 12


@pytest.mark.parametrize(
    ("twists", "words", "sentence"),
    [
        ({}, ["--labels", "T1=left,T2=right"], "T1 matches no event (the recordings have left, rest, right)"),
        ({}, ["--labels", "left=,right"], "is not EVENT=CLASS"),
        ({}, ["--labels", "left=go,right=go"], "2 to 8 classes"),
        ({}, ["--labels", "left=a,left=b"], "twice"),
        ({"names": {"left": "a", "right": "b", "rest": "c"}}, [], "say what they mean"),
        ({"each": 2}, [], "too few trials (4,"),
        ({"flat": ["F8", "O1", "O2"]}, [], "too few trials with clean signal"),
        ({}, ["--window", 512], "does not fit"),
        ({}, ["--trial-seconds", 1], "does not fit"),
        ({}, ["--trial-seconds", "nan"], "positive number"),
        ({}, ["--window", 100], "multiple of 64"),
        ({}, ["--model-rate", 200], "128 or 256"),
        ({}, ["--channels", "epoc"], "lacks the channels AF3"),
        ({}, ["--channels", "F7,f7"], "twice"),
        ({}, ["--false-per-min", 0], "more than 0"),
        ({}, ["--pipeline", "rieman"], "did you mean riemann"),
        ({}, ["--trees", 3], "no use for --trees"),
    ],
)
def test_bad_input_gets_one_sentence_and_no_model(intentd, runs, tmp_path, twists, words, sentence):
    files = runs(**twists)
    for verb in (["train", "--out", tmp_path / "m.model"], ["evaluate"]):
        error = intentd.fails(*verb, *files, *words)
        assert sentence in error and error.count("\n") == 1
    assert not (tmp_path / "m.model").exists()


@pytest.mark.parametrize(
    ("words", "sentence"),
    [
        (["--scheme", "subject-independent"], "at least two"),
        (["--scheme", "bci-dependent"], "--expert"),
        (["--scheme", "bci-dependent", "--subjects", "a,b", "--expert", "c"], "one of a, b"),
        (["--expert", "a"], "--scheme bci-dependent"),
        (["--subjects", "a,b,c"], "3 names for 2 files"),
    ],
)
def test_evaluate_refuses_a_scheme_that_it_cannot_run(intentd, runs, words, sentence):
    assert sentence in intentd.fails("evaluate", *runs(), *words)


def test_a_recording_given_twice_is_refused_under_any_name_or_format(intentd, runs, tmp_path):
    first, second = runs()
    intentd("convert", first, tmp_path / "converted.csv")
    for again in (first, shutil.copy(first, tmp_path / "copy.edf"), tmp_path / "converted.csv"):
        assert "the same recording" in intentd.fails("evaluate", first, second, again)


def test_no_output_replaces_a_recording(intentd, runs, tmp_path):
    first, second = runs()
    before = first.read_bytes()
    (tmp_path / "link").symlink_to(first)
    assert "one of the recordings" in intentd.fails("train", first, second, "--out", tmp_path / "link")
    (tmp_path / "twin").hardlink_to(first)
    assert "one of the recordings" in intentd.fails("train", first, second, "--out", tmp_path / "twin")
    assert "one of the recordings" in intentd.fails("evaluate", first, second, "--report", first)
    assert "looks like a recording" in intentd.fails("train", "--out", first, second)
    assert "not a folder" in intentd.fails("train", first, "--out", tmp_path / "absent" / "m.model")
    assert first.read_bytes() == before


def test_a_small_budget_does_not_silence_someone_who_decodes_well(intentd, tmp_path):
    files = [tmp_path / f"{seed}.xdf" for seed in (101, 102)]
    for file in files:
        intentd("simulate", file, "--seed", file.stem)
    (result,) = json.loads(intentd("evaluate", *files, "--json"))["results"]
    assert all(point["commands"]["hit"] > 0.85 for point in result["trade_off"][:3]), result["trade_off"]
