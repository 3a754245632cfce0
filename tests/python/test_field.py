"""Small files in the shape of those that people have reported, each with its right result."""

import pytest
from recordings import summary_of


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
