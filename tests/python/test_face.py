"""The face switch on real gestures: in another sitting, on other people, spoilt, held, and beside imagery."""

import itertools
import json

import edfio
import numpy as np
import pytest
from live import EPOC
from scipy.signal import butter, resample_poly, sosfiltfilt

# When the eyebrows rise in eight-raises.edf; model-labelled from a plot.
RAISES = np.array([5.2, 8.7, 12.4, 16, 19.4, 23, 26.3, 30])


def read(path):
    """The Epoc's channels, one a row, and their rate."""
    signals = {signal.label.strip(".").upper(): signal for signal in edfio.read_edf(path).signals}
    return np.array([signals[name].data for name in EPOC]), round(signals["AF3"].sampling_frequency)


def presses(decisions):
    return [now["t"] for before, now in itertools.pairwise(decisions) if now["switch"] and not before["switch"]]


def active(decisions):
    return np.mean([decision["state"] == "active" for decision in decisions if decision["t"] > 2])


def is_each_raise(times):
    return len(times) == 8 and np.all(np.abs(np.array(times) - RAISES) < 0.6)


@pytest.fixture
def decode(intentd, tmp_path):
    """Takes a file, or samples and their rate."""

    def run(signal, model, *options):
        if isinstance(signal, tuple):
            rows = [
                edfio.EdfSignal(x, signal[1], label=name, physical_dimension="uV") for name, x in zip(EPOC, signal[0])
            ]
            edfio.Edf(rows).write(signal := tmp_path / "signal.edf")
        return [json.loads(line) for line in intentd("decode", signal, "--model", model, *options).splitlines()]

    return run


@pytest.fixture(scope="module")
def train(intentd, data, tmp_path_factory):
    def run(gesture, *options, runs=slice(None)):
        path, files = tmp_path_factory.mktemp("face") / "face.model", sorted((data / "face" / gesture).glob("*.edf"))
        intentd("train", *files[runs], "--pipeline", "face", "--out", path, *options)
        return path

    return run


@pytest.fixture(scope="module")
def eyebrows(train):
    return train("eyebrows")


@pytest.fixture(scope="module")
def smile(train):
    return train("smile")


@pytest.fixture(scope="module")
def raises(data):
    return read(data / "face/eight-raises.edf")


@pytest.fixture(scope="module")
def quiet(data):
    """Half a minute of someone else at rest, at 128 Hz."""
    return read(data / "epoc-imagery/E1/run2.edf")[0][:, : 30 * 128]


@pytest.mark.parametrize("gesture", ["eyebrows", "smile"])
def test_the_card_says_what_decode_does_on_runs_held_out(train, decode, data, gesture):
    delays, false, rest_s = [], 0, 0
    for held, others in enumerate([slice(1, 3), slice(0, 3, 2), slice(0, 2)]):
        file = data / "face" / gesture / f"run{held + 1}.edf"
        times = presses(decode(file, train(gesture, runs=others)))
        for cue in edfio.read_edf(file).annotations:
            during = [t - cue.onset for t in times if 0 < t - cue.onset <= cue.duration]
            if cue.text == "switch":
                assert len(during) <= 1
                delays += during
            else:
                false, rest_s = false + len(during), rest_s + cue.duration
    assert len(delays) >= 0.95 * 60 and np.median(delays) <= 0.7 and 60 * false / rest_s <= 0.3
    card = json.loads(train(gesture).read_text())["model"]["card"]
    figures = card["figures"]["commands"]
    assert figures["hit"] == pytest.approx(len(delays) / 60, abs=0.02)
    assert figures["delay_s"] == pytest.approx(np.median(delays), abs=0.07)
    # These runs hold 4.4 minutes of rest, and even a faultless switch needs 4.6.
    assert card["grade"] == "fit_to_practise" and "for at least 1 more minute of rest" in card["summary"]


def test_another_sitting_gives_eight_presses_at_any_gain_or_rate(decode, eyebrows, raises):
    (x, rate), random = raises, np.random.default_rng(0)
    decisions = decode(raises, eyebrows, "--hop", 64)
    assert is_each_raise(presses(decisions)) and active(decisions) == 1
    assert max(np.diff([d["t"] for d in decisions])) <= 1 / 8 and {d["command"] for d in decisions} == {"rest"}
    x = x - x.mean(axis=1, keepdims=True)
    changed = [(gain * x, rate) for gain in (0.4, 1.4, *random.uniform(0.6, 1.5, (4, 14, 1)))]
    for signal in [*changed, (resample_poly(x, 1, 2, axis=1), 128), (resample_poly(x, 125, 64, axis=1), 500)]:
        assert is_each_raise(presses(decode(signal, eyebrows)))


@pytest.mark.parametrize(
    "options",
    [["--model-rate", "128"], ["--without", "T7,O1"], ["--channels", "AF3,F7,F3,F4,F8,AF4"]],
)
def test_fewer_electrodes_or_a_slower_model_still_carry_over(train, decode, raises, options):
    assert is_each_raise(presses(decode(raises, train("eyebrows", *options))))


@pytest.mark.parametrize("without", ["AF3", "T7,AF4"])
def test_losing_a_forehead_electrode_costs_some_raises_and_adds_none(train, decode, raises, without):
    times = presses(decode(raises, train("eyebrows", "--without", without)))
    assert len(times) >= 5 and all(np.abs(RAISES - time).min() < 0.6 for time in times)


def test_other_people_at_rest_hardly_press_it(decode, eyebrows, data):
    runs = [decode(file, eyebrows) for file in sorted(data.glob("epoc-imagery/*/*.edf"))]
    minutes = sum(decision["state"] == "active" for run in runs for decision in run) / 16 / 60
    assert sum(len(presses(run)) for run in runs) / minutes <= 0.3
    assert np.mean([active(run) for run in runs]) > 0.95


def test_a_gesture_that_it_has_never_seen_hardly_presses_it(decode, eyebrows, smile, data):
    for model, other, most in [(eyebrows, "smile", 2), (smile, "eyebrows", 12)]:
        assert sum(len(presses(decode(file, model))) for file in data.glob(f"face/{other}/*.edf")) <= most


def test_hard_bites_are_no_knocks(intentd, decode, data, tmp_path):
    runs, hits = sorted(data.glob("bites/C1/*/*.edf")), []
    for run in runs:
        intentd("train", *[other for other in runs if other != run], "--pipeline", "face", "--out", tmp_path / "m")
        times = presses(decode(run, tmp_path / "m"))
        bites = [cue for cue in edfio.read_edf(run).annotations if cue.text == "switch"]
        hits += [any(0 < t - cue.onset <= cue.duration for t in times) for cue in bites]
    assert np.mean(hits) >= 0.88


@pytest.fixture
def card(intentd, tmp_path):
    def run(file, *options):
        intentd("train", file, "--out", tmp_path / "card.model", *options)
        return json.loads((tmp_path / "card.model").read_text())["model"]["card"]

    return run


def test_the_card_names_the_activities_that_press_it_and_another_gesture(intentd, card, tmp_path):
    intentd("simulate", tmp_path / "brows.xdf", "--tasks", "switch", "--cued-rest", "--seed", 1)
    brows = card(tmp_path / "brows.xdf", "--pipeline", "face")
    commands = brows["figures"]["commands"]
    assert commands["trials"] == 20 and commands["hit"] == 1 and commands["rest_minutes"] >= 5.5
    assert [one["seconds"] for one in brows["activities"]] == pytest.approx([21] * 8, abs=0.5)
    assert sum(one["presses"] for one in brows["activities"]) <= 2 and "not pressed by talking" in brows["verdict"]

    intentd("simulate", tmp_path / "smile.xdf", "--tasks", "switch", "--gesture", "smile")
    smile = card(tmp_path / "smile.xdf", "--pipeline", "face")
    counts = {one["activity"]: one["presses"] for one in smile["activities"]}
    assert counts["laughing"] >= 3 and counts["eyebrows"] == 0 and "smile" not in counts
    assert any("pressed by laughing" in text and "such as raising the eyebrows" in text for text in smile["warnings"])


def test_an_imagery_model_takes_nothing_from_the_activities(intentd, card, tmp_path):
    file = tmp_path / "all.edf"
    intentd("simulate", file, "--tasks", "left,right,switch", "--cued-rest", "--trials", 10)
    edf = edfio.read_edf(file)
    activities = [cue for cue in edf.annotations if cue.text.startswith("activity_")]
    rests = {(cue.onset, cue.duration) for cue in edf.annotations if cue.text == "rest"}
    assert len(activities) == 8 and all((cue.onset, cue.duration) in rests for cue in activities)
    whole = card(file)
    assert [one["trials"] for one in whole["figures"]["classes"]] == [10] * 3 and whole["activities"] == []
    assert whole["figures"]["unfamiliar"] < 0.05 and whole["figures"]["commands"]["hit"] >= 0.7


def test_knocks_press_nothing(decode, smile, quiet):
    t, random = np.arange(3 * 128) / 128, np.random.default_rng(0)
    ringing = [np.exp(-t / 0.12) * np.cos(2 * np.pi * hertz * t) for hertz in (8, 25)]
    # The rest build up, as a bite does: a bounce that is harder than the first touch, and two rattles.
    ringing += [0.2 * (t < 0.02) - (abs(t - 0.06) < 0.01), 30 * t * np.exp(-t / 0.08) * np.sin(2 * np.pi * 30 * t)]
    ringing += [(1 - np.exp(-t / 0.015)) * np.exp(-t / 0.2) * np.sin(2 * np.pi * 40 * t)]
    for shape in [np.exp(-t), t < 0.2, t < 0.02, np.sin(np.pi * t / 0.1) * (t < 0.1), *ringing]:
        for gains in [np.ones(14), random.uniform(0.5, 1.5, 14), random.normal(size=14), np.arange(14) < 5]:
            x = quiet.copy()
            for start, size in zip(range(4, 28, 5), [150, 300, 600, 1500, 3000]):
                x[:, 128 * start :][:, : len(t)] += size * np.outer(gains, shape)
            assert presses(decode((x, 128), smile)) == []


@pytest.mark.parametrize("fault", ["flat", "railed", "noisy", "rattling"])
def test_a_bad_electrode_presses_nothing_as_it_comes_or_goes(decode, smile, quiet, fault):
    random = np.random.default_rng(0)
    for channel in (0, 1, 4, 6):
        x = quiet.copy()
        spoilt = x[channel, 10 * 128 : 20 * 128]
        noise = random.normal(size=len(spoilt))
        spoilt[:] = {"flat": spoilt[0], "railed": 8400, "noisy": spoilt + 60 * noise, "rattling": spoilt + 900 * noise}[
            fault
        ]
        assert presses(decode((x, 128), smile)) == []


def test_no_gesture_presses_while_an_electrode_is_flat(decode, eyebrows, raises):
    x = raises[0].copy()
    x[7, 10 * 256 : 20 * 256] = 4200
    times = presses(decode((x, 256), eyebrows))
    assert not any(10 < t < 22 for t in times) and len(times) >= 4


def muscle(raises, seconds, random):
    """The muscle noise of real raises, joined in a random order into one held gesture at 128 Hz."""
    x = resample_poly(sosfiltfilt(butter(4, 18, "high", fs=256, output="sos"), raises[0]), 1, 2, axis=1)
    starts = (128 * (random.choice(RAISES, 4 * seconds) + 0.1)).astype(int)
    return np.hstack([x[:, start : start + 32] for start in starts])


@pytest.mark.parametrize("seconds", [2, 8, 25, 70])
def test_a_held_gesture_is_one_press_and_the_next_is_heard(decode, eyebrows, raises, data, seconds):
    x = np.tile(read(data / "epoc-imagery/E2/run2.edf")[0][:, : 80 * 128], 2)[:, : (seconds + 30) * 128]
    random = np.random.default_rng(0)
    x[:, 20 * 128 :][:, : seconds * 128] += muscle(raises, seconds, random)
    x[:, (22 + seconds) * 128 :][:, :128] += muscle(raises, 1, random)
    assert np.floor(presses(decode((x, 128), eyebrows))).tolist() == [20, 22 + seconds]


def test_real_gestures_beside_a_real_imagery_model_press_and_never_turn(
    intentd, decode, eyebrows, raises, data, tmp_path
):
    runs, imagery = sorted((data / "eegmmidb/S007").glob("*.edf")), tmp_path / "imagery.model"
    intentd("train", *runs[:2], "--channels", "epoc", "--false-per-min", 8, "--out", imagery)
    x, rate = read(runs[2])
    alone = decode((x, rate), imagery, "--switch", eyebrows, "--allow-unproven")
    # This amplifier's own floor is some four times an Epoc's, so the gesture's muscle noise is raised to match.
    noise = sosfiltfilt(butter(4, 18, "high", fs=256, output="sos"), raises[0])
    gestures = resample_poly(raises[0] - raises[0].mean(axis=1, keepdims=True) + 2 * noise, rate, 256, axis=1)
    starts = 10 + 13.1 * np.arange(8)
    for start, source in zip(starts, RAISES):
        clip = gestures[:, int((source - 0.3) * rate) :][:, : 2 * rate]
        fade = np.minimum(1, np.minimum(np.arange(2 * rate) / 0.2, np.arange(2 * rate)[::-1] / 0.8) / rate)
        x[:, int((start - 0.3) * rate) :][:, : 2 * rate] += (clip - clip[:, :1]) * fade
    both = decode((x, rate), imagery, "--switch", eyebrows, "--allow-unproven")

    def new_turns(decisions):
        return [b["t"] for a, b in itertools.pairwise(decisions) if b["command"] not in ("rest", a["command"])]

    assert len(presses(both)) == 8 and len(new_turns(both)) >= 3 and active(both) >= active(alone) - 0.02
    for start in starts:
        assert not any(start + 0.375 <= t < start + 3.5 for t in new_turns(both))
        assert all(d["command"] == "rest" for d in both if start + 0.5 <= d["t"] < start + 3.5)


def test_a_headset_off_the_head_is_recognised_and_no_other_is(intentd, decode, eyebrows, data, tmp_path):
    def off_head(file, model):
        return np.mean(["off the head" in d.get("reason", "") for d in decode(file, model) if d["t"] > 2])

    exports = data / "emotiv-exports"
    assert off_head(next(exports.glob("off-head_*.csv")), eyebrows) == 1
    worn = [*exports.glob("on-head_*.csv"), exports / "testbench.edf", exports / "emotivpro-epocx.edf"]
    for file in [
        *worn,
        *data.glob("epoc-imagery/*/*.edf"),
        *data.glob("face/**/*.edf"),
        *data.glob("eegmmidb/*/*4.edf"),
    ]:
        assert off_head(file, eyebrows) == 0, file
    # The faintest real EEG at hand.
    for person in sorted((data / "returning").iterdir()):
        files = sorted(person.glob("*/*.edf"))
        intentd("train", files[0], "--pipeline", "face", "--out", tmp_path / "any.model")
        assert [off_head(file, tmp_path / "any.model") for file in files] == [0] * len(files), person


def test_options_that_make_no_sense_for_it_are_refused(intentd, simulated, tmp_path):
    file = simulated[128][0]
    train = ["train", file, "--pipeline", "face", "--out", tmp_path / "face.model"]
    assert "cannot steer" in intentd.fails(*train, "--control", "steer")
    assert "--window" in intentd.fails(*train, "--window", 128)
    assert "at least 4 electrodes" in intentd.fails(*train, "--channels", "AF3,AF4")
    assert "evaluate it alone" in intentd.fails("evaluate", file, "--pipeline", "face,csp")
    assert "steers" in intentd.fails("decode", file, "--model", "builtin:demo", "--switch", "builtin:demo")
