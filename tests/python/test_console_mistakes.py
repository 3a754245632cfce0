"""A busy therapist in Chromium: the wrong person, an archive's trip, and double clicks."""

import re

from clinic import STRONG, Clinic, contents
from live import wait_for
from playwright.sync_api import expect

TRAINING = {"timeout": 240_000}


def test_a_visit_with_the_wrong_person_is_undone_and_the_person_moves_to_another_clinic(lab, console, old_folder):
    clinic, page = Clinic(lab), console.page
    folder = clinic.dir / clinic.take_in(old_folder, "Anna")
    before = contents(folder)
    clinic.use(person=1, effect=STRONG, seed=14)
    page.goto(clinic.daemon.url)
    console.press("Start a visit: Anna")
    console.press("Next: Today's check")
    console.time_the_cues(3, imagery=4, pause=2)
    console.press("Start today's check")
    expect(console("#cue")).to_be_visible()
    expect(console("#whose")).to_contain_text("Anna")
    console.look("cue-with-a-name")
    console.sit_through_cues()
    expect(console.outcome).to_contain_text("works today", **TRAINING)
    assert clinic.person("Anna")["model"] != "first.model"

    console.press("Discard visit")
    expect(console.heading).to_have_text("Discard a visit of Anna?")
    console.look("discard")
    console.press("Discard this visit")
    expect(console.heading).to_have_text("Who is here today?")
    console.press("Start a visit: Anna")
    expect(console("#whose")).to_contain_text("Anna")
    assert clinic.status()["model"]["name"] == "first.model"
    assert (folder / "models/first.model").read_bytes() == before["models/first.model"]
    assert list(folder.glob("recordings/*_check.xdf")) and "check" not in str(clinic.call("GET", "/v1/recordings"))
    expect(console.heading).to_have_text("Seat the electrodes")
    console.press("End visit")
    expect(console.heading).to_have_text("Who is here today?")
    console.press("Progress: Anna")
    expect(console("#history caption")).to_contain_text(re.compile("Discarded visit.*Count it again"))
    console.look("progress-discarded")

    with page.expect_download() as download:
        console.press("Download the archive")
    other = Clinic(lab, folder="other")
    other.use()
    page.goto(other.daemon.url)
    (lab.folder / "torn.zip").write_bytes(download.value.path().read_bytes()[:-100])
    for archive, where, words in [
        (lab.folder / "torn.zip", "#problem", "damaged"),
        (download.value.path(), "#archive-state", "is in the list"),
        (download.value.path(), "#problem", "already called Anna"),
    ]:
        console.field("A person's archive").set_input_files(archive)
        console.press("Take in the archive")
        expect(console(where)).to_contain_text(words)
    expect(console("#people b")).to_have_text(["Anna"])
    console.look("archive-refused")
    assert contents(other.dir / "Anna") == contents(folder)


def test_a_slow_answer_takes_neither_the_focus_nor_the_screen(lab, console):
    clinic, page, held = Clinic(lab), console.page, []
    clinic.use()
    person = clinic.add("Anna")
    page.route("**/v1/person", lambda way: held.append((way, way.fetch())))

    def end_visit_and(meanwhile):
        clinic.choose(person)
        page.goto(f"{clinic.daemon.url}/#contact")
        console.press("End visit")
        expect(console.heading).to_have_text("Who is here today?")
        meanwhile()
        wait_for(lambda: page.wait_for_timeout(20) or held)
        way, response = held.pop()
        with page.expect_request_finished(lambda request: request.method == "PUT"):
            way.fulfill(response=response)
        page.wait_for_timeout(500)

    end_visit_and(lambda: console.reach(console.control("Progress: Anna")))
    expect(page).to_have_url(re.compile("#people$"))
    expect(console.control("Progress: Anna")).to_be_focused()
    end_visit_and(lambda: console.press("Progress: Anna"))
    expect(console.heading).to_have_text("Progress of Anna")


def test_a_double_click_does_each_main_thing_once(lab, console):
    clinic = Clinic(lab, pilot={"min_grade": "not_yet"}, engine={"allow_unproven": True})
    page, sent = console.page, []
    page.on("request", lambda request: sent.append(f"{request.method} {request.url.split('/v1/')[-1]}"))
    page.goto(clinic.daemon.url)

    def orders():
        return [one for one in sent if not re.match("GET |.*plan$|PUT lease", one)]

    def once(name, *requests, heading=None):
        expect(console.control(name)).to_be_enabled(**TRAINING)
        sent.clear()
        console.double_click(name)
        wait_for(lambda: page.wait_for_timeout(20) or len(orders()) >= len(requests), orders)
        page.wait_for_timeout(1000)
        assert orders() == list(requests)
        if heading:
            expect(console.heading).to_have_text(heading)

    once(re.compile("Use this: .*imulat"), "PUT source", heading="Who is here today?")
    console.type("Name or code", "P01")
    once("Add, and start the visit", "POST people", "PUT person", heading="Seat the electrodes")
    once("Next: Calibrate", heading="Record a calibration")
    console.time_the_cues(5)
    once("Start calibration", "PATCH people/P01", "POST calibration")
    once("Pause", "POST calibration/pause")
    once("Go on", "POST calibration/resume")
    console.sit_through_cues()
    once("Go on to training", heading="Train, and choose a control")
    once("Start training", "POST training")
    once("Use the recommended control", "PUT model", heading="Train with feedback")
    once("Start feedback", "POST calibration")
    once("End early", "POST calibration/abort")
    once("Next: Practice", heading="Practise on the course")
    once("start the course", "POST resume", "POST course")
    once("End the course", "DELETE course")
    console.press("Drive")
    clinic.call("PUT", "/v1/simulator", {"intent": "rest"})
    once("Arm", "POST arm?lease=true")
    once("Disarm", "POST disarm", heading="Drive")
    console.double_click("STOP")
    expect(console.state).to_have_attribute("data-tone", "bad")
    once("Resume", "POST resume")
    once("Discard visit", heading="Discard a visit of P01?")
    once("Keep it", heading="Drive")
    once("End visit", "PUT person", heading="Who is here today?")
    once("Start a visit: P01", "PUT person", heading="Seat the electrodes")
    once("Discard visit")
    once("Discard this visit", "POST people/P01/discard", heading="Who is here today?")
