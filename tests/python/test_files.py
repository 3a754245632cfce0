"""Recordings read and written by intentd, against MNE, edfio, pyxdf and pandas."""

import json
import logging
import os
from pathlib import Path

import edfio
import mne
import numpy as np
import pandas as pd
import pytest
import pyxdf
from recordings import Stream, as_table, assert_events, values, write_xdf

SESSION = Path(__file__).parents[1] / "fixtures/session-v1.xdf"
EPOC = ["AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"]
ON_HEAD = "emotiv-exports/on-head_31.08.20_14.57.15.md.pm.bp.csv"
mne.set_log_level("ERROR")


@pytest.mark.parametrize(
    ("name", "picks"),
    [
        ("eegmmidb/S004/S004R04.edf", slice(None)),
        ("emotiv-exports/testbench.edf", slice(2, 16)),
        ("emotiv-exports/emotivpro-epocx.edf", slice(6, 20)),
        ("formats/edf/duplicate_channel_labels.edf", slice(None)),
        ("formats/edf/test.bdf", [*range(64), 69, 70]),
        ("formats/edf/test_bdf_stim_channel.bdf", slice(3)),
        ("formats/edf/test_subsecond.edf", slice(None)),
        ("formats/edf/test_utf8.edf", slice(None)),
        ("formats/gdf/graz-left-right.gdf", slice(None)),
    ],
)
def test_reads_what_mne_reads(intentd, data, tmp_path, name, picks):
    summary, table = as_table(intentd, data / name, tmp_path)
    raw = mne.io.read_raw(data / name, preload=True)
    # MNE does not know this GDF file's spelling of microvolts, and leaves its values as they are.
    expected = raw.get_data()[picks].T * (1 if name.endswith("gdf") else 1e6)
    assert (summary["rate"], summary["samples"]) == (raw.info["sfreq"], raw.n_times)
    np.testing.assert_allclose(values(summary, table), expected, atol=1e-6)
    if name.endswith("bdf"):
        found = mne.find_events(raw, consecutive=True, initial_event=True, shortest_event=1, mask=0xFFFF)
        events = [(round(event["onset"] * summary["rate"]), int(event["label"])) for event in summary["events"]]
        assert events == [(sample, code) for sample, _, code in found]
    else:
        # MNE lengthens a GDF instant to one sample, and orders simultaneous events by duration.
        events = sorted(summary["events"], key=lambda event: (event["onset"], event["duration"]))
        notes = raw.annotations
        assert_events(events, notes.onset, notes.duration, notes.description, 0.004 if name.endswith("gdf") else 1e-6)


@pytest.mark.parametrize(
    "name", ["test_generator.bdf", "test_generator_datarec_generator_0_5.bdf", "test_uneven_samp.edf"]
)
def test_each_rate_of_a_mixed_file_reads_as_in_edfio(intentd, data, tmp_path, name):
    path = data / "formats/edf" / name
    for signal in (edfio.read_bdf if name.endswith("bdf") else edfio.read_edf)(path).signals:
        summary, table = as_table(intentd, path, tmp_path, "--rate", signal.sampling_frequency)
        assert summary["channels"] == [signal.label] and "Only the channels at" in summary["warnings"][0]
        microvolts = signal.data * {"V": 1e6, "uV": 1}[signal.physical_dimension]
        np.testing.assert_allclose(values(summary, table)[:, 0], microvolts, atol=1e-6)


@pytest.mark.parametrize(
    ("name", "stream"),
    [("minimal", "SendDataC"), ("clock_resets", "BioSemi"), ("empty_streams", "Data stream: test stream 0 counter")],
)
def test_reads_what_pyxdf_reads(intentd, data, tmp_path, name, stream):
    path = data / f"formats/xdf/{name}.xdf"
    summary, table = as_table(intentd, path, tmp_path, "--xdf-stream", stream)
    streams, _ = pyxdf.load_xdf(path, dejitter_timestamps=False)
    signal = next(found for found in streams if found["info"]["name"] == [stream])
    markers = next(found for found in streams if isinstance(found["time_series"], list) and found["time_series"])
    start = signal["time_stamps"][0]
    np.testing.assert_allclose(values(summary, table), signal["time_series"], rtol=1e-14)
    np.testing.assert_allclose(table.time, signal["time_stamps"] - start, atol=1e-4)
    assert_events(
        summary["events"], markers["time_stamps"] - start, 0, [row[0] for row in markers["time_series"]], 1e-4
    )


@pytest.mark.parametrize(
    ("name", "skipped", "first", "options"),
    [
        (ON_HEAD, 1, 3, []),
        ("emotiv-exports/off-head_31.08.20_14.26.38.md.pm.bp.csv", 1, 3, []),
        ("emotiv-exports/emotivpro-epocx-resaved.csv", 0, 3, []),
        ("emotiv-exports/openvibe.csv", 0, 2, ["--channel-names", "epoc"]),
        ("emotiv-exports/eye-state.csv", 0, 0, ["--channel-names", "epoc", "--rate", 128]),
    ],
)
def test_reads_what_pandas_reads(intentd, data, tmp_path, name, skipped, first, options):
    summary, table = as_table(intentd, data / name, tmp_path, *options)
    expected = pd.read_csv(data / name, skiprows=skipped)
    assert (summary["channels"], summary["rate"], summary["gaps"]) == (EPOC, 128, 0)
    np.testing.assert_array_equal(values(summary, table), expected.iloc[:, first : first + 14])
    if "MarkerIndex" in expected:
        marked = expected.Timestamp[expected.MarkerIndex.notna()] - expected.Timestamp[0]
        assert_events(summary["events"], marked, 0, ["sound-erp" if name == ON_HEAD else "test_marker"] * 10)
        np.testing.assert_array_equal(table.filter(like="CQ."), expected[[f"CQ.{channel}" for channel in EPOC]])


def test_interval_markers_beside_a_recording_become_events(intentd, data, tmp_path):
    side = data / "emotiv-exports/example_intervalMarker.csv"
    (tmp_path / "a.edf").symlink_to(data / "emotiv-exports/emotivpro-epocx.edf")
    (tmp_path / "a_intervalMarker.csv").symlink_to(side)
    expected = pd.read_csv(side).sort_values("latency", kind="stable")
    events = json.loads(intentd("inspect", tmp_path / "a.edf", "--json"))["events"]
    assert_events(events, expected.latency, expected.duration, expected.type)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("emotiv-exports/emotivpro-motion-only.edf", "holds no EEG"),
        ("emotiv-exports/example_intervalMarker.csv", "markers and no EEG"),
        ("emotiv-exports/eye-state.csv", "--rate"),
        ("emotiv-exports/on-head_31.08.20_14.57.15cortex.marker.json", "no table of samples"),
        ("emotiv-packets/C1-epoc-usb-encrypted.hex", "packet capture"),
        ("formats/edf/SC4001EC-Hypnogram.edf", "holds no EEG"),
        ("formats/xdf/empty_streams.xdf", "holds no EEG"),
    ],
)
def test_says_what_is_wrong(intentd, data, name, words):
    message = intentd.fails("inspect", data / name)
    assert words in message and message.count("\n") == 1


@pytest.mark.parametrize("extension", ["edf", "bdf"])
@pytest.mark.parametrize("name", ["eegmmidb/S004/S004R04.edf", ON_HEAD])
def test_mne_and_edfio_read_back_what_convert_writes(intentd, data, tmp_path, name, extension):
    summary, table = as_table(intentd, data / name, tmp_path)
    path = tmp_path / f"out.{extension}"
    intentd("convert", data / name, path)
    raw = mne.io.read_raw(path, verbose="warning")
    assert (raw.ch_names, raw.info["sfreq"], raw.n_times) == (summary["channels"], summary["rate"], len(table))
    np.testing.assert_allclose(raw.get_data().T * 1e6, values(summary, table), atol=0.02 if name == ON_HEAD else 1e-9)
    # EDF has no timestamps, so an event goes by the number of its sample.
    onsets = np.interp(raw.annotations.onset, raw.times, table.time)
    assert_events(summary["events"], onsets, raw.annotations.duration, raw.annotations.description)
    listed = table.dropna(subset="event_onset")
    assert_events(summary["events"], listed.event_onset, listed.event_duration, listed.event_label, 0)
    strict = (edfio.read_bdf if extension == "bdf" else edfio.read_edf)(path)
    assert strict.is_continuous and len(strict.annotations) == len(summary["events"])


def test_a_sessions_gaps_are_marked_for_mne(intentd, tmp_path):
    intentd("convert", SESSION, tmp_path / "out.edf")
    raw = mne.io.read_raw(tmp_path / "out.edf")
    signal = raw.get_data("F3", reject_by_annotation="omit")[0] * 1e6
    np.testing.assert_allclose(signal, [3100 + start + n / 8 for start in (0, 1, 10) for n in range(4)], atol=1e-3)
    assert [label for label in raw.annotations.description if label != "BAD_ACQ_SKIP"] == ["left", "right", "tone ♪"]


def test_pyxdf_loads_a_session_without_warnings_after_any_flush(intentd, tmp_path, caplog):
    whole, boundary = SESSION.read_bytes(), bytes.fromhex("43a546dccbf5410fb30ed5467383cbe4")
    ends = [at + len(boundary) for at in range(len(whole)) if whole.startswith(boundary, at)]
    counts = []
    for end in [*ends, len(whole)]:
        (tmp_path / "cut.xdf").write_bytes(whole[:end])
        streams, _ = pyxdf.load_xdf(tmp_path / "cut.xdf")
        counts.append(sum(len(stream["time_stamps"]) for stream in streams if stream["info"]["type"] == ["EEG"]))
    assert counts == [4, 8, 12, 12]

    intentd("convert", SESSION, tmp_path / "again.xdf")
    summary, table = as_table(intentd, SESSION, tmp_path)
    streams = {stream["info"]["type"][0]: stream for stream in pyxdf.load_xdf(tmp_path / "again.xdf")[0]}
    np.testing.assert_array_equal(streams["EEG"]["time_series"], values(summary, table))
    np.testing.assert_array_equal(streams["EEG"]["time_stamps"], table.time)
    assert streams["Markers"]["time_series"] == [["left", "0.5"], ["right", "0.5"], ["tone ♪", "0"]]
    assert not [record for record in caplog.records if record.levelno >= logging.WARNING]


def test_two_peoples_streams_are_never_mixed_and_commands_are_not_cues(intentd, tmp_path):
    people = [Stream(name, "EEG", 10, 5 + np.arange(9) / 10, [[level]] * 9) for name, level in [("a", 1), ("b", 2)]]
    commands = Stream("intentd-commands", "Markers", 0, [5.25], [["left"]], form="string")
    write_xdf(tmp_path / "two.xdf", *people, commands, Stream("keys", "Markers", 0, [5.5], [[7]]))
    assert "--xdf-stream" in intentd.fails("inspect", tmp_path / "two.xdf")
    summary, table = as_table(intentd, tmp_path / "two.xdf", tmp_path, "--xdf-stream", "b")
    assert (values(summary, table) == 2).all()
    assert_events(summary["events"], [0.5], 0, ["7"])


def test_inspect_shows_a_models_card(intentd):
    model = json.loads(intentd("inspect", "builtin:csp", "--json"))
    assert (model["kind"], model["pipeline"], model["channels"]) == ("model", "csp", EPOC)
    assert model["card"]["summary"] in " ".join(intentd("inspect", "builtin:csp").split())


def test_convert_destroys_nothing(intentd, tmp_path):
    source, link, taken = tmp_path / "a.xdf", tmp_path / "link.xdf", tmp_path / "taken.csv"
    source.write_bytes(SESSION.read_bytes())
    link.symlink_to(source)
    taken.write_text("mine")
    assert "itself" in intentd.fails("convert", link, source, "--force")
    assert "--force" in intentd.fails("convert", source, taken)
    assert ".edf" in intentd.fails("convert", source, tmp_path / "a.mat")
    assert (source.read_bytes(), taken.read_text()) == (SESSION.read_bytes(), "mine")
    intentd("convert", source, taken, "--force")
    assert taken.read_text().startswith("time,F3,F4,")
    assert sorted(os.listdir(tmp_path)) == ["a.xdf", "link.xdf", "taken.csv"]
