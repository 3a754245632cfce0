"""Each refusal of a recording that names an option is followed, with the value that it gives, and then succeeds."""

import re
import shlex

import edfio
import numpy as np
import pandas as pd
import pytest
from labelled import RATE, bare, card_of, clips, imagery, save, trials
from recordings import MOTOR, cues, headset, noise, pulses, summary_of, write_xdf

ORDER = ["left", "right"] * 8
EIGHT_EACH, TABLE = {"left": 8, "right": 8}, imagery(ORDER)
SIGNAL, CUES = headset(64, rows=TABLE[MOTOR].to_numpy()), cues(ORDER, stamps=5000 + 4 * np.arange(16))


@pytest.fixture
def refusal(intentd, tmp_path):
    return lambda *words: intentd.fails("train", *words, "--out", tmp_path / "a.model").splitlines()[-1]


@pytest.fixture
def follow(intentd, refusal, tmp_path):
    """Trains with `option` added, at the value that the refusal gives it or else at `value`."""

    def follow(option, *words, value=None):
        message = refusal(*words)
        assert option in message, message
        value = value or shlex.split(re.findall(f'{option} ("[^"]*"|\\S*\\w)', message)[-1])[0]
        return trials(card_of(intentd, tmp_path, *words, option, value))

    return follow


@pytest.mark.parametrize("name", ["{label}_{n}.csv", "{label}/{n}.csv"])
def test_classes_in_names(follow, tmp_path, name):
    assert follow("--label-from", *clips(tmp_path, name)) == EIGHT_EACH


def test_other_words_in_names(follow, refusal, tmp_path):
    files = clips(tmp_path, "{label}{n}.csv", ["L", "R"] * 8)
    assert "--label-from name" in refusal(*files)
    assert follow("--labels", *files, "--label-from", "name", value="L=left,R=right") == EIGHT_EACH


@pytest.mark.parametrize("name", ["code", "side, as a code"])
def test_cues_in_a_column_that_was_passed_over(follow, tmp_path, name):
    codes = pulses(len(TABLE), {512 * n: 769 + (side == "right") for n, side in enumerate(ORDER)})
    assert follow("--cues", save(bare(TABLE).assign(**{name: codes}), tmp_path / "a.csv")) == EIGHT_EACH


def test_cues_in_a_stream_that_was_passed_over(follow, tmp_path):
    keys = cues([769 + (side == "right") for side in ORDER], name="keys", kind="Control", form="int32")
    keys.stamps = CUES.stamps
    assert follow("--cues", write_xdf(tmp_path / "a.xdf", SIGNAL, cues(["start"]), keys)) == EIGHT_EACH


@pytest.mark.parametrize("runs", [1, 2])
def test_cues_in_files_beside(follow, intentd, refusal, tmp_path, runs):
    signals = []
    for run in range(runs):
        order = ORDER[::-1] if run else ORDER
        codes = [769 + (side == "right") for side in order]
        stimulations = pd.DataFrame({"Time (s)": 4.0 * np.arange(16), "Identifier": codes, "Duration": 0})
        beside = save(stimulations, tmp_path / f"stim-{run}.csv", sep=";")
        signals.append(save(bare(imagery(order, seed=run)), tmp_path / f"signal-{run}.csv", sep=";"))
    assert follow("--cues", *signals) == {"left": 8 * runs, "right": 8 * runs}
    assert "give this file with --cues" in refusal(signals[-1], beside)
    assert trials(card_of(intentd, tmp_path, signals[-1], "--cues", beside)) == EIGHT_EACH
    warned = intentd.attempt("train", *signals, "--cues", beside, "--out", tmp_path / "a.model").stderr
    assert ("--cues beside" in warned) == (runs > 1)


def test_classes_in_another_column_of_a_table(follow, tmp_path):
    codes = [769 + (side == "right") for side in ORDER]
    table = {"onset": 4 * np.arange(16), "trial": range(16), "trial_type": ["first"] + ["later"] * 15, "value": codes}
    save(pd.DataFrame(table), tmp_path / "a_events.tsv", sep="\t")
    assert follow("--cues", save(bare(TABLE), tmp_path / "a.csv")) == EIGHT_EACH


def test_labels_that_are_unknown_or_wrong(follow, intentd, refusal, tmp_path):
    path = save(TABLE.assign(label=TABLE.label.map({"left": "A", "right": "B"})), tmp_path / "a.csv")
    assert follow("--labels", path, value="A=left,B=right") == EIGHT_EACH
    assert "(the recordings have A, B); name those in --labels" in refusal(path, "--labels", "1=left,2=right")
    assert "(beside its EEG it has time, label); correct --cues" in refusal(path, "--cues", "class")
    assert trials(card_of(intentd, tmp_path, path, "--cues", "label", "--labels", "A=left,B=right")) == EIGHT_EACH


def test_a_switch_without_a_rest(follow, tmp_path):
    path = save(imagery(["left", "right", "idle"] * 8), tmp_path / "a.csv")
    assert follow("--labels", path, "--control", "switch", value="left,right,idle=rest") == {"switch": 16, "rest": 8}


@pytest.mark.parametrize("seconds", [1.5, 2.25])
@pytest.mark.parametrize("pipeline", ["riemann", "csp"])
def test_trials_too_short_for_the_window(follow, refusal, tmp_path, seconds, pipeline):
    words = [save(imagery(ORDER, seconds), tmp_path / "a.csv")]
    assert "--trial-seconds" not in refusal(*words)
    # The first trial may fall within the warm-up.
    assert sum(follow("--window", *words, "--pipeline", pipeline).values()) >= 15


def test_cues_that_are_shown_for_less_than_the_task_lasts(follow, refusal, tmp_path):
    path = save(TABLE.assign(label=TABLE.label.where(TABLE.time % 4 < 1.25)), tmp_path / "a.csv")
    assert "--window" not in refusal(path) and follow("--trial-seconds", path) == EIGHT_EACH


def test_a_gesture_taken_for_imagery(follow, tmp_path):
    table = imagery(["rest", "switch"] * 12, [4, 1.5] * 12)
    table.loc[table.label == "switch", MOTOR] *= 3
    table = table.rename(columns=dict(zip(MOTOR, ["AF3", "AF4", "F7", "F8"], strict=True)))
    assert follow("--pipeline", save(table, tmp_path / "a.csv"))["switch"] == 12


def test_bad_electrodes(follow, tmp_path):
    assert follow("--without", save(TABLE.assign(C3=0, Cz=0, C4=0), tmp_path / "a.csv")) == EIGHT_EACH


def test_no_rate_and_a_wrong_one(follow, intentd, refusal, tmp_path):
    assert follow("--rate", save(TABLE.drop(columns="time"), tmp_path / "a.csv")) == EIGHT_EACH
    intentd("convert", tmp_path / "a.csv", tmp_path / "a.edf", "--rate", RATE)
    assert "leave out --rate" in refusal(tmp_path / "a.edf", "--rate", 250)
    assert trials(card_of(intentd, tmp_path, tmp_path / "a.edf")) == EIGHT_EACH
    unstamped = write_xdf(tmp_path / "a.xdf", headset(stated=0, stamps=np.full(2560, 5000.0)))
    assert "--rate 128" in intentd.fails("inspect", unstamped)
    assert summary_of(intentd, unstamped, "--rate", 128)["rate"] == 128


@pytest.mark.parametrize(("unit", "scale", "value"), [("counts", 1, "uV"), ("", 1e-6, "V"), ("mV", 1, "uV")])
def test_units(follow, tmp_path, unit, scale, value):
    path = write_xdf(tmp_path / "a.xdf", headset(64, rows=scale * SIGNAL.rows, unit=unit), CUES)
    assert follow("--units", path, value=value) == EIGHT_EACH


def test_streams(follow, tmp_path):
    two = write_xdf(tmp_path / "a.xdf", SIGNAL, headset(name="Other"), CUES)
    unknown = write_xdf(tmp_path / "b.xdf", headset(64, rows=SIGNAL.rows, kind="Data", labels=[]), CUES)
    assert (
        follow("--xdf-stream", two, value="Headset") == follow("--xdf-stream", unknown, value="Headset") == EIGHT_EACH
    )


def test_channel_names(follow, tmp_path):
    def named(name, names, seed=0):
        return save(imagery(ORDER, seed=seed).rename(columns=dict(zip(MOTOR, names, strict=True))), tmp_path / name)

    names, numbered = ",".join(MOTOR), named("a.csv", ["ch1", "ch2", "ch3", "ch4"])
    assert follow("--channel-names", numbered, "--channels", names, value=names) == EIGHT_EACH
    assert follow("--channel-names", numbered, named("b.csv", MOTOR, 1), value=names)["left"] == 16
    auxiliary = named("c.csv", ["aux1", "aux2", "aux3", "aux4"])
    assert follow("--channel-names", auxiliary, value=f"time,{names},label") == EIGHT_EACH


def test_no_option_is_named_that_could_not_help(refusal, tmp_path):
    edfio.Edf([edfio.EdfSignal(noise(256, 1)[:, 0], RATE, label=name) for name in MOTOR]).write(tmp_path / "a.edf")
    refused = [
        tmp_path / "a.edf",
        save(imagery(["left"]), tmp_path / "one-class.csv"),
        save(TABLE[["time", "FC5", "label"]], tmp_path / "one-channel.csv"),
        save(imagery(["left", "right"] * 8, 1.25), tmp_path / "brief.csv"),
        write_xdf(tmp_path / "markers.xdf", CUES),
    ]
    assert [message for message in map(refusal, refused) if " --" in message] == []


def test_a_column_that_is_read_as_cues_is_not_also_a_lost_channel(intentd, tmp_path):
    table = pd.DataFrame(noise(12_800, 4)).add_prefix("ch").assign(ch4=pulses(12_800, {11_000: 1, 12_000: 2}))
    path = save(table, tmp_path / "a.csv")
    assert ["--cues" in warning for warning in summary_of(intentd, path, "--rate", RATE)["warnings"]] == [True]
    path = save(TABLE.assign(light=100 * (TABLE.time % 4 < 1) + noise(len(TABLE), 1)[:, 0] / 5), tmp_path / "b.csv")
    assert summary_of(intentd, path, "--cues", "light")["warnings"] == []
