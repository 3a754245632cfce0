"""A person's data on its way out of a clinic and into another."""

import contextlib
import http.client
import io
import json
import os
import random
import re
import shutil
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import edfio
import numpy as np
import pytest
import pyxdf
from clinic import Clinic, contents, route
from live import EPOC

FIXTURE = Path(__file__).parents[1] / "fixtures/clinic-v1/P01"
LAST_SPRING = 1_775_000_001


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(out := io.BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()


def released(prefix="P01/"):
    return {prefix + name: content for name, content in contents(FIXTURE).items()}


def test_an_archive_arrives_whole_with_its_dates_and_never_over_another_person(lab, clinic, old_folder):
    person = clinic.take_in(old_folder, "Zoë")
    for path in (clinic.dir / person).rglob("*"):
        os.utime(path, (LAST_SPRING, LAST_SPRING))
    archive = clinic.download(route(person) + "/archive")[1]
    assert {entry.date_time[:3] for entry in zipfile.ZipFile(io.BytesIO(archive)).infolist()} == {
        time.localtime(LAST_SPRING)[:3]
    }
    other = Clinic(lab, env={"TZ": "Asia/Tokyo"}, folder="other")
    folder = other.dir / other.call("POST", "/v1/archives", archive)["id"]
    assert contents(folder) == (original := contents(clinic.dir / person))
    assert {(path.stat().st_mtime, path.stat().st_mode & 0o777) for path in folder.rglob("*.*")} == {
        (LAST_SPRING, 0o600)
    }
    assert "already called Zoë" in other.refusal("POST", "/v1/archives", archive)
    assert other.call("POST", "/v1/archives?name=Zo%C3%AB!", archive)["id"] == "Zoë-2"
    assert contents(folder) == original


@pytest.mark.parametrize(
    "files",
    [
        released(),
        released(""),
        released("backup/P01/") | {"__MACOSX/backup/._P01": b"", "backup/P01/.DS_Store": b"", "backup/": b""},
        {name.replace("/", "\\"): content for name, content in released().items()},
    ],
    ids=["as-released", "without-its-folder", "from-a-mac", "from-powershell"],
)
def test_a_folder_that_people_have_zipped_themselves_is_taken_in(clinic, files):
    person = clinic.call("POST", "/v1/archives", zipped(files))["id"]
    assert contents(clinic.dir / person) == contents(FIXTURE)


def test_a_bad_archive_is_refused_and_leaves_nothing(clinic):
    whole = zipped(released() | {"P01/recordings/a.xdf": b"signal" * 99}, zipfile.ZIP_STORED)
    link = zipfile.ZipInfo("P01/models")
    link.create_system, link.external_attr = 3, 0o120777 << 16
    many = released() | {f"P01/{number}": b"" for number in range(50_001)}
    cases = [
        (b"", "damaged"),
        (whole[:-30], "damaged"),
        (whole.replace(b"signalsignal", b"signalsignaL", 1), "damaged"),
        (zipped(released() | {"P01/person.json": b"{"}), "person.json cannot be read"),
        (zipped({"notes.txt": b""}), "holds no person"),
        (zipped(many, zipfile.ZIP_STORED), "too large"),
    ]
    strays = ["P01/../../stray", str(clinic.lab.folder / "stray"), "P01\\..\\..\\stray", "C:/stray", "P02/stray", link]
    cases += [(zipped(released() | {stray: b".."}), "outside the person's folder") for stray in strays]
    for archive, complaint in cases:
        assert complaint in clinic.refusal("POST", "/v1/archives", archive)
    with contextlib.closing(http.client.HTTPConnection(clinic.daemon.url.removeprefix("http://"))) as connection:
        connection.request("POST", "/v1/archives", headers={"Content-Length": str(17 << 30)})
        assert "too large" in json.load(connection.getresponse())["error"]
    assert [path.name for path in clinic.dir.iterdir() if path.is_dir()] == []
    assert not list(clinic.lab.folder.rglob("stray"))


def test_a_crash_at_any_moment_of_the_new_steps_loses_nothing(clinic, old_folder):
    shutil.copytree(FIXTURE, clinic.dir / "P01")
    shutil.copytree(old_folder / "recordings", clinic.dir / "P01/recordings")
    archive, original = clinic.download(route("P01") + "/archive")[1], contents(clinic.dir / "P01")
    visit, luck, confirmed = clinic.person("P01")["visits"][0], random.Random(0), set()
    del original["person.json"]

    def work(daemon, turn):
        with contextlib.suppress(OSError, ValueError, http.client.HTTPException):
            for step in range(10_000):
                confirmed.add(daemon.call("POST", f"/v1/archives?name=copy-{turn}-{step}", archive)["id"])
                daemon.call("POST", route("P01") + "/discard", {"visit": visit["id"], "undo": step % 2 == 1})
                daemon.call("PATCH", route("P01"), {"prompts": {"words": {"left": f"links {step}"}}})
                daemon.call("PUT", "/v1/person", {"id": [None, "P01"][step % 2]})

    for turn in range(12):
        with ThreadPoolExecutor() as pool:
            working = pool.submit(work, clinic.daemon, turn)
            time.sleep(luck.uniform(0, 0.5))
            clinic.crash()
        working.result()
        people = clinic.call("GET", "/v1/people")
        ids = {person["id"] for person in people}
        assert confirmed <= ids and not any(one["error"] for one in people)
        assert {path.name for path in clinic.dir.iterdir() if path.is_dir()} == ids
        for person in ids:
            assert original.items() <= contents(clinic.dir / person).items()
            assert clinic.person(person)["visits"] == [visit]
    assert confirmed


def test_an_export_for_research_holds_no_name_and_all_that_research_needs(intentd, lab, clinic, old_folder):
    folder, source = clinic.dir / "theirs", old_folder / "recordings/first.xdf"
    (folder / "recordings").mkdir(parents=True)
    shutil.copy(source, named := folder / "recordings/Wilhelmina-at-home.xdf")
    noise = np.random.default_rng(0).normal(0, 10, (14, 1280))
    signals = [edfio.EdfSignal(row, 128, label=name, physical_dimension="uV") for row, name in zip(noise, EPOC)]
    notes = [edfio.EdfAnnotation(1, None, "WILHELMINA coughed"), edfio.EdfAnnotation(2, 4, "left")]
    edfio.Edf(signals, patient=edfio.Patient(name="Okonkwo"), annotations=notes).write(folder / "billie.edf")
    intentd(
        "train",
        named,
        "--simulated",
        "--note",
        "For Mrs Okonkwo",
        "--labels",
        "left=left,right=Okonkwo,rest=rest",
        "--out",
        folder / "okonkwo.model",
    )
    tasks = {"left": {"kind": "left_hand", "wording": "Minnie's wave"}, "right": {"kind": "right_hand"}}
    person = clinic.add("Wilhelmina Okonkwo", folder="theirs", tasks=tasks)
    clinic.use()
    clinic.choose(person)
    clinic.run_trials("calibration", trials=5, label="billie")
    trained = clinic.train(recordings=[named.name], label="billie")["model"]
    clinic.call("PATCH", route(person), {"name": "Wilhelmina Vandersloot"})

    headers, body = clinic.download(route(person) + "/research")
    (archive := zipfile.ZipFile(io.BytesIO(body))).extractall(lab.folder)
    export, everything = lab.folder / "research", body + str(headers).encode()
    assert not re.findall(b"wilhelmina|minnie|okonkwo|vandersloot|billie|theirs", everything, re.IGNORECASE)
    assert "EEG itself can still identify a person" in (export / "README.txt").read_text()
    assert len([name for name in archive.namelist() if name.endswith(".xdf")]) == 3
    (visit,) = json.loads((export / "results.json").read_text())
    assert (export / "recordings" / visit["results"][0]["recording"]).exists()

    model = export / "models" / visit["results"][1]["model"]
    copy = export / "recordings" / json.loads(model.read_text())["model"]["card"]["recordings"][0]["name"]
    eeg = [next(s for s in pyxdf.load_xdf(file)[0] if s["info"]["type"] == ["EEG"]) for file in (source, copy)]
    assert np.array_equal(eeg[0]["time_series"], eeg[1]["time_series"])
    decoded = [intentd("decode", "--model", path, source) for path in (model, folder / "models" / trained)]
    assert decoded[0] == decoded[1]
    assert "Does this model work?" in model.with_suffix(".model.html").read_text()
