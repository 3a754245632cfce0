"""A clinician's session in headless Chromium. Set INTENTD_SCREENSHOTS to a folder to keep a picture of each screen."""

import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=30_000)


@pytest.fixture
def page():
    browser = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    if not browser:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=browser, args=["--disable-quic"]).new_page()
        page.set_viewport_size({"width": 1280, "height": 800})
        problems = []
        page.on("pageerror", lambda error: problems.append(error))
        page.on("console", lambda message: "Content Security Policy" in message.text and problems.append(message.text))
        page.on("request", lambda request: "//127.0.0.1:" in request.url or problems.append(request.url))
        yield page
        assert not problems


def look(page, name, **options):
    expect(page.locator("#stop")).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    if folder := os.environ.get("INTENTD_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{name}.png", **options)


def press(page, name):
    """By keyboard, as every control must work."""
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.press("Enter")


def commanded(page):
    return page.locator("#commands [aria-current]")


def test_from_no_model_to_steering(lab, page):
    daemon = lab.start("demo", "--no-model", "--dir", lab.folder, "--listen", "127.0.0.1:0", stdout=subprocess.DEVNULL)
    page.goto(daemon.url)
    state = page.locator("#state")
    expect(state).to_contain_text("There is no model yet")
    expect(page.locator("#electrodes [data-tone=good]")).to_have_count(14)
    page.wait_for_timeout(4000)
    look(page, "contact")

    press(page, "Calibrate")
    page.get_by_label("Name for the recording").fill("<i>Zoë</i>")
    page.get_by_text("Change the timing").click()
    for label, value in {"Cues a side": "9", "Imagery, s": "4", "Shortest rest, s": "3"}.items():
        page.get_by_label(label).fill(value)
    look(page, "calibrate")
    press(page, "Start calibration")
    expect(page.locator("#cue-words")).to_have_text(re.compile("hand"))
    sign, (width, height) = page.locator("#cue-sign").bounding_box(), page.evaluate("[innerWidth, innerHeight]")
    assert (sign["x"] + sign["width"] / 2, sign["y"] + sign["height"] / 2) == pytest.approx(
        (width / 2, height / 2), abs=2
    )
    look(page, "cue")
    press(page, "Pause")
    expect(page.locator("#cue-words")).to_contain_text("Paused")
    look(page, "cue-paused")
    press(page, "Go on")
    # A browser that a busy machine holds up for a second counts as gone, and the calibration pauses.
    outcome, go_on = page.locator("#calibration-outcome:visible"), page.get_by_role("button", name="Go on")
    for _ in range(1200):
        page.wait_for_timeout(500)
        if go_on.is_visible():
            go_on.press("Enter")
        elif outcome.count():
            break
    expect(outcome).to_contain_text("finished, after 18 of 18")

    expect(state).to_contain_text("There is no model yet")
    subscriber = daemon.subscribe()
    press(page, "Go on to training")
    expect(page.locator("#recordings :checked")).to_have_count(1)
    page.locator("#training-start").press("Enter")
    expect(page.locator("#models")).to_contain_text("Beat chance", timeout=120_000)
    expect(page.frame_locator("#report").locator("svg").first).to_be_visible()
    assert {message["state"] for message in subscriber.messages} <= {"unproven"}, "training disturbed the stream"
    subscriber.socket.close()
    look(page, "train")
    press(page, "Read the report")
    page.wait_for_timeout(500)
    look(page, "report")

    press(page, "Use this model")
    expect(state).to_contain_text("Active")
    for button, command in (("Imagine right", "Right"), ("Rest", "Rest"), ("Imagine left", "Left")):
        press(page, button)
        expect(commanded(page)).to_contain_text(command)
    page.wait_for_timeout(1500)
    look(page, "drive")

    page.keyboard.press("Escape")
    expect(state).to_contain_text("Stopped")
    expect(commanded(page)).to_contain_text("Rest")
    look(page, "stopped")
    press(page, "Resume")
    expect(commanded(page)).to_contain_text("Left")

    press(page, "Practice")
    press(page, "Start the course")
    expect(page.locator("#score-hits")).to_have_text("3", timeout=90_000)
    expect(page.locator("#score-wrong")).to_have_text("0")
    page.wait_for_timeout(2000)
    look(page, "practice")


def test_nothing_stale_is_shown_once_the_daemon_is_lost(lab, page):
    daemon = lab.daemon()
    daemon.steering()
    page.set_viewport_size({"width": 768, "height": 1024})
    page.goto(f"{daemon.url}/#drive")
    expect(commanded(page)).to_contain_text("Left")
    look(page, "tablet")
    daemon.process.send_signal(signal.SIGSTOP)
    expect(page.locator("#state")).to_contain_text("Not connected")
    expect(commanded(page)).to_have_count(0)
    expect(page.locator("#probability")).not_to_contain_text("%")
    expect(page.locator("#electrodes [data-tone=good]")).to_have_count(0)
    look(page, "lost")
    daemon.process.send_signal(signal.SIGCONT)
    expect(commanded(page)).to_contain_text("Left")


def test_a_token_bad_electrodes_and_an_alarm_are_all_shown(lab, page, simulated):
    (lab.folder / "token").write_text("t" * 24)
    daemon = lab.listener(server={"control_token_file": "token"}, recording={"dir": "recordings"})
    eeg = simulated[128][1].copy()
    eeg[:, 4] = 4200
    lab.outlet(eeg)
    page.goto(daemon.url)
    page.get_by_label("Token").fill("t" * 24)
    look(page, "sign-in")
    press(page, "Connect")
    expect(page.locator("#contact-advice")).to_have_text("Wet and reseat T7.")
    next((lab.folder / "recordings").iterdir()).unlink()
    expect(page.locator("#alarms")).to_contain_text("The recording is not being saved")
    look(page, "alarm")
