"""Small files in the shape of those that people have reported, each with its right result."""

import mne
import pytest
from labelled import card_of, trials
from recordings import assert_events, labels, summary_of


@pytest.mark.parametrize(
    ("name", "expected", "warning"),
    [
        ("openbci-v6.txt", {"channels": 8, "events": 2}, None),
        ("openbci-headerless.txt", {"channels": 8, "rate": 250}, None),
        ("cue-marker0.csv", {"channels": 4, "events": 10}, None),
        ("cue-direction.csv", {"channels": 4, "events": 10}, None),
        ("says256-is128.xdf", {"rate": 128, "duration": 65}, "128 Hz"),
        ("two-clocks.xdf", {"events": 16}, "clock differs"),
        ("rated-markers.xdf", {"events": 16}, None),
        ("one-hot-markers.xdf", {"events": 16}, None),
        ("long-bursts.xdf", {"rate": 125, "duration": 86}, None),
        ("analogue-trigger.edf", {"events": 4}, "analogue"),
        ("unit-unknown.xdf", {"events": 16}, "--units"),
        ("graz-arrows.gdf", {"channels": 4}, None),
        ("cut-short.edf", {"duration": 97}, "cut short"),
    ],
)
def test_opens(intentd, data, name, expected, warning):
    summary = summary_of(intentd, data / "field" / name)
    found = {key: len(summary[key]) if isinstance(summary[key], list) else summary[key] for key in expected}
    assert found == pytest.approx(expected, abs=0.02) and summary["gaps"] == 0
    assert len(summary["warnings"]) == bool(warning) and all(warning in sentence for sentence in summary["warnings"])


@pytest.mark.parametrize(
    ("names", "options"),
    [
        ("labels-with-commas.xdf", ["--labels", "mi,2,0,4.00=left,mi,2,1,4.00=right"]),
        ("unit-unknown.xdf", ["--units", "uV"]),
        ("cue-marker0.csv", ["--labels", "1=left,2=right"]),
        ("cue-direction.csv", []),
        ("says256-is128.xdf", []),
        ("rated-markers.xdf", []),
        ("one-hot-markers.xdf", []),
        ("long-bursts.xdf", []),
        ("graz-arrows.gdf", []),
        ("hum-1.edf hum-2.edf", []),
    ],
)
def test_trains(intentd, data, tmp_path, names, options):
    intentd("train", *(data / "field" / name for name in names.split()), *options, "--out", tmp_path / "a.model")
    assert summary_of(intentd, tmp_path / "a.model")["classes"][:2] == ["left", "right"]


def test_either_of_two_streams_with_one_name_can_be_chosen(intentd, data, tmp_path):
    for word in ["headset-1", "pc-2"]:
        intentd("convert", data / "field/same-name.xdf", tmp_path / f"{word}.csv", "--xdf-stream", word)
    assert (tmp_path / "headset-1.csv").read_text() != (tmp_path / "pc-2.csv").read_text()


@pytest.mark.parametrize(
    ("name", "channels", "events"),
    [
        ("marker-rows.csv", 4, ["/Marker/1", "/muse/elements/blink", "/Marker/2", "/Marker/2", "/Marker/1"]),
        ("late-column.csv", 4, ["1", "2", "1"]),
    ],
)
def test_cues_in_odd_places(intentd, data, name, channels, events):
    summary = summary_of(intentd, data / "field/labels" / name)
    assert (len(summary["channels"]), labels(summary), summary["warnings"]) == (channels, events, [])


def test_events_have_their_own_times(intentd, data):
    folder = data / "field/labels"
    assert_events(summary_of(intentd, folder / "one-word.csv")["events"], [0], 5, ["left"], 0.001)
    durations = [event["duration"] for event in summary_of(intentd, folder / "epochs.csv")["events"]]
    assert durations == pytest.approx([4] * 16, abs=0.001)
    notes = mne.io.read_raw_brainvision(folder / "eeglab.vhdr").annotations
    assert_events(summary_of(intentd, folder / "eeglab.vhdr")["events"], notes.onset, notes.duration, notes.description)


def test_a_unicorn_has_eight_channels(intentd, data):
    summary = summary_of(intentd, data / "field/labels/unnamed-17.xdf")
    assert summary["channels"] == [f"Channel {n}" for n in range(1, 9)] and "Unicorn" in str(summary["warnings"])


@pytest.mark.parametrize(
    ("names", "options", "count", "proven"),
    [
        ("turns/*", [], 16, True),
        ("by-name/*", ["--label-from", "name"], 16, False),
        ("epochs.csv", [], 16, True),
        ("short-rest.csv", [], 14, False),
        ("signal.csv", ["--cues", "stimulations.csv"], 12, False),
        ("repeated-markers.xdf", ["--labels", "mi,2,0,*=left,mi,2,1,*=right"], 16, True),
    ],
)
def test_trains_wherever_the_classes_are(intentd, data, tmp_path, names, options, count, proven):
    card = card_of(intentd, tmp_path, *(data / "field/labels").glob(names), *options)
    assert (trials(card), card["proven"]) == ({"left": count / 2, "right": count / 2}, proven)
