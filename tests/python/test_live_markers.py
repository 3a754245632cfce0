"""The same markers from pylsl's outlets and from a file must get the same labels."""

import time

from live import wait_for
from recordings import cues, headset, labels, summary_of, write_xdf

NOW = 1_797_745_043.190_939
# Each stream's samples, and the labels that they must give.
STREAMS = [
    ({"form": "double64", "labels": ["MarkerTime", "MarkerValue", "CurrentTime"]}, [[NOW, 2, NOW]], ["2"]),
    ({"form": "float32"}, [[770], [0.1]], ["770", "0.1"]),
    ({"form": "int32", "rate": 10_000}, [[769], [769]], ["769", "769"]),
    ({"rate": 0.02}, [["rare"]], ["rare"]),
    ({"kind": "markers"}, [["lower case"]], ["lower case"]),
    ({"kind": "LSL_Marker_Strings"}, [["mi,2,0,4.00"]], ["mi,2,0,4.00"]),
    ({}, [["go", "on"]], ["go/on"]),
    ({"kind": "annotations", "form": "double64", "labels": ["up", "down"]}, [[4, 0], [0, -1]], ["up", "down"]),
    ({"source_id": "intentd-session:127.0.0.1:1:commands"}, [["left"]], []),
]


def publish(lab, stream):
    channels = stream.labels or [""] * len(stream.rows[0])
    return lab.publish(stream.name, stream.kind, stream.rate, stream.form, channels, stream.source_id)


def test_live_markers_get_the_labels_of_a_file(intentd, lab, tmp_path):
    streams = [
        cues(rows, rows=rows, **{"name": f"{lab.name}-{n}", "source_id": f"{lab.name}-{n}"} | changes)
        for n, (changes, rows, _) in enumerate(STREAMS)
    ]
    expected = sorted(label for *_, given in STREAMS for label in given)
    assert sorted(labels(summary_of(intentd, write_xdf(tmp_path / "file.xdf", headset(), *streams)))) == expected

    outlets = [publish(lab, stream) for stream in streams]
    daemon = lab.daemon(recording={"dir": "recorded"})
    wait_for(
        lambda: daemon.log.read_text().count("Recording the markers") == len(streams) - 1, daemon.log.read_text, 60
    )
    for stream, outlet in zip(streams, outlets, strict=True):
        for row in stream.rows:
            outlet.push_sample(row)
            time.sleep(0.05)
    (path,) = wait_for(lambda: list((tmp_path / "recorded").glob("*.xdf")))

    def recorded():
        return intentd.attempt("inspect", path).returncode == 0 and sorted(labels(summary_of(intentd, path)))

    wait_for(lambda: recorded() == expected, recorded)
    assert daemon.end() == 0
    assert abs(summary_of(intentd, path)["started"] - time.time()) < 300
