"""LabRecorder's files as people really have them: their marker streams, rates and clocks."""

import numpy as np
import pytest
import pyxdf
from recordings import (
    MOTOR,
    Stream,
    arrivals,
    as_table,
    assert_events,
    cues,
    headset,
    labels,
    noise,
    pulses,
    summary_of,
    values,
    write_xdf,
)

SIDES = ["left", "right"] * 8


@pytest.fixture
def read(intentd, tmp_path):
    return lambda *streams, options=(): summary_of(intentd, write_xdf(tmp_path / "a.xdf", *streams), *options)


def test_a_marker_stream_that_sends_all_the_time_gives_its_changes(read):
    stamps = 5000 + np.arange(2000) / 100
    stream = Stream("Cues", "Markers", 100, stamps, pulses(2000, {100: 769, 900: 769}, 300)[:, None])
    assert_events(read(headset(), stream)["events"], [1, 9], 3, ["769"] * 2)
    stream.rows = noise(2000, 1)
    summary = read(headset(), stream)
    assert summary["events"] == [] and "analogue" in summary["warnings"][0]


@pytest.mark.parametrize("rest", [-8191999, 0x190000, 0, 65280])
def test_a_biosemi_trigger_channel(read, rest):
    trigger = rest + pulses(2560, {128: 2, 640: 4}, 2) + pulses(2560, {1000: 0x20000 * (rest > 65280)}, 99)
    names = ["Trig1", *(f"A{n}" for n in range(1, 17)), "EX1"]
    summary = read(headset(rows=np.column_stack([trigger, noise(2560, 17)]), labels=names))
    assert (summary["channels"], summary["warnings"]) == (names[1:-1], [])
    assert_events(summary["events"], [1, 5], 2 / 128, ["2", "4"])


def test_a_stream_that_only_may_be_cues_is_offered(read):
    keys = cues([1, 2], name="keys", kind="Control", form="int32")
    summary = read(headset(), cues(["left"]), keys)
    assert labels(summary) == ["left"] and '--cues "keys"' in summary["warnings"][0]
    assert labels(read(headset(), cues(["left"]), keys, options=["--cues", "keys"])) == ["1", "2"]


def test_our_own_streams_are_never_cues(read):
    by_id = cues(["left"], name="chair-commands", source_id="intentd-session:127.0.0.1:8765:commands")
    by_pace = cues(["rest"] * 40, name="robot-commands", stamps=5001 + np.arange(40) / 4)
    copy = headset(name="chair-eeg", source_id="intentd-session:127.0.0.1:8765:eeg")
    summary = read(headset(), copy, by_id, by_pace, cues(["right"], name="my-commands"))
    assert (labels(summary), summary["warnings"]) == (["right"], [])


@pytest.mark.parametrize(("stated", "rate"), [(256, 128), (128, 256), (256, 250), (0, 128)])
@pytest.mark.parametrize("chunk", [1, 32])
def test_timestamps_overrule_the_stated_rate(intentd, tmp_path, stated, rate, chunk):
    # LSL dates the samples of a chunk back from its last, by the stated rate.
    before = chunk - 1 - np.arange(32 * rate) % chunk
    stamps = 5000 + (np.arange(32 * rate) + before) / rate - (before / stated if stated else 0)
    path = write_xdf(tmp_path / "a.xdf", headset(32, rate, stated=stated, stamps=stamps))
    summary = summary_of(intentd, path)
    assert (summary["gaps"], summary["duration"]) == (0, pytest.approx(32, abs=0.15))
    assert summary["rate"] == rate and f"rate of {stated} Hz" in summary["warnings"][0]
    assert summary_of(intentd, path, "--rate", rate)["warnings"] == []


def test_the_users_rate_overrules_both_and_events_keep_their_samples(read):
    summary = read(headset(stated=256), cues(["left"]), options=["--rate", 256])
    assert (summary["rate"], summary["duration"], summary["gaps"]) == (256, pytest.approx(10), 0)
    assert_events(summary["events"], [0.5], 0, ["left"])


@pytest.mark.parametrize("burst", [16, 62, 200])
def test_bursts_are_no_gaps_but_a_gap_among_them_is(intentd, tmp_path, burst):
    stamps = 5000 + arrivals(3750, 125, burst) + 4 * (np.arange(3750) >= 9 * burst)
    path = write_xdf(tmp_path / "a.xdf", headset(30, 125, stamps=stamps), cues(["left"]))
    summary, table = as_table(intentd, path, tmp_path)
    assert (summary["rate"], summary["gaps"], summary["warnings"]) == (125, 1, [])
    np.testing.assert_allclose(table.time[: 9 * burst], np.arange(9 * burst) / 125, atol=0.04)
    assert_events(summary["events"], [1], 0, ["left"], 0.05)
    np.testing.assert_allclose(values(summary, table), pyxdf.load_xdf(path)[0][0]["time_series"])


def test_streams_that_share_a_name_are_chosen_by_id_host_or_number(intentd, tmp_path):
    twins = [headset(n, source_id=f"headset-{n}", host=f"pc-{n}") for n in (1, 2)]
    path = write_xdf(tmp_path / "a.xdf", *twins, cues([1], form="int32", host="pc-2"))
    assert 'id "headset-2", host "pc-2"' in intentd.fails("inspect", path)
    for word in ["headset-2", "pc-2", "Headset@pc-2", "2"]:
        summary = summary_of(intentd, path, "--xdf-stream", word)
        assert (summary["samples"], labels(summary), summary["started"]) == (256, ["1"], 1_720_091_563)


@pytest.mark.parametrize(
    ("changes", "start", "words"),
    [
        ({"rows": noise(85 * 128, 4) * 1e-6}, 5001, "--units"),
        ({"rows": noise(85 * 128, 4) * 45}, 5001, "Raw counts"),
        ({"unit": "mV"}, 5001, "--units"),
        ({"unit": "counts"}, 5001, "--units"),
        ({"stamps": 5000 + np.arange(85 * 128) / 128 + np.arange(85 * 128) // 200 * 3}, 5001, "--rate"),
        ({}, 1.7e9, "clock"),
        ({}, 5050, "clock"),
        ({"labels": ["ch1", "ch2", "ch3", "ch4"]}, 5001, "--channel-names"),
    ],
)
def test_a_wrong_unit_rate_or_clock_is_not_blamed_on_the_electrodes(intentd, tmp_path, changes, start, words):
    path = write_xdf(tmp_path / "a.xdf", headset(85, **changes), cues(SIDES, start))
    error = intentd.fails("train", path, "--channels", ",".join(MOTOR), "--out", tmp_path / "a.model").splitlines()[-1]
    assert words in error and "check the electrodes" not in error


def numbers(rows, **changes):
    return cues(rows, **{"rows": rows, "form": "double64"} | changes)


def flow(column, rate, **changes):
    """A stream that sends 128 samples a second, whatever `rate` it states."""
    rows = np.reshape(column, (len(column), -1))
    return numbers(rows, rate=rate, stamps=5000 + np.arange(len(rows)) / 128, **changes)


@pytest.mark.parametrize("names", ["target left right", "class1 class2", "Marker1 Marker2", "target nontarget"])
def test_a_channel_for_each_class_whatever_their_names(read, names):
    names = names.split()
    assert labels(read(headset(), numbers(np.eye(len(names)), labels=names))) == names


def test_a_stream_of_codes_is_read_in_one_way_throughout(read):
    assert labels(read(headset(), numbers([[1, 0], [2, 0], [1, 1]], labels=["which", "block"]))) == ["1", "2", "1"]
    assert labels(read(headset(), numbers([[5001.1, 1, 5001.2], [5006.1, 2, 5006.2]]))) == ["1", "2"]


@pytest.mark.parametrize("rate", [0, 128])
def test_a_continuous_stream_is_known_by_its_samples(read, rate):
    for idle in (0, -1):
        codes = idle + pulses(2560, {128: 1, 640: 2, 1280: 2}, 64)
        assert_events(read(headset(), flow(codes, rate))["events"], [1, 5, 10], 0.5, [str(n + idle) for n in (1, 2, 2)])
    words = flow(np.repeat(SIDES[:4], 640), rate, form="string")
    assert_events(read(headset(), words)["events"], [0, 5, 10, 15], 5, SIDES[:4])
    for spread in (0.3, 1, 10):
        summary = read(
            headset(), flow((pulses(2560, {300: 500}, 99) + spread / 10 * noise(2560, 1)[:, 0]).round(), rate)
        )
        assert summary["events"] == [] and "analogue" in summary["warnings"][0]


@pytest.mark.parametrize("step", [1, 1.2])
def test_cues_that_come_at_a_low_stated_rate_are_all_kept(read, step):
    words = ["left", "left", "right"] * 2
    assert labels(read(headset(), cues(words, rate=1, stamps=5001 + step * np.arange(6)))) == words


def test_codes_in_an_auxiliary_stream_are_offered_however_late(read):
    inputs = flow(np.outer(pulses(12800, {11000: 1, 12000: 2}), [1, 0, 0]), 128, name="obci", kind="AUX")
    assert '--cues "obci"' in read(headset(100), inputs)["warnings"][0]
    assert labels(read(headset(100), inputs, options=["--cues", "obci"])) == ["1", "2"]


def test_our_own_streams_without_their_id(read):
    commands, decisions = cues(["left"], name="chair-commands"), ['{"v":1,"type":"decision","seq":0}']
    summary = read(headset(), cues(["right"]), commands, cues(decisions, name="chair-decisions"))
    assert (labels(summary), summary["warnings"]) == (["right"], [])
    summary = read(headset(), cues(["right"]), commands)
    assert labels(summary) == ["right"] and '--cues "chair-commands"' in summary["warnings"][0]


def test_a_headset_that_reconnects_is_joined_and_another_is_not(read):
    def second(host):
        return headset(source_id="b", host=host, stamps=5030 + np.arange(2560) / 128)

    assert read(headset(source_id="a"), second("lab"))["gaps"] == 1
    with pytest.raises(AssertionError, match="several EEG streams"):
        read(headset(source_id="a"), second("ward"))


def test_the_users_rate_is_taken_where_timestamps_alone_would_not_overrule(read):
    summary = read(headset(5, 250, stated=256), options=["--rate", 250])
    assert (summary["rate"], summary["warnings"]) == (250, [])


def test_raw_counts_are_named_and_hum_is_not(intentd, read, tmp_path):
    assert "Raw counts" in read(headset(rows=45 * noise(2560, 4)))["warnings"][0]
    assert "Raw counts" in intentd.attempt("convert", tmp_path / "a.xdf", tmp_path / "a.csv").stderr
    hum = 3000 * np.sin(2 * np.pi * 50.03 * np.arange(2560) / 128)
    assert read(headset(rows=noise(2560, 4) + hum[:, None]))["warnings"] == []
