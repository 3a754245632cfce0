"""Visits: calibration, the comparison, feedback and today's check, with a crash after each step."""

import itertools
import json
import re
import shutil

import numpy as np
import pytest
import pyxdf
from clinic import QUICK, STRONG, Clinic
from conftest import ROOT
from live import EPOC, resting, wait_for


def stream(path, name):
    return next(found for found in pyxdf.load_xdf(path)[0] if found["info"]["name"] == [name])["time_series"]


def test_timing_that_cannot_be_trained_is_refused_and_the_estimate_follows_the_timing(clinic):
    for plan, complaint in [
        ({"task_s": 2}, "too short"),
        ({"trials": 4}, "at least 5"),
        ({"preset": "iqsa", "rest_s": 2}, "rest"),
    ]:
        assert complaint in clinic.refusal("POST", "/v1/calibration/plan", {"kind": "calibration"} | plan)
    estimate = clinic.call(
        "POST", "/v1/calibration/plan", {"kind": "calibration", "trials": 10, "task_s": 8, "rest_s": 4}
    )
    assert (estimate["cues"], estimate["seconds"]) == (30, pytest.approx(3 + 30 * (8 + 5), abs=10))
    for tasks in (None, {"left": {"kind": "feet"}, "right": {"kind": "words"}, "face": "smile"}, {"face": "bite"}):
        assert 80 <= clinic.call("POST", "/v1/calibration/plan", {"kind": "check", "tasks": tasks})["seconds"] <= 100


def test_a_person_with_one_task_and_a_gesture_gets_a_switch(clinic):
    clinic.use()
    person = clinic.add("P01", tasks={"right": {"kind": "own", "wording": "Squeeze <a> ball"}, "face": "eyebrows"})
    clinic.choose(person)
    ended = clinic.run_trials("calibration", trials=5)
    assert ended["outcome"]["usable"] and ended["repeated"] == 0, ended
    words = {(message.get("calibration") or {}).get("words") for message in clinic.screen.messages}
    assert {"Squeeze <a> ball", "Raise your eyebrows", "Rest"} <= words
    clinic.crash()
    cues = [tuple(row) for row in stream(clinic.dir / person / "recordings" / ended["recording"], "intentd-cues")]
    assert cues.count(("rest", "3")) == cues.count(("right", "3")) == cues.count(("switch", "2.5")) == 5
    activities = [(before[0], now[1] == before[1]) for before, now in itertools.pairwise(cues) if "activity_" in now[0]]
    assert activities == [("rest", True)] * 4

    clinic.choose(person)
    comparison = clinic.train(compare=True)["comparison"]
    steer, switch, face = comparison["options"]
    assert "two imagined tasks" in steer["error"] and "muscles and skin" in face["text"]
    assert switch["score"]["attempts"] == face["score"]["attempts"] == 5
    assert comparison["recommended"]["model"] in (switch["model"], face["model"])
    clinic.call("PUT", "/v1/model", {"name": switch["model"], "switch": face["model"]})
    clinic.crash()
    status = clinic.choose(person)
    assert (status["model"]["control"], status["switch_model"]["control"]) == ("switch", "face")
    assert not re.search("riemann|configured", status["model"]["title"])
    assert [[result["kind"] for result in visit] for visit in clinic.results(person)] == [
        ["calibration"],
        ["training"] * 2,
    ]
    report = clinic.call("GET", f"/v1/models/{switch['model']}/report?download")
    assert "P01" in report and switch["model"].removesuffix(".model") in report

    clinic.call("PATCH", "/v1/people/P01", {"tasks": {"right": {"kind": "feet"}, "face": "eyebrows"}})
    assert (clinic.status()["model"]["name"], clinic.status()["switch_model"]) == (face["model"], None)
    assert "calibrate first" in clinic.train(control="switch")["error"]


def test_a_returning_person_is_checked_without_a_dead_electrode_and_then_practises(lab, old_folder):
    # One or two false commands in the check's few trials can take the grade below its bound.
    clinic = Clinic(lab, pilot={"min_grade": "fit_to_practise"})
    # Unseeded, the gains are new each time, and a few draws rightly fail the check.
    clinic.use(gain_spread=0.3, dead=["T7"], effect=STRONG, seed=14)
    person = clinic.take_in(old_folder, "P01")
    assert clinic.choose(person)["clinic"]["check"]["phase"] == "due"
    assert clinic.call("POST", "/v1/resume")["state"] == "paused"
    assert "check" in clinic.refusal("POST", "/v1/arm")
    clinic.until(lambda status: status["signal"]["dead"] == ["T7"])
    assert "T7" in clinic.refusal("POST", "/v1/calibration", {"kind": "check"})
    clinic.call("PUT", "/v1/electrodes", {"without": ["T7"]})
    assert clinic.run_trials("check", trials=3, rest_s=2)["outcome"]["usable"]
    status = clinic.until(lambda status: status["clinic"]["check"]["phase"] in ("done", "failed"))
    check, model = status["clinic"]["check"], status["model"]
    assert check["works"] and check["models"][0]["before"]["score"]["attempts"] == 6, check
    assert "T7" not in model["channels"] and len(model["card"]["recordings"]) == 2
    clinic.call("POST", "/v1/resume")
    clinic.until(lambda status: status["state"] == "active")
    clinic.call("POST", "/v1/arm")

    controller = clinic.daemon.subscribe()
    clinic.call("POST", "/v1/calibration", {"kind": "feedback", "trials": 3, "rest_s": 2})
    clinic.call("PUT", "/v1/calibration/sensitivity", {"sensitivity": 1.5})
    controller.until(state="paused")
    status = clinic.until(lambda status: status["calibration"]["feedback"]["level"] >= 1)
    assert status["pilot"]["phase"] == "disarmed" and status["model"]["threshold"] == model["threshold"]
    clinic.until(lambda _: clinic.results(person)[0][-1].get("score", {}).get("hits"))
    assert resting(controller.messages[controller.cursor :])
    clinic.crash()
    *_, checked, trained, feedback = clinic.results(person)[0]
    assert checked["score"] in (check["models"][0]["before"]["score"], check["models"][0]["today"])
    assert trained["model"] == model["name"]
    assert feedback["sensitivity"] == 1.5 and feedback["score"]["hits"] > 0

    status = clinic.choose(person)
    assert (status["model"]["name"], status["clinic"]["check"]["phase"]) == (model["name"], "due")
    clinic.until(lambda status: status["signal"])
    clinic.call("PUT", "/v1/electrodes", {"without": ["T7"]})
    trained = clinic.train(recordings=["first.xdf", feedback["recording"]])
    assert len(clinic.call("PUT", "/v1/model", {"name": trained["model"]})["card"]["recordings"]) == 2
    assert "check" in clinic.call("POST", "/v1/resume")["reason"]


def test_a_check_that_fails_arms_nothing_and_leaves_the_kept_model_as_it_was(clinic, old_folder):
    clinic.use(person=5, effect=0, gain_spread=0.5, seed=14)
    person = clinic.take_in(old_folder, "P01")
    clinic.choose(person)
    clinic.run_trials("check", trials=3, rest_s=2)
    status = clinic.until(lambda status: status["clinic"]["check"]["phase"] in ("done", "failed"))
    assert status["clinic"]["check"]["works"] is False and status["model"]["name"] != "first.model"
    clinic.call("POST", "/v1/resume")
    assert "does not work well today" in clinic.refusal("POST", "/v1/arm")
    assert clinic.person(person)["model"] == "first.model"
    trained = clinic.call("PUT", "/v1/model", {"name": clinic.train()["model"]})
    assert [recording["name"] for recording in trained["card"]["recordings"]] == ["first.xdf"]
    clinic.call("PATCH", "/v1/people/P01", {"tasks": {"left": {"kind": "feet"}, "right": {"kind": "words"}}})
    assert "calibrate first" in clinic.train()["error"]


def test_a_taken_in_folder_keeps_its_switch_and_its_real_model_never_meets_the_simulator(intentd, clinic, old_folder):
    folder = shutil.copytree(old_folder, clinic.dir / "P01")
    shutil.copy(ROOT / "models/demo-face.model", folder / "face.model")
    intentd("train", folder / "recordings/first.xdf", "--pipeline", "csp", "--out", folder / "first.model")
    (folder / "session.toml").write_text((folder / "session.toml").read_text() + 'switch = "face.model"\n')
    clinic.use()
    status = clinic.choose(clinic.add("P01", folder="P01"))
    assert status["switch_model"]["name"] == "face.model" and status["clinic"]["person"]["tasks"]["face"]
    assert "simulator" in clinic.refusal("POST", "/v1/calibration", {"kind": "check"})


def test_a_change_of_person_leaves_nothing_of_the_last_one(clinic, old_folder):
    clinic.use()
    first, second = clinic.take_in(old_folder, "P01"), clinic.add("P02")
    clinic.choose(first)
    clinic.call("POST", "/v1/calibration", {"kind": "calibration"} | QUICK)
    clinic.until(lambda status: status["calibration"]["trials_done"] == 1)
    clinic.call("POST", "/v1/training", {"recordings": ["first.xdf"], "pipeline": "feature-bank"})
    status = clinic.choose(second)
    assert status["stopped"] and status["pilot"]["phase"] == "disarmed"
    assert [status[key] for key in ("model", "previous_model", "calibration", "training", "course")] == [None] * 5
    assert clinic.call("GET", "/v1/models") == []
    for name in ("first.model", "../../P01/models/first.model", "builtin:demo"):
        clinic.refusal("PUT", "/v1/model", {"name": name})
    clinic.refusal("POST", "/v1/training", {"recordings": ["first.xdf"]})
    assert "calibrate first" in clinic.train()["error"]
    assert clinic.daemon.end() == 0

    (recording,) = (clinic.dir / second / "recordings").iterdir()
    notes = [json.loads(note) for (note,) in stream(recording, "intentd-notes")]
    assert [note["name"] for note in notes if note["type"] == "model"] == [None]
    assert not any((clinic.dir / second / "models").iterdir())
    clinic.open()
    cut_short = clinic.results(first)[0][0]
    assert (cut_short["trials_done"], cut_short["usable"], clinic.results(second)) == (1, False, [])


def test_poor_signal_pauses_a_calibration_and_unknown_contact_is_not_good(lab, clinic, simulated):
    samples = simulated[128][1].copy()
    samples[15 * 128 :, EPOC.index("F3")] = 4200
    clinic.choose(clinic.add("P01"))
    lab.outlet(samples)
    offers = wait_for(lambda: len(found := clinic.call("GET", "/v1/sources")["sources"]) > 1 and found)
    assert offers[-1]["source"]["kind"] == "simulator"
    status = clinic.use(**next(offer["source"] for offer in offers if offer["name"] == lab.name))
    assert {electrode["condition"] for electrode in status["signal"]["electrodes"]} == {"unknown"}
    paused = clinic.run_trials("calibration")
    assert (paused["phase"], paused["repeated"]) == ("paused", 1) and "F3" in paused["reason"]
    assert clinic.call("POST", "/v1/calibration/resume")["calibration"]["phase"] == "paused"
    outcome = clinic.call("POST", "/v1/calibration/abort")["calibration"]["outcome"]
    assert not outcome["usable"] and "Poor signal" in outcome["text"] and "too few" in outcome["text"]


def test_a_headset_off_the_head_is_recognised(lab, clinic, data):
    (recording,) = (data / "emotiv-exports").glob("off-head*.csv")
    lab.spawn(lab.binary, "replay", recording, "--name", lab.name)
    clinic.choose(clinic.add("P01"))
    clinic.use("lsl", name=lab.name)
    signal = clinic.until(lambda status: status["signal"]["off_head"], patience=30)["signal"]
    assert "good" not in {electrode["condition"] for electrode in signal["electrodes"]}
    assert "head" in clinic.refusal("POST", "/v1/calibration", {"kind": "calibration"})


def test_another_persons_model_is_told_from_poor_signal(lab):
    daemon = lab.daemon(source={"kind": "simulator", "gain_spread": 1.0, "person": 7})
    daemon.subscribe("/v1/stream").until(type="status", state="poor_signal", unfamiliar=True)
    daemon = lab.daemon(source={"kind": "simulator", "dead": ["T7"]})
    assert not daemon.subscribe("/v1/stream").until(type="status", state="poor_signal")[-1]["unfamiliar"]


def test_errors_from_reading_and_training_name_no_flag(clinic):
    clinic.choose(person := clinic.add("P01"))
    folder = clinic.dir / person / "recordings"
    noise = np.random.default_rng(0).normal(4200, 10, (1280, 14))
    np.savetxt(folder / "no-rate.csv", noise, delimiter=",", header=",".join(EPOC), comments="")
    error = clinic.train(recordings=["no-rate.csv"])["error"]
    assert "rate" in error and "--" not in error
