"""A clinic's week in Chromium, in real time: two simulated people, a restart, a return visit and a deletion."""

import re
import subprocess
import zipfile

from browser import violations
from clinic import STRONG
from playwright.sync_api import expect

FIRST, SECOND = "P01 <b>Zoë</b>", "متدرب ٢ 训练"
TRAINING = {"timeout": 240_000}


def start_clinic(lab, address="127.0.0.1:0"):
    return lab.start(
        "clinic", "--no-browser", "--dir", lab.folder / "clinic", "--listen", address, stdout=subprocess.DEVNULL
    )


def choose_simulator(console, head, seed=1):
    steady = {"effect": STRONG, "seed": seed}
    console.page.route(
        "**/v1/source", lambda way: way.continue_(post_data=way.request.post_data_json | steady), times=1
    )
    expect(console.heading).to_have_text("Choose a headset")
    if not console("#simulate-person").is_visible():
        console.press("Rehearse a difficult day")
    console.type("Which simulated head", head)
    expect(console.control(re.compile("Use this: .*imulat"))).to_be_visible()
    console.look("headset")
    console.press(re.compile("Use this: .*imulat"))


def add_person(console, name):
    expect(console.heading).to_have_text("Who is here today?")
    console.type("Name or code", name)
    console.press("Add, and start the visit")
    expect(console("#visit-person")).to_have_text(name)
    expect(console.heading).to_have_text("Seat the electrodes")
    expect(console("#electrodes [data-tone=good]")).to_have_count(14)
    console.look("contact")
    console.press("Next: Calibrate")


def calibrate(console, cues):
    console.time_the_cues(cues, imagery=4, pause=2)
    console.look("calibrate")
    console.press("Start calibration")
    expect(console("#cue")).to_be_visible()
    expect(console("#whose-name")).to_be_visible()
    console.sit_through_cues()
    expect(console.outcome).to_contain_text("Calibration finished")
    expect(console.outcome.locator("h2")).to_be_focused()
    console.look("calibrated")


def train(console, recommended):
    console.press("Go on to training")
    console.press("Start training")
    expect(console.outcome).to_contain_text("Recommended", **TRAINING)
    expect(console.outcome).to_contain_text(re.compile(recommended))
    expect(console.outcome.locator("h2")).to_be_focused()
    assert sorted(console("#comparison h3").all_inner_texts()) == ["Face switch", "Imagery switch", "Steering"]
    expect(console("#comparison .model").first).to_contain_text("Use the recommended control")
    for control in ("Steering", "Imagery switch", "Face switch"):
        assert console.page.get_by_role("button", name=re.compile(f"^Use.*: {control}")).count() <= 1
    console.look("comparison")


def give_feedback(console, use):
    console.press(use)
    expect(console.heading).to_have_text("Train with feedback")
    expect(console.heading).to_be_focused()
    # A command takes over 2 s to begin, so short cues can all be missed.
    console.time_the_cues(2, imagery=6, pause=2)
    console.look("feedback")
    console.press("Start feedback")
    console.sit_through_cues(until=console("#cue-bar[data-reached]"))
    console.look("feedback-bar")
    console.sit_through_cues()
    expect(console.outcome).to_contain_text(re.compile(r"Score: \d+ out of 100.*best so far.*[1-9] of \d attempts"))
    expect(console.outcome.locator("h2")).to_be_focused()
    expect(console.state).to_contain_text("Holding still")
    expect(console("[data-tone=bad]:visible")).to_have_count(0)
    console.look("feedback-given")


def drive_the_course(console, name):
    console.press("Next: Practice")
    console.look("practice")
    console.press("start the course")
    expect(console("#practice-rider")).to_have_attribute("data-look", "moving", timeout=60_000)
    console.look(name)
    expect(console.outcome).to_contain_text("Finished in", timeout=240_000)
    expect(console.outcome.locator("h2")).to_be_focused()
    console.look("practised")


def read_the_report(console):
    page = console.page
    console.press("Read the report: Steering")
    expect(page.frame_locator("#report").locator("header")).to_contain_text(FIRST)
    console.look("report")
    page.keyboard.press("End")
    expect(page.frame_locator("#report").locator("footer")).to_be_in_viewport()
    with page.expect_download() as download:
        console.press("Download")
    saved = page.context.new_page()
    saved.set_content(download.value.path().read_text())
    assert FIRST in saved.inner_text("header") and not violations(saved)
    saved.close()
    console.press(re.compile(r"\bBack\b"))


def test_two_people_a_restart_a_return_visit_and_a_deletion(lab, console):
    daemon, page = start_clinic(lab), console.page
    page.goto(daemon.url)

    # The first person steers by imagining either hand.
    choose_simulator(console, head=1)
    expect(console("#people-none")).to_contain_text("Nobody yet")
    console.look("nobody")
    add_person(console, FIRST)
    calibrate(console, cues=10)
    cues = {(cue["words"], cue["tone"], cue["width"], cue["height"]) for cue in console.heard() if cue["tone"] < 800}
    assert len(cues) == 3 and len({cue[1:] for cue in cues}) == 1, "rest must be cued just like the two tasks"
    # On so few trials, one false command can put the switch ahead.
    train(console, "Steering|Imagery switch")
    read_the_report(console)
    give_feedback(console, re.compile("^Use.*: Steering"))
    drive_the_course(console, "course-steering")

    # The second has another head, and only a face gesture. Nothing of the first one's is left on the page.
    console.press("Headset")
    choose_simulator(console, head=2, seed=2)
    console.press("Person")
    add_person(console, SECOND)
    assert daemon.status()["model"] is None
    expect(console.outcome).to_have_count(0)
    console.choose("For left", "None")
    console.choose("For right", "None")
    console.choose("Face gesture", "Eyebrows")
    calibrate(console, cues=8)
    train(console, "Face switch")
    expect(console("#models .model")).to_have_count(0)
    give_feedback(console, "Use the recommended control")
    drive_the_course(console, "course-scanning")
    expect(console.state).to_contain_text("reads muscles and skin, not the brain")

    # Another day: the daemon is killed, and the first person's electrodes sit differently.
    daemon.process.kill()
    expect(console.state).to_contain_text("Not connected")
    daemon = start_clinic(lab, daemon.url.removeprefix("http://"))
    expect(console.heading).to_have_text("Who is here today?")
    expect(console("#people b")).to_have_text([FIRST, SECOND])
    console.look("people")
    console.press("Headset")
    console.tick("The electrodes sit differently today")
    # Unseeded, the gains are new each time, and a few draws rightly fail the check.
    choose_simulator(console, head=1, seed=18)
    console.press(f"Start a visit: {FIRST}")
    console.press("Resume")
    expect(console.state).to_contain_text("Waiting for today's check")
    console.press("Drive")
    expect(console("#arm")).to_be_disabled()
    console.look("drive-before-the-check")
    console.press("Go to Today's check")
    console.time_the_cues(3, imagery=4, pause=2)
    console.look("check")
    console.press("Start today's check")
    expect(console("#cue")).to_be_visible()
    console.sit_through_cues()
    expect(console.outcome).to_contain_text("Steering works today", **TRAINING)
    is_fit = "Fit to drive today" in console.outcome.inner_text()
    expect(console("#check-figures")).to_contain_text("of 6 attempts worked")
    console.look("checked")
    console.press("Resume")
    console.press("Drive")
    expect(console("#arm")).to_be_enabled(enabled=is_fit)

    console.press("Progress and files")
    expect(console.heading).to_have_text(f"Progress of {FIRST}")
    hits, course = console("#charts .plot").first, console("#charts .plot").last
    expect(hits.locator(".visit")).to_contain_text(["Visit 1", "Visit 2"])
    marks = ["Training test, visit 1", "Training test, visit 2", "Today's check, visit 2", "Feedback, visit 1"]
    expect(hits.locator(".mark")).to_contain_text(marks)
    expect(course.locator(".mark")).to_contain_text(["Short course, visit 1"])
    console.look("progress")
    with page.expect_download() as download:
        console.press("Download the archive")
    assert {".xdf", ".model"} <= {name[name.rfind(".") :] for name in zipfile.ZipFile(download.value.path()).namelist()}

    console.press("Person")
    console.press(f"Progress: {SECOND}")
    expect(console("#charts .visit")).to_have_count(3)
    console.type("To confirm", "someone else")
    console.press("Delete for good")
    expect(console("#problem")).to_be_visible()
    console.look("deletion-refused")
    console.type("To confirm", SECOND)
    console.press("Delete for good")
    expect(console("#people b")).to_have_text([FIRST])
    kept = daemon.call("GET", "/v1/people")
    assert [path.name for path in (lab.folder / "clinic").iterdir() if path.is_dir()] == [kept[0]["id"]]
