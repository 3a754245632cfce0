"""Taking a person from the clinic to a chair's own computer."""

import json
import os

import pytest
from clinic import Clinic, contents, route

NOBODY = 65534


@pytest.fixture
def anna(lab, old_folder):
    """Her folder in a clinic, and her archive."""
    clinic = Clinic(lab)
    person = clinic.take_in(old_folder, "Anna")
    clinic.call("PATCH", route(person), {"prompts": {"language": "de", "words": {"forward": "Vor"}}})
    (archive := lab.folder / "anna.zip").write_bytes(clinic.download(route(person) + "/archive")[1])
    clinic.daemon.process.terminate()
    return clinic.dir / person, archive


def chair_tables(**more):
    return {"model": None, "pilot": {}, "session": {"person_dir": "rider"}} | more


def test_a_person_arrives_with_their_model_and_settings_and_starts_disarmed(intentd, lab, anna):
    folder, archive = anna
    config, home = lab.config(**chair_tables()), lab.folder / "rider"
    assert "There is no model" in intentd("check", "--config", config)
    assert "The rider is Anna." in intentd("install-person", archive, "--config", config)
    assert contents(home).keys() == {"person.json", "models/first.model"}
    assert contents(home)["models/first.model"] == (folder / "models/first.model").read_bytes()
    status = lab.start("run", "--config", config).status()
    assert status["rider"]["prompts"]["words"] == {"forward": "Vor"} and status["clinic"] is None
    assert status["model"]["control"] == "steer"
    assert status["pilot"]["hold_to_move"] and status["pilot"]["phase"] == "disarmed"


def test_the_next_person_replaces_the_last_and_a_refusal_changes_nothing(intentd, lab, anna):
    folder, archive = anna
    config, home = lab.config(**chair_tables()), lab.folder / "rider"
    intentd("install-person", archive, "--config", config)
    profile = json.loads((folder / "person.json").read_text())
    (folder / "person.json").write_text(json.dumps(profile | {"name": "Ben"}))
    intentd("install-person", folder, "--config", config)
    before = contents(home)
    assert len(before) == 2 and "The rider is Ben." in intentd("check", "--config", config)

    (folder / "models/first.model").write_text("{")
    assert "first.model" in intentd.fails("install-person", folder, "--config", config)
    (folder / "person.json").write_text(json.dumps(profile | {"kept": None}))
    assert "Anna has no model" in intentd.fails("install-person", folder, "--config", config)
    assert "holds no person.json" in intentd.fails("install-person", folder / "models", "--config", config)
    assert "no zip file" in intentd.fails("install-person", config, "--config", config)
    assert contents(home) == before

    for tables, advice in [
        (chair_tables(session={}), "add person_dir"),
        ({"session": {"person_dir": "rider"}}, "take one of the two out"),
        (chair_tables(session={"person_dir": "missing/rider"}), "start the service once"),
        (chair_tables(session={"person_dir": str(folder)}), "a folder of its own"),
    ]:
        assert advice in intentd.fails("install-person", archive, "--config", lab.config(**tables))


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
def test_what_root_installs_belongs_to_the_service(intentd, lab, anna):
    (state := lab.folder / "state").mkdir()
    os.chown(state, NOBODY, NOBODY)
    intentd("install-person", anna[1], "--config", lab.config(**chair_tables(session={"person_dir": "state/rider"})))
    assert [path.stat().st_uid for path in state.rglob("*")] == [NOBODY] * 4
