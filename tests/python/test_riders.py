"""What belongs to a rider: their pace, their words, their progress, and the visits that count."""

import json
import re
import shutil

import numpy as np
import pytest
from clinic import route
from conftest import ROOT
from scipy import stats

PACE = {"offer_s": 1.5, "forward_s": 2, "turn_s": 1, "back_s": 1, "options": ["help", "forward", "left"]}
HANDS = {"left": {"kind": "left_hand", "wording": None}, "right": {"kind": "right_hand", "wording": None}, "face": None}
SETUP = {"control": "face", "mode": "scan", "choose": "confirm", "preferences": PACE}


def feedback(hits, **changes):
    score = {"attempts": 20, "hits": hits, "wrong": 0, "false_commands": 0, "rest_s": 30}
    cued = {"recording": f"{hits}.xdf", "tasks": HANDS, "trials_done": 30, "trials": 30}
    return {"kind": "feedback", "model": "m", "control": "steer", "sensitivity": 1, "score": score} | cued | changes


def course(seconds, **changes):
    run = {"layout": "doorway", "seconds": seconds, "finished": True, "collisions": 0, "unwanted_moves": 0}
    return {"kind": "course", "setup": SETUP} | run | changes


def progress_after(clinic, visits):
    person = clinic.add(f"P{len(clinic.call('GET', '/v1/people'))}")
    for day, results in enumerate(visits, 1):
        results = [{"time": day * 86400, "simulated": False} | result for result in results]
        record = {"version": 1, "id": f"day{day}", "started": day * 86400, "results": results}
        (clinic.dir / person / f"results/day{day}.json").write_text(json.dumps(record))
    return clinic.person(person)["progress"]


def test_the_trend_and_its_interval_agree_with_scipy(clinic):
    for hits, verdict in [([3, 9, 6, 14, 11, 19, 17], "Getting better"), ([12, 4, 15, 9], "No clear change")]:
        (sentence,) = progress_after(clinic, [[feedback(count)] for count in hits])["sentences"]
        line = stats.linregress(np.linspace(0, 1, len(hits)), 5.0 * np.array(hits))
        interval = np.clip(stats.t.interval(0.95, len(hits) - 2, line.slope, line.stderr), -100, 100)
        figures = [float(figure) for figure in re.findall(r"[-+]?\d+(?=%| points)", sentence)]
        assert sentence.startswith(verdict)
        assert figures == pytest.approx([line.intercept, line.intercept + line.slope, *interval], abs=0.51)
    (sentence,) = progress_after(clinic, [[course(seconds)] for seconds in (40, 55, 80, 110)])["sentences"]
    assert sentence.startswith("Getting worse") and "doorway" in sentence


def test_only_like_is_compared_with_like(clinic):
    feet, slower = HANDS | {"left": {"kind": "feet"}}, SETUP | {"preferences": PACE | {"offer_s": 3}}
    unlike = [feedback(20, sensitivity=2), feedback(20, control="switch"), feedback(20, tasks=feet)]
    unlike += [feedback(20, simulated=True), course(9, setup=slower), course(9, setup=None), course(9, collisions=1)]
    progress = progress_after(clinic, [[*unlike, feedback(12), course(50)], unlike, [feedback(9), course(60)]])
    assert progress["sentences"][0].startswith("It is too early to say")
    assert progress["feedback"] == {"recording": "9.xdf", "points": 45, "best_before": 60}
    assert [one["by_visit"] for one in progress["courses"] if one["layout"] == "doorway"] == [[50, None, 60]]


def test_settings_stay_within_safe_limits_and_belong_to_the_person(clinic):
    first, second = clinic.add("P01"), clinic.add("P02")
    for change, complaint in [
        ({"forward_s": 30}, "safe limits"),
        ({"offer_s": 0.3}, "safe limits"),
        ({"options": ["left", "left"]}, "twice"),
        ({"options": ["help", "break"]}, "no move"),
    ]:
        assert complaint in clinic.refusal("PATCH", route(first), {"preferences": PACE | change})
    assert "language" in clinic.refusal("PATCH", route(first), {"prompts": {"language": "<German>"}})
    prompts = {"language": "ar", "speak": True, "words": {"left": "يسار <b>"}}
    clinic.call("PATCH", route(first), {"preferences": PACE | {"forward_s": 3}, "prompts": prompts})
    clinic.crash()
    status = clinic.choose(first)
    assert (status["pilot"]["preferences"], status["clinic"]["person"]["prompts"]) == (PACE | {"forward_s": 3}, prompts)
    usual = clinic.choose(second)["pilot"]["preferences"]
    assert (usual["forward_s"], usual["options"][-2:]) == (2, ["help", "break"])
    file = clinic.dir / first / "person.json"
    file.write_text(file.read_text().replace('"forward_s": 3.0', '"forward_s": 300'))
    assert "safe limits" in clinic.refusal("PUT", "/v1/person", {"id": first})


def test_a_faster_pace_loses_the_grade_until_it_is_earned_at_that_pace(intentd, clinic):
    (folder := clinic.dir / "P01").mkdir()
    intentd("simulate", folder / "face.xdf", "--tasks", "switch", "--cued-rest")
    clinic.use()
    clinic.choose(person := clinic.add("P01", folder="P01", tasks={"face": "eyebrows"}))
    model = clinic.train()["model"]

    def grade_at(offer_s):
        clinic.call("PATCH", route(person), {"preferences": PACE | {"offer_s": offer_s}})
        grade = clinic.status()["model"]["grade"]
        assert clinic.call("GET", "/v1/people")[0]["grade"] == grade
        return grade

    clinic.call("PUT", "/v1/model", {"name": model})
    assert [grade_at(seconds) for seconds in (2, 1.2, 1.5, 1.2)] == ["fit_to_drive", "fit_to_practise"] * 2
    assert "at that pace" in clinic.status()["model"]["card"]["warnings"][0]
    clinic.call("PUT", "/v1/model", {"name": clinic.train(again=model)["model"]})
    assert [grade_at(seconds) for seconds in (1.2, 1)] == ["fit_to_drive", "fit_to_practise"]

    clinic.call("PATCH", route(person), {"preferences": None})
    clinic.flags = ["--config", clinic.lab.config(source=None, model=None, pilot={"offer_s": 0.8})]
    clinic.crash()
    assert clinic.choose(person)["model"]["grade"] == "fit_to_practise"


def test_an_earlier_visit_can_be_discarded_and_counted_again(clinic, old_folder):
    clinic.use()
    visit = clinic.choose(person := clinic.take_in(old_folder, "P01"))["clinic"]["visit"]
    recording = clinic.run_trials("calibration", trials=5)["recording"]
    spoilt = clinic.call("PUT", "/v1/model", {"name": clinic.train()["model"]})["name"]
    clinic.choose(None)
    clinic.choose(person)
    clinic.train(recordings=["first.xdf"])
    assert "no such visit" in clinic.refusal("POST", route(person) + "/discard", {"visit": "../person"})

    status = clinic.call("POST", route(person) + "/discard", {"visit": visit})
    assert (status["clinic"]["person"]["id"], status["model"]["name"]) == (person, "first.model")
    assert (
        clinic.call("GET", "/v1/people")[0]["visits"] == 1 and (clinic.dir / person / "recordings" / recording).exists()
    )
    assert "discarded" in clinic.refusal("POST", "/v1/training", {"recordings": [recording]})
    card = clinic.call("PUT", "/v1/model", {"name": clinic.train()["model"]})["card"]
    assert [one["name"] for one in card["recordings"]] == ["first.xdf"]
    assert "discarded" in clinic.call("PUT", "/v1/model", {"name": spoilt})["card"]["warnings"][0]
    clinic.call("POST", route(person) + "/discard", {"visit": visit, "undo": True})
    assert not clinic.train(recordings=[recording])["error"]


def test_discarding_visits_that_are_over_finds_the_last_sound_model_and_keeps_later_settings(clinic, old_folder):
    clinic.use()
    person, visits = clinic.take_in(old_folder, "P01"), []
    for _ in range(2):
        visits.append(clinic.choose(person)["clinic"]["visit"])
        if len(visits) == 1:
            clinic.run_trials("calibration", trials=5)
        clinic.call("PUT", "/v1/model", {"name": clinic.train()["model"]})
        clinic.choose(None)
    clinic.call("PATCH", route(person), {"preferences": PACE})
    for visit in visits:
        clinic.call("POST", route(person) + "/discard", {"visit": visit})
        assert (clinic.person(person)["model"], clinic.person(person)["preferences"]) == ("first.model", PACE)


def test_a_released_visit_can_be_discarded(clinic):
    shutil.copytree(ROOT / "tests/fixtures/clinic-v1/P01", clinic.dir / "P01")
    (visit,) = clinic.person("P01")["visits"]
    clinic.call("POST", route("P01") + "/discard", {"visit": visit["id"]})
    assert (clinic.person("P01")["visits"], clinic.person("P01")["discarded"]) == ([visit], [visit["id"]])


def test_only_a_stop_that_nobody_pressed_is_routine_even_after_a_restart(clinic):
    person = clinic.add("P01")
    for pressed in (False, True):
        clinic.call("POST", "/v1/stop" if pressed else "/v1/resume")
        clinic.choose(person)
        clinic.crash()
        assert (clinic.status()["stopped"], clinic.status()["stop_is_routine"]) == (True, not pressed)
