"""What a session leaves on disk, as pyxdf reads it."""

import json
import resource
import stat
import time

import numpy as np
import pylsl
import pytest
import pyxdf
from live import resting, wait_for

RECORDING = {"dir": "recordings"}


def streams(path):
    loaded, _ = pyxdf.load_xdf(path, dejitter_timestamps=False)
    return {stream["info"]["name"][0]: stream for stream in loaded}


def files(lab, kind="session"):
    return sorted((lab.folder / "recordings").glob(f"*_{kind}*.xdf"))


def test_sigterm_ends_with_stopped_and_a_whole_recording(lab, simulated):
    eeg = simulated[128][1][:768]
    markers = lab.publish(f"{lab.name}-stimuli")
    daemon = lab.listener(recording=RECORDING | {"source_delay_ms": 70})
    subscriber = daemon.subscribe()
    wait_for(lambda: f"{lab.name}-stimuli" in daemon.log.read_text())
    markers.push_sample(["<b>door & bell</b>"], marked := pylsl.local_clock())
    lab.outlet(eeg, speed=4)
    subscriber.until(t=6)
    assert daemon.end() == 0
    last = subscriber.until(state="stopped")[-1]
    assert last["command"] == "rest" and last is subscriber.messages[-1]

    (path,) = files(lab)
    recorded = streams(path)
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    assert np.array_equal(recorded[lab.name]["time_series"], eeg) and "footer" in recorded[lab.name]
    assert recorded[f"{lab.name}-stimuli"]["time_series"] == [["<b>door & bell</b>"]]
    assert recorded[f"{lab.name}-stimuli"]["time_stamps"][0] == pytest.approx(marked, abs=0.05)
    decisions = [json.loads(text) for (text,) in recorded["intentd-decisions"]["time_series"]]
    assert decisions[-len(subscriber.messages) :] == subscriber.messages
    notes = {note["type"]: note for note in (json.loads(text) for (text,) in recorded["intentd-notes"]["time_series"])}
    assert (
        notes["config"]["config"]["source"]["name"] == lab.name and notes["model"]["file"]["format"] == "intentd-model"
    )


def test_after_kill_9_at_most_a_second_is_missing_and_nothing_is_overwritten(intentd, lab):
    daemon = lab.daemon(recording=RECORDING)
    heard = daemon.subscribe().until(t=lambda t: t >= 3)[-1]["t"]
    daemon.process.kill()
    daemon.process.wait()
    (path,) = files(lab)
    before = path.read_bytes()
    samples = len(streams(path)["Simulated headset"]["time_series"])
    assert samples == json.loads(intentd("inspect", path, "--json"))["samples"] >= (heard - 1) * 128
    assert lab.daemon(recording=RECORDING).end() == 0
    assert len(files(lab)) == 2 and path.read_bytes() == before


def test_a_full_disk_raises_an_alarm_and_loses_nothing_once_there_is_room(lab):
    daemon = lab.daemon(recording=RECORDING)
    subscriber = daemon.steering()
    (path,) = files(lab)
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (path.stat().st_size + 9999, resource.RLIM_INFINITY))
    (alarm,) = wait_for(lambda: daemon.status()["alarms"])
    assert "not being saved" in alarm
    subscriber.skip()
    assert not resting(subscriber.until(state="active") + subscriber.until(state="active"))
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
    wait_for(lambda: not daemon.status()["alarms"])
    assert daemon.end() == 0
    assert np.diff(streams(path)["Simulated headset"]["time_stamps"]) == pytest.approx(1 / 128)


def test_ending_on_a_full_disk_is_an_error(lab):
    daemon = lab.daemon(recording=RECORDING)
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (files(lab)[0].stat().st_size + 30_000,) * 2)
    wait_for(lambda: daemon.status()["alarms"])
    assert daemon.end() == 1 and "could not be saved" in daemon.log.read_text()
    assert len(streams(files(lab)[0])["Simulated headset"]["time_series"]) > 64


def test_imagery_from_a_calibration_steers_nothing_afterwards(lab):
    daemon = lab.daemon(recording=RECORDING)
    screen = daemon.subscribe("/v1/stream")
    screen.until(state="active")
    daemon.call("POST", "/v1/calibration", {"trials": 1, "task_s": 3, "rest_s": 1})
    screen.until(calibration=lambda status: status and status["trials_done"] == 1)
    assert daemon.call("POST", "/v1/calibration/abort")["stopped"]
    assert daemon.call("POST", "/v1/resume")["state"] == "warming_up"


def test_pause_resume_and_abort_keep_true_cues(intentd, lab):
    daemon = lab.daemon(recording=RECORDING, model=None)
    request = {"trials": 3, "task_s": 2, "rest_s": 1, "label": "../Zoë"}
    wait_for(lambda: (daemon.status()["signal"] or {}).get("arriving"))
    assert "No screen" in daemon.request("POST", "/v1/calibration", request)[1]["error"]
    screen = daemon.subscribe("/v1/stream")

    def shown(**fields):
        return screen.until(
            calibration=lambda status: status and all(status[key] in want for key, want in fields.items())
        )

    daemon.call("POST", "/v1/calibration", request)
    shown(cue=["left", "right"])
    time.sleep(0.3)
    paused = daemon.call("POST", "/v1/calibration/pause")
    assert (paused["state"], paused["calibration"]["phase"]) == ("paused", "paused")
    daemon.call("POST", "/v1/calibration/resume")
    shown(trials_done=[1])
    screen.socket.close()
    assert "No screen" in wait_for(lambda: daemon.status()["calibration"]["reason"])
    assert daemon.call("POST", "/v1/calibration/abort")["calibration"]["phase"] == "aborted"
    assert daemon.end() == 0

    (path,) = files(lab, "calibration_Zoë")
    events = json.loads(intentd("inspect", path, "--json"))["events"]
    cut, whole = (event for event in events if event["label"] in ("left", "right"))
    assert cut["label"] == whole["label"] and 0.3 <= cut["duration"] < 2 == whole["duration"]
