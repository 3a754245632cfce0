"""People and their folders."""

import io
import json
import shutil
import zipfile
from pathlib import Path
from urllib.parse import quote

from clinic import route

FIXTURES = Path(__file__).parents[1] / "fixtures"
NAMES = ["P01", "被验者 02", "مريض ٠٣", "परीक्षण ०४", "<b>P05</b>", "../P06", "=1+1", "…"]


def test_plain_intentd_points_to_the_clinic(intentd):
    assert "intentd clinic" in intentd.fails()


def test_names_in_any_script_stay_text_and_survive_a_crash(clinic):
    assert clinic.call("GET", "/v1/people") == []
    ids = [clinic.add(name) for name in NAMES]
    clinic.crash()
    assert {person["id"]: person["name"] for person in clinic.call("GET", "/v1/people")} == dict(zip(ids, NAMES))
    assert sorted(path.parent.name for path in clinic.lab.folder.rglob("person.json")) == sorted(ids)
    assert [clinic.person(person)["name"] for person in ids] == NAMES
    assert "already called" in clinic.refusal("POST", "/v1/people", {"name": " p01 "})
    assert "already called" in clinic.refusal("PATCH", route(ids[1]), {"name": "P01"})
    assert "characters" in clinic.refusal("POST", "/v1/people", {"name": " "})
    assert clinic.daemon.request("GET", route(".."))[0] == 404


def test_tasks_must_be_usable(clinic):
    feet = {"kind": "feet"}
    for tasks, complaint in [
        ({}, "no task"),
        ({"left": feet, "right": feet}, "same"),
        ({"left": {"kind": "own"}}, "wording"),
    ]:
        assert complaint in clinic.refusal("POST", "/v1/people", {"name": "P01", "tasks": tasks})
    assert clinic.call("GET", "/v1/people") == []


def test_an_archive_is_the_person_and_deleting_needs_their_name(clinic):
    clinic.use()
    person, other = clinic.add("被验者 02"), clinic.add("P01")
    clinic.choose(person)
    headers, body = clinic.download(route(person) + "/archive")
    assert headers["Content-Disposition"].endswith(quote(person) + ".zip")
    archive = zipfile.ZipFile(io.BytesIO(body))
    assert archive.testzip() is None and any(name.endswith("_session.xdf") for name in archive.namelist())

    assert "nothing was deleted" in clinic.refusal("DELETE", route(person), {"confirm": "P01"})
    status = clinic.call("DELETE", route(person), {"confirm": "被验者 02"})
    assert (status["clinic"]["person"], status["recording"], status["alarms"]) == (None, None, [])
    assert [path.name for path in clinic.dir.iterdir() if path.is_dir()] == [other]
    archive.extractall(clinic.dir)
    assert clinic.choose(person)["clinic"]["person"]["name"] == "被验者 02"


def test_the_first_stored_format_opens_and_damage_stays_local(clinic):
    for folder in ("P01", "damaged", "newer"):
        shutil.copytree(FIXTURES / "clinic-v1/P01", clinic.dir / folder)
    shutil.copy(FIXTURES / "clinic-v1/clinic.json", clinic.dir)
    (clinic.dir / "damaged/person.json").write_text('{"version": 1, "na')
    (clinic.dir / "newer/person.json").write_text('{"version": 2}')
    (clinic.dir / "P01/results/torn.json").write_text("{")
    clinic.crash()
    assert clinic.status()["clinic"]["source"]["name"] == "EmotivDataStream-EEG"
    damaged, newer, whole = clinic.call("GET", "/v1/people")
    assert "damaged" in damaged["error"] and "newer intentd" in newer["error"]
    assert (whole["error"], whole["control"], whole["grade"]) == (None, "steer", "fit_to_drive")
    person = clinic.person("P01")
    (visit,) = (FIXTURES / "clinic-v1/P01/results").iterdir()
    assert person["visits"][0]["results"] == json.loads(visit.read_text())["results"]
    assert "torn.json" in person["problems"][0]
    status = clinic.choose("P01")
    assert status["model"] is None and "not in use" in status["alarms"][0]
    assert "damaged" in clinic.refusal("PUT", "/v1/person", {"id": "damaged"})
    assert clinic.status()["clinic"]["person"]["id"] == "P01"


def test_one_folder_has_one_clinic(intentd, clinic):
    assert "already has" in intentd.fails("clinic", "--dir", clinic.dir, "--listen", "127.0.0.1:0")


def test_a_clinics_config_is_for_what_the_console_does_not_set(intentd, lab):
    config = lab.config(source=None, model=None, engine={"hop": 32})
    daemon = lab.start("clinic", "--dir", lab.folder / "clinic", "--config", config)
    assert daemon.subscribe().until(type="decision")[0]["valid_ms"] == 500
    assert "[source]" in intentd.fails("clinic", "--dir", lab.folder / "other", "--config", lab.config())


def test_a_session_from_a_config_has_no_people(lab):
    daemon = lab.daemon()
    assert daemon.call("GET", "/v1/people") == [] and daemon.status()["clinic"] is None
    assert daemon.request("POST", "/v1/people", {"name": "P01"})[0] == 409
