"""Other programs' LSL streams as they come: markers of every form, wrong rates and units, and contact quality."""

import re
import time
from pathlib import Path

import numpy as np
import pylsl
import pytest
import pyxdf
from live import EPOC, resting, wait_for

EMOTIV_MARKER = ["MarkerTime", "MarkerValue", "CurrentTime"]


def logged(daemon, words):
    wait_for(lambda: words in daemon.log.read_text(), daemon.log.read_text)


def recorded_markers(lab, daemon):
    """Ends the session, and gives the markers of each of this lab's streams."""
    time.sleep(1)
    assert daemon.end() == 0
    streams = pyxdf.load_xdf(next((lab.folder / "recordings").glob("*.xdf")))[0]
    named = {stream["info"]["name"][0]: stream["time_series"] for stream in streams}
    ours = {name.removeprefix(lab.name): rows for name, rows in named.items() if name.startswith(lab.name)}
    return {name: [row[0] for row in rows] for name, rows in ours.items()}


def test_markers_of_every_form_are_recorded_with_plain_labels(lab):
    forms = {
        "emotiv": ("Markers", 0, "double64", EMOTIV_MARKER, [[1797745043.190939, 2, 1797745043.190941]], ["2"]),
        "float": ("Markers", 0, "float32", [""], [[770]], ["770"]),
        "lower": ("markers", 0, "int32", [""], [[1], [1]], ["1", "1"]),
        "strings": ("LSL_Marker_Strings", 0, "string", [""], [["left"]], ["left"]),
        "rated": ("Markers", 100, "int16", [""], [[0], [7], [7], [0], [8]], ["7", "8"]),
        "classes": ("Markers", 0, "float32", ["left", "right"], [[0, 1], [1, 0]], ["right", "left"]),
    }
    outlets = {name: lab.publish(lab.name + name, *form[:4]) for name, form in forms.items()}
    keys = lab.publish(f"{lab.name}keys", "Control", 0, "int32", [""])
    lab.daemon(lsl={"prefix": f"{lab.name}other"})
    daemon = lab.daemon(recording={"dir": "recordings"})
    logged(daemon, "name it in lsl_cues")
    for name, (*_, samples, _) in forms.items():
        logged(daemon, f"markers of the LSL stream {lab.name}{name}")
        start = pylsl.local_clock()
        for index, sample in enumerate(samples):
            outlets[name].push_sample(sample, start + index / 100)
    keys.push_sample([1])
    assert recorded_markers(lab, daemon) == {name: form[-1] for name, form in forms.items()}


def test_cues_that_share_a_name_are_chosen_by_id(lab):
    ours, theirs = (lab.publish(f"{lab.name}keys", "Control", 0, "int32", [""], lab.name + who) for who in "ab")
    daemon = lab.daemon(recording={"dir": "recordings", "lsl_cues": [f"{lab.name}a"]})
    logged(daemon, f"markers of the LSL stream {lab.name}keys")
    ours.push_sample([1])
    theirs.push_sample([2])
    assert recorded_markers(lab, daemon) == {"keys": ["1"]}


def test_an_idle_marker_stream_takes_no_more_memory(lab):
    wide = [lab.publish(f"{lab.name}{index}", "Markers", 0, "string", [""] * 1000) for index in range(4)]
    daemon = lab.daemon(recording={"dir": "recordings"}, model=None)
    for index in range(len(wide)):
        logged(daemon, f"markers of the LSL stream {lab.name}{index}")

    def kilobytes():
        return int(re.search(r"RssAnon:\s+(\d+)", Path(f"/proc/{daemon.process.pid}/status").read_text())[1])

    before = kilobytes()
    time.sleep(4)
    assert kilobytes() - before < 1000, "32 bytes a channel for each look would be 5000"


def pushing(lab, eeg, stated_rate, stamp, **source):
    """A session whose stream has 128 samples a second, in bursts of 32 that `stamp` dates from their due times."""
    stream = lab.publish(lab.name, "EEG", stated_rate, "double64", EPOC)
    daemon = lab.listener(source={"kind": "lsl", "name": lab.name} | source, engine={"signal_timeout_ms": 1000})
    subscriber = daemon.subscribe()
    assert stream.wait_for_consumers(20)
    start = pylsl.local_clock()
    for first in range(0, len(eeg), 32):
        due = start + np.arange(first + 1, first + 33) / 128
        time.sleep(max(0, due[-1] - pylsl.local_clock()))
        for sample, when in zip(eeg[first : first + 32], stamp(due)):
            stream.push_sample(sample, when)
        if sum(message["state"] == "active" for message in subscriber.messages) >= 4:
            return daemon, [message["state"] for message in subscriber.messages]
    raise AssertionError(subscriber.messages[-3:])


def test_timestamps_that_contradict_the_stated_rate_are_followed(lab, simulated):
    daemon, _ = pushing(lab, simulated[128][1][:3840], 256, lambda due: due)
    logged(daemon, "states a rate of 256 Hz but its timestamps show 128 Hz")
    assert daemon.status()["signal"]["rate"] == 128


def test_samples_stamped_as_each_burst_arrives_have_no_gaps(lab, simulated):
    daemon, states = pushing(lab, simulated[128][1][:1920], 128, lambda due: due[-1] + np.arange(-31, 1) * 1e-5)
    assert set(states[states.index("active") :]) == {"active"}
    assert "intentd_lost_samples_total 0" in daemon.call("GET", "/metrics")


def test_a_rate_of_zero_is_named_and_can_be_given(intentd, lab, simulated):
    lab.publish(f"{lab.name}0", "EEG", 0, "double64", EPOC)
    config = lab.config(source={"kind": "lsl", "name": f"{lab.name}0"})
    assert "states a rate of 0" in intentd.fails("run", "--config", config)
    pushing(lab, simulated[128][1][:1920], 0, lambda due: due, rate=128)


@pytest.mark.parametrize(
    ("labels", "unit", "key"),
    [(EPOC, "counts", "units"), ([f"ch{number}" for number in range(1, 15)], "", "channel_names")],
)
def test_an_unknown_unit_or_numbered_channels_name_the_key_that_mends_them(intentd, lab, simulated, labels, unit, key):
    lab.outlet(simulated[128][1], labels, unit)
    source = {"kind": "lsl", "name": lab.name}
    assert key in intentd.fails("run", "--config", lab.config(source=source))
    lab.daemon(source=source | {key: "uV" if key == "units" else EPOC}).subscribe().until(state="active")


def test_volts_that_are_called_microvolts_get_a_warning(lab, simulated):
    lab.outlet(simulated[128][1] * 1e-6, speed=4)
    logged(lab.listener(), "the unit is probably wrong")


def test_emotivpros_contact_quality_counts_while_it_comes(lab, simulated):
    labels = ["Timestamp", "BatteryPercent", "Overall", "Signal", *EPOC]
    ours, theirs = (
        lab.publish("EmotivDataStream-Contact-Quality", "Contact-Quality", 2, "float32", labels, lab.name + suffix)
        for suffix in ("", "2")
    )
    daemon = lab.listener()
    subscriber = daemon.subscribe()
    lab.outlet(simulated[128][1])

    def shows(t7, battery, grade=None):
        theirs.push_sample([0, 5, 0, 0] + [0] * 14)
        if grade is not None:
            ours.push_sample([0, 62, 100, 1] + [grade if name == "T7" else 4 for name in EPOC])
        signal = daemon.status()["signal"] or {"electrodes": [], "battery": None}
        contact = {electrode["name"]: electrode["contact"] for electrode in signal["electrodes"]}
        return contact.get("T7") == t7 and signal["battery"] == battery

    subscriber.until(state="active")
    assert shows("unknown", None)
    wait_for(lambda: shows("good", 62, grade=4))
    wait_for(lambda: shows("none", 62, grade=0) and subscriber.messages[-1]["state"] == "poor_signal")
    assert "T7" in subscriber.messages[-1]["reason"] and resting(subscriber.messages[-1:])
    wait_for(lambda: shows("unknown", 62))


def test_presses_go_out_on_a_stream_of_their_own(intentd, lab):
    intentd("simulate", lab.folder / "cues.xdf", "--trials", 10)
    intentd("train", lab.folder / "cues.xdf", "--control", "switch", "--out", lab.folder / "switch.model")
    daemon = lab.daemon(model={"path": "switch.model"})
    subscriber = daemon.subscribe()
    inlet = pylsl.StreamInlet(pylsl.resolve_byprop("name", f"{lab.name}-switch", timeout=20)[0])
    inlet.open_stream(20)
    subscriber.until(state="active", switch=False)
    daemon.call("PUT", "/v1/simulator", {"intent": "left"})
    subscriber.until(switch=True)
    assert inlet.info().get_channel_labels() == ["switch", "state", "seq", "t", "valid_ms"]
    pressed = {seq: switch for switch, _, seq, *_ in inlet.pull_chunk(timeout=1)[0]}
    sent = {message["seq"]: message["switch"] for message in subscriber.messages if message["seq"] in pressed}
    assert set(sent.values()) == {True, False} and sent == {seq: pressed[seq] for seq in sent}
