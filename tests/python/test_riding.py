"""What reaches the wheels: confirming, weighing, breaks and the grade, on real recordings and in real sessions."""

import json
import threading
import time

import edfio
import numpy as np
import pylsl
import pytest
import pyxdf
from chair import arm, holding
from clinic import Clinic
from conftest import ROOT
from live import EPOC, wait_for
from scipy.signal import butter, sosfilt
from test_controls import relabelled, runs_of
from test_face import read

FACE = {"path": "builtin:demo-face"}


@pytest.fixture
def train(intentd, tmp_path):
    return lambda *words: json.loads(intentd("train", *words, "--out", tmp_path / "m.model", "--json"))


@pytest.fixture
def rehearse(intentd, tmp_path):
    return lambda *words: json.loads(intentd("rehearse", "--model", tmp_path / "m.model", "--json", *words))


def answer(daemon, motions, **question):
    motions.until(**question)
    # Nobody answers at once, and a press that soon chooses nothing.
    time.sleep(0.3)
    daemon.call("POST", "/v1/simulator/gesture")


def by_face(lab, **pilot):
    daemon = lab.daemon(pilot=pilot, model=FACE, recording={"dir": "recordings"})
    daemon.call("PUT", "/v1/simulator", {"intent": "rest"})
    motions = daemon.subscribe("/v1/motion")
    arm(daemon)
    return daemon, motions


def test_a_move_takes_two_gestures_one_stops_it_and_the_recording_tells_why(intentd, lab):
    daemon, motions = by_face(lab, options=["left", "back"], back_s=10)
    answer(daemon, motions, asking="offer", option="left")
    motions.until(asking="confirm", option="left")
    answer(daemon, motions, asking="offer", option="back")
    answer(daemon, motions, asking="confirm", option="back")
    moving = motions.until(phase="moving")[-1]
    assert moving["linear"] == -0.5 and moving["source"] == "simulator"
    assert [motion["phase"] for motion in motions.messages[: motions.cursor]].count("moving") == 1
    onset = time.time()
    daemon.call("POST", "/v1/simulator/gesture")
    stopped = motions.until(phase="choosing")[-1]
    print(f"A gesture stopped the move {stopped['time'] - onset:.2f} s after its onset.")
    assert motions.messages[motions.cursor - 2]["remaining_s"] > 8
    daemon.call("POST", "/v1/stop")
    assert daemon.end() == 0

    (file,) = (lab.folder / "recordings").iterdir()
    notes = next(one for one in pyxdf.load_xdf(file)[0] if one["info"]["name"] == ["intentd-notes"])["time_series"]
    ride = [note for (text,) in notes if (note := json.loads(text))["type"] == "pilot"]
    told = [(note["event"], note["option"]) for note in ride]
    assert told[:4] == [("arm", None), ("offer", "left"), ("answer", "left"), ("offer", "left")]
    assert [one for one in told if one[0] not in ("offer", "answer")][1:] == [
        ("move", "back"),
        ("stop", "back"),
        ("disarm", None),
    ]
    listed = intentd("inspect", file, "--ride").splitlines()
    assert len(listed) == len(ride) and all(note["reason"] in line for note, line in zip(ride, listed))


@pytest.mark.parametrize("ending", ["course", "signal"])
def test_a_rides_own_recording_says_how_it_ended(intentd, lab, ending):
    daemon = lab.daemon(pilot={}, model=FACE, recording={"dir": "recordings"}, lsl={"publish": False})
    daemon.call("PUT", "/v1/simulator", {"intent": "rest"})
    arm(daemon)
    (file,) = (lab.folder / "recordings").iterdir()
    if ending == "course":
        daemon.call("POST", "/v1/course", {})
    assert daemon.end() == 0
    assert "disarm" in intentd("inspect", file, "--ride").splitlines()[-1]


def test_a_break_comes_by_itself_and_only_answered_cues_end_it(lab):
    daemon, motions = by_face(lab, break_after_s=3)
    assert "nothing was chosen" in motions.until(on_break=True)[-1]["reason"]
    for _ in range(3):
        assert daemon.status()["pilot"]["on_break"]
        answer(daemon, motions, asking="wake")
        motions.until(asking=None)
    motions.until(on_break=False, asking="offer", patience=10)
    assert {motion["phase"] for motion in motions.messages[-200:]} <= {"choosing", "disarmed"}


def test_a_call_for_help_moves_nothing_and_outlasts_a_restart_until_it_is_answered(lab):
    daemon, motions = by_face(lab, options=["help", "forward"])
    answer(daemon, motions, asking="offer", option="help")
    answer(daemon, motions, asking="confirm")
    called = wait_for(lambda: daemon.status()["help"])
    assert "moving" not in {motion["phase"] for motion in motions.messages}
    for expected in (pytest.approx(called, abs=2), None):
        wait_for(lambda expected=expected: any(lab.folder.glob("*.help")) == (expected is not None))
        daemon.process.kill()
        daemon = lab.daemon()
        assert daemon.status()["help"] == expected
        daemon.call("DELETE", "/v1/help")


def test_a_program_that_takes_the_lease_is_offered_nothing_once_it_lags(lab):
    daemon, motions = by_face(lab)
    daemon.call("PUT", "/v1/lease", {"seq": motions.until(asking="offer")[-1]["seq"]})
    stale = motions.until(reason=lambda reason: "screen" in (reason or ""))[-1]
    for _ in range(40):
        daemon.call("PUT", "/v1/lease", {"seq": stale["seq"] - 20})
        daemon.call("PUT", "/v1/lease", {"seq": stale["seq"] + 10_000})
        assert motions.until(phase="choosing")[-1]["asking"] is None

    def keep_up():
        daemon.call("PUT", "/v1/lease", {"seq": motions.messages[-1]["seq"]})
        return motions.messages[-1]["asking"]

    wait_for(keep_up)


def test_with_hold_to_move_a_turn_needs_the_key_and_ends_with_it(lab):
    daemon = lab.daemon(pilot={"hold_to_move": True, "turn_s": 10})
    daemon.call("PUT", "/v1/simulator", {"intent": "rest"})
    motions = daemon.subscribe("/v1/motion")
    arm(daemon)
    daemon.call("PUT", "/v1/simulator", {"intent": "left"})
    assert "moving" not in {one["phase"] for one in motions.until(reason=lambda reason: "key" in (reason or ""))}
    daemon.call("PUT", "/v1/simulator", {"intent": "rest"})
    motions.until(phase="choosing", reason=None)
    with holding(daemon, turns_only=True):
        daemon.call("PUT", "/v1/simulator", {"intent": "right"})
        assert motions.until(phase="moving")[-1]["option"] == "right"
    assert motions.until(phase="choosing")[-2]["remaining_s"] > 8


def test_a_visit_outlasts_its_day_only_while_the_pilot_is_armed(lab):
    offset = lab.folder / "offset"
    # Five gestures do not always beat chance.
    tables = {"pilot": {"min_grade": "not_yet"}, "engine": {"allow_unproven": True}}
    clinic = Clinic(lab, env=lab.with_clock(offset), **tables)
    clinic.use()
    clinic.choose(person := clinic.add("P01", tasks={"face": "eyebrows"}))
    assert clinic.person(person)["hold_to_move"] and clinic.status()["pilot"]["hold_to_move"]
    clinic.call("PATCH", f"/v1/people/{person}", {"hold_to_move": False})
    clinic.until(lambda status: not status["pilot"]["hold_to_move"])
    clinic.run_trials("calibration", trials=5)
    clinic.call("PUT", "/v1/model", {"name": clinic.train()["model"]})
    clinic.call("POST", "/v1/resume")
    arm(clinic.daemon)
    (lab.folder / "next").write_text("+2d")
    (lab.folder / "next").replace(offset)
    time.sleep(5)
    assert clinic.status()["clinic"]["person"] and clinic.status()["pilot"]["phase"] == "choosing"
    clinic.call("POST", "/v1/disarm")
    clinic.until(lambda status: status["clinic"]["person"] is None)


def test_smiles_hardly_move_an_eyebrow_rider_and_ordinary_life_does_not(train, rehearse, data):
    assert (
        train(*sorted(data.glob("face/eyebrows/*.edf")), "--pipeline", "face", "--model-rate", 128)["choose"]
        == "confirm"
    )
    assert rehearse("--idle", *sorted(data.glob("face/smile/*.edf")))["moves_awake"] <= 2
    life = rehearse("--idle", *sorted(data.glob("everyday/[!I]*/**/*.edf")))
    assert life["minutes"] > 20 and life["moves"] == life["disarms"] == 0 and life["moves_awake"] <= 1, life


def test_rest_without_signal_earns_no_grade(train, data):
    card = train(data / "field/labels/gaps-as-rest.csv", "--rate", 128)
    assert card["grade"] != "fit_to_drive" and card["figures"]["commands"]["rest_minutes"] < 0.05


def test_a_short_calibration_is_told_what_it_lacks_and_an_ordinary_one_is_fit(intentd, train, tmp_path):
    for trials, grade in [(6, "fit_to_practise"), (20, "fit_to_drive")]:
        intentd("simulate", file := tmp_path / "face.xdf", "--tasks", "switch", "--cued-rest", "--trials", trials)
        card = train(file, "--pipeline", "face")
        assert card["grade"] == grade and ("more minutes of rest" in card["summary"]) == (trials == 6)
        file.unlink()


def test_a_stored_switch_keeps_one_press_with_a_warning_and_loses_an_unearned_grade(intentd, lab):
    stored = ROOT / "tests/fixtures/model-v2-face.model"
    assert json.loads(stored.read_text())["model"]["card"]["grade"] == "fit_to_drive"
    card = json.loads(intentd("inspect", stored, "--json"))["card"]
    assert (card["grade"], card["choose"]) == ("fit_to_practise", None)
    assert "grade has fallen" in card["summary"] and "Calibrate again" in card["summary"]
    tables = {"pilot": {}, "model": {"path": str(stored)}}
    checked = intentd.attempt("check", "--config", lab.config(**tables))
    assert "one press starts a move" in checked.stdout + checked.stderr
    daemon = lab.daemon(**tables)
    pilot = wait_for(lambda: (pilot := daemon.status()["pilot"])["warning"] and pilot)
    assert pilot["choose"] == "press" and pilot["warning"] in daemon.log.read_text()


def test_with_labels_shuffled_no_switch_is_fit_to_drive(train, data, tmp_path):
    random, wrong = np.random.default_rng(0), []
    for subject in ("S003", "S004", "S007", "S016"):
        runs = [relabelled(run, tmp_path / run.name, random.permutation) for run in runs_of(data, subject)]
        card = train(*runs, "--control", "switch", "--channels", "epoc")
        assert card["grade"] == "not_yet"
        wrong.append(card["riding"]["wrong"])
    print(f"With labels shuffled, {np.mean(wrong):.0%} of choices were wrong.")


def test_rehearse_names_what_it_cannot_do(intentd, simulated):
    file = simulated[128][0]
    assert "switch" in intentd.fails("rehearse", "--model", "builtin:demo", "--trials", file)
    assert "--model" in intentd.fails("rehearse", "--idle", file)
    assert "missing.edf" in intentd.fails("rehearse", "--model", FACE["path"], "--idle", "missing.edf")


class SplicedRider:
    """Answers each question on /v1/motion over LSL, with a recording's next task trial or its next rest."""

    def __init__(self, lab, file):
        x, self.rate = read(file)
        self.x = sosfilt(butter(1, 0.5, "high", fs=self.rate, output="sos"), x - x[:, :1]).T
        notes = [note for note in edfio.read_edf(file).annotations if (note.onset + 6) * self.rate < len(self.x)]
        self.trials = {want: [n.onset for n in notes if (n.text != "T0") == want] for want in (True, False)}
        self.outlet = lab.publish(lab.name, "EEG", self.rate, "double64", EPOC, unit="microvolts")
        self.wish, self.motions, self.done = None, None, threading.Event()
        threading.Thread(target=self._play, daemon=True).start()

    def _seek(self, wanted):
        self.trials[wanted].append(onset := self.trials[wanted].pop(0))
        return int(onset * self.rate)

    def _play(self):
        start, sent, at, fading, asked = pylsl.local_clock(), 0, self._seek(False), [], None
        fade = np.linspace(0, np.pi / 2, self.rate // 4)
        while not self.done.wait(0.02):
            motion = self.motions.messages[-1] if self.motions and self.motions.messages else {}
            question = motion.get("asking") and (motion["asking"], motion["option"])
            if (question and question != asked) or at > len(self.x) - self.rate:
                fading, at = (
                    list(zip(fade, self.x[at:])),
                    self._seek(question in [("offer", self.wish), ("wake", None)]),
                )
            asked = question
            while sent / self.rate < pylsl.local_clock() - start:
                angle, before = fading.pop(0) if fading else (np.pi / 2, 0)
                self.outlet.push_sample(self.x[at] * np.sin(angle) + before * np.cos(angle), start + sent / self.rate)
                sent, at = sent + 1, at + 1


def test_a_rider_who_answers_over_lsl_gets_the_moves_that_they_want(train, rehearse, lab, data):
    *taught, held_out = runs_of(data, "S004")
    card = train(*taught, "--control", "switch", "--channels", "epoc")
    assert card["choose"] == "weigh" and any("flatter" in warning for warning in card["warnings"])
    tables = {"pilot": {"options": ["forward", "left", "right"], "min_grade": "not_yet"}, "model": {"path": "m.model"}}
    expected = rehearse("--trials", held_out, "--config", lab.config(**tables))
    assert expected["correct"] >= 0.9

    rider, daemon = SplicedRider(lab, held_out), lab.listener(**tables)
    rider.motions = motions = daemon.subscribe("/v1/motion")
    wishes, moves, seconds = ["left", "forward", "right", "right", "left"], [], []
    try:
        arm(daemon)
        for rider.wish in wishes:
            start = motions.until(phase="choosing")[-1]["time"]
            move = motions.until(240, phase="moving")[-1]
            moves.append(move["option"])
            seconds.append(move["time"] - start)
    finally:
        rider.done.set()
    print(f"Live: {moves} in {np.round(seconds)} s. Rehearsed: {expected}")
    assert sum(move == wish for move, wish in zip(moves, wishes)) >= 4
    assert np.median(seconds) < 2 * expected["median_s"]
