"""LSL in and out, with pylsl on the other side."""

import json
import re
import signal

import edfio
import numpy as np
import pylsl
import pytest
from live import EPOC, resting, wait_for

EMOTIVPRO = ["Timestamp", "Counter", "Interpolate", *EPOC, "HardwareMarker", "Markers"]


def inlet(name):
    (found,) = pylsl.resolve_byprop("name", name, timeout=20)
    opened = pylsl.StreamInlet(found)
    opened.open_stream(20)
    return opened


def pull_all(opened):
    return opened.pull_chunk(timeout=1, max_samples=10_000)


def decoded(intentd, path, model="builtin:demo"):
    return [json.loads(line) for line in intentd("decode", path, "--model", model).splitlines()]


def assert_same_windows(live, offline, tolerance):
    live, offline = ([message for message in messages if message["p"]] for messages in (live, offline))
    assert len(live) > 5
    for found, expected in zip(live, offline[: len(live)], strict=True):
        assert (found["t"], found["state"], found["command"]) == (expected["t"], expected["state"], expected["command"])
        assert found["p"] == pytest.approx(expected["p"], abs=tolerance)


def test_a_real_run_pushed_as_emotivpro_reaches_websocket_and_lsl(intentd, lab, data):
    runs, model = data / "eegmmidb/S004", lab.folder / "s004.model"
    labels = "T0=rest,T1=left,T2=right"
    intentd(
        "train", runs / "S004R04.edf", runs / "S004R08.edf", "--channels", "epoc", "--labels", labels, "--out", model
    )
    signals = {signal.label.strip(".").upper(): signal.data for signal in edfio.read_edf(runs / "S004R12.edf").signals}
    eeg = np.column_stack([signals[name] for name in EPOC]) + 4200
    count = np.arange(len(eeg))
    table = np.column_stack([1.8e9 + count / 160, count % 128, 0 * count, eeg, 0 * count, 0 * count])

    subscriber = lab.listener(model={"path": "s004.model"}).subscribe()
    commands, numbers = inlet(f"{lab.name}-commands"), inlet(f"{lab.name}-decisions")
    lab.outlet(table, EMOTIVPRO, rate=160, format="float32", chunk=16, speed=8)
    live = subscriber.until(t=lambda t: t >= 120, patience=90)

    assert_same_windows(live, decoded(intentd, runs / "S004R12.edf", model), 1e-3)
    assert not resting(live)
    assert [message["seq"] for message in live] == list(range(live[0]["seq"], live[-1]["seq"] + 1))
    assert all(message["v"] == 1 and message["time"] > 1.7e9 and message["latency_us"] >= 0 for message in live)
    names, (rows, stamps) = numbers.info().get_channel_labels(), pull_all(numbers)
    by_seq = {row[names.index("seq")]: (dict(zip(names, row)), stamp) for row, stamp in zip(rows, stamps)}
    markers, marker_stamps = pull_all(commands)
    windows = [message for message in live if message["p"]]
    for message in windows:
        row, stamp = by_seq[message["seq"]]
        assert (row["p_left"], row["command"]) == (
            message["p"]["left"],
            ["left", "rest", "right"].index(message["command"]) - 1,
        )
        assert markers[marker_stamps.index(stamp)] == [message["command"]]
    assert np.diff([by_seq[message["seq"]][1] for message in windows]) == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize(
    ("rate", "labels", "unit", "scale", "settings"),
    [
        (128, EPOC, "microvolts", 1, {"chunk": 1}),
        (128, [], "", 1, {"chunk": 13, "format": "float32"}),
        (256, EMOTIVPRO[:-1], "microvolts", 1, {"chunk": 32, "clock_offset": 1.8e9}),
        (128, ["Cz", *reversed(EPOC), "C3"], "volts", 1e-6, {}),
        # An old protocol is read through liblsl, as an outlet on another computer is.
        (128, EPOC, "microvolts", 1, {"protocol": 100}),
        (128, EPOC, "nanovolts", 1e3, {"format": "int32"}),
        (128, EPOC, "microvolts", 1, {"format": "int16"}),
    ],
)
def test_layouts_formats_and_units_decide_as_decode_does(intentd, lab, simulated, rate, labels, unit, scale, settings):
    path, eeg = simulated[rate]
    table = np.column_stack(
        [eeg[:, EPOC.index(name)] * scale if name in EPOC else 0 * eeg[:, 0] for name in labels or EPOC]
    )
    is_integer = "int" in settings.get("format", "")
    subscriber = lab.listener().subscribe()
    lab.outlet(table.round().astype(int) if is_integer else table, labels, unit, rate=rate, speed=4, **settings)
    live, offline = subscriber.until(t=lambda t: t >= 8), decoded(intentd, path)
    if settings.get("format") == "int16":
        assert [message["state"] for message in live[-5:]] == ["active"] * 5 and live[-1]["command"] == offline[15][
            "command"
        ]
    else:
        assert_same_windows(live, offline, 1e-2 if "format" in settings else 1e-9)


def test_a_killed_outlet_rests_and_a_changed_one_resumes(lab, simulated):
    subscriber = lab.listener().subscribe()
    assert lab.name in subscriber.until(reason=lambda reason: "in sight" in reason)[-1]["reason"]
    outlet = lab.outlet(simulated[128][1], speed=2)
    subscriber.until(command=lambda command: command != "rest")
    outlet.kill()
    subscriber.until(state="no_signal")
    assert resting(subscriber.until(state="no_signal") + subscriber.until(state="no_signal"))

    wrong = lab.outlet(simulated[128][1][:, :4], EPOC[:4])
    assert resting(subscriber.until(reason=lambda reason: "lacks the channels T7" in reason))
    wrong.kill()

    lab.outlet(simulated[256][1][:, ::-1], EPOC[::-1], rate=256, speed=2)
    assert resting(subscriber.until(state="warming_up") + subscriber.until(state="active")[:-1])
    subscriber.until(command=lambda command: command != "rest")


@pytest.mark.parametrize("who", ["outlet", "daemon"])
def test_a_backlog_after_a_stall_is_never_acted_on(lab, simulated, who):
    daemon = lab.listener()
    subscriber, outlet = daemon.subscribe(), lab.outlet(simulated[128][1])
    frozen = outlet if who == "outlet" else daemon.process
    subscriber.until(command=lambda command: command != "rest")
    frozen.send_signal(signal.SIGSTOP)
    thaw = pylsl.local_clock() + 2
    wait_for(lambda: pylsl.local_clock() > thaw)
    subscriber.skip()
    frozen.send_signal(signal.SIGCONT)
    recovery = subscriber.until(state="active")
    assert resting(recovery[:-1]) and any(
        re.search("too late|gone silent", message["reason"]) for message in subscriber.messages if "reason" in message
    )
    assert recovery[-1]["time"] - recovery[0]["time"] > 1.2, "the window was filled from the backlog"


def test_two_matching_streams_are_never_guessed_between(lab, simulated):
    for suffix in "ab":
        lab.outlet(simulated[128][1], id=lab.name + suffix)
    streams = pylsl.resolve_byprop("name", lab.name, minimum=2, timeout=20)
    assert f"{lab.name}b" in lab.listener().subscribe().until(reason=lambda reason: "several" in reason)[-1]["reason"]
    pinned = {"kind": "lsl", "id": f"{lab.name}b", "host": "elsewhere"}
    lab.daemon(source=pinned).subscribe().until(reason=lambda reason: 'host "elsewhere" is in sight' in reason)
    lab.daemon(source=pinned | {"host": streams[0].hostname()}).subscribe().until(state="active")


def test_a_stream_without_the_models_channels_ends_the_session(intentd, lab, simulated):
    lab.outlet(simulated[128][1][:, :13], EPOC[:13])
    assert "lacks the channels AF4" in intentd.fails(
        "run", "--config", lab.config(source={"kind": "lsl", "name": lab.name})
    )


def test_replay_publishes_samples_and_markers_and_devices_lists_them(intentd, lab, simulated, monkeypatch):
    path, eeg = simulated[128]
    lab.spawn(intentd.path, "replay", path, "--name", lab.name, "--wait")
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={lab.folder}/no-bus")
    markers = inlet(f"{lab.name}-markers")
    listed = {stream["name"]: stream for stream in json.loads(intentd("devices", "--json"))["streams"]}
    assert (listed[lab.name]["channels"], listed[lab.name]["rate"]) == (14, 128)
    stream = inlet(lab.name)
    samples, stamps = stream.pull_chunk(timeout=20, max_samples=256)
    assert np.array_equal(samples, eeg[:256]) and stream.info().get_channel_labels() == EPOC
    assert markers.pull_sample(20) == (["rest"], pytest.approx(stamps[0]))


def test_the_raw_signal_is_republished_on_request_with_discovery_on_loopback(lab, monkeypatch):
    monkeypatch.delenv("LSLAPICFG")
    daemon = lab.daemon(lsl={"prefix": lab.name, "publish_eeg": True})
    monkeypatch.undo()
    stream = inlet(f"{lab.name}-eeg")
    info = stream.info()
    assert (info.type(), info.nominal_srate(), info.get_channel_labels()) == ("EEG", 128, EPOC)
    assert set(info.get_channel_units()) == {"microvolts"}
    assert np.median(stream.pull_chunk(timeout=20, max_samples=64)[0]) == pytest.approx(4200, abs=150)
    assert daemon.end() == 0
