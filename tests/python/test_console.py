"""The console under `run` and `demo`: stops, stale signal, bad electrodes, cues, and driving."""

import re
import signal
import subprocess
import time

import pytest
from live import wait_for
from playwright.sync_api import expect


def commanded(console):
    return console("#commands [aria-current]")


def test_commands_show_with_their_thresholds_and_nothing_stale_is_shown(lab, console):
    daemon = lab.daemon()
    console.page.goto(daemon.url)
    expect(console("#steps a")).to_contain_text(["Contact", "Calibrate", "Train", "Feedback", "Practice", "Drive"])
    console.press("Drive")
    for button, command in (("Imagine right", "right"), ("Imagine left", "left")):
        console.press(button)
        expect(commanded(console)).to_have_text(command)
    threshold = f"Threshold at {daemon.status()['model']['threshold']:.0%}"
    expect(console("#evidence").get_by_role("img", name=threshold)).to_have_count(2)
    console.look("drive-without-a-pilot")

    console.page.keyboard.press("Escape")
    expect(console.state).to_contain_text("Stopped")
    expect(commanded(console)).to_have_text("rest")
    console.press("Resume")
    expect(console.heading).to_be_focused()
    expect(commanded(console)).to_have_text("left")

    daemon.process.send_signal(signal.SIGSTOP)
    expect(console.state).to_contain_text("Not connected")
    expect(commanded(console)).to_have_count(0)
    expect(console("#evidence")).not_to_contain_text("%")
    expect(console("#electrodes [data-tone=good]")).to_have_count(0)
    console.look("lost")
    daemon.process.send_signal(signal.SIGCONT)
    expect(commanded(console)).to_have_text("left")


@pytest.mark.parametrize("meanwhile", ["nothing", "reload", "withdraw"])
def test_a_stop_that_failed_is_sent_again_until_it_lands_or_is_withdrawn(lab, console, meanwhile):
    daemon, page = lab.daemon(), console.page
    page.goto(daemon.url)
    expect(console.state).to_contain_text("Active")
    daemon.process.kill()
    expect(console.state).to_contain_text("Not connected")
    console.press("STOP")
    expect(console.state).to_contain_text("STOP not confirmed")
    if meanwhile == "nothing":
        console.look("stop-not-confirmed")
    if meanwhile == "reload":
        page.goto("about:blank")
    if meanwhile == "withdraw":
        console.press("Withdraw the stop")
    daemon = lab.daemon(server={"listen": daemon.url.removeprefix("http://")})
    if meanwhile == "reload":
        page.goto(daemon.url)
    expect(console.state).to_contain_text("Active" if meanwhile == "withdraw" else "Stopped")
    assert daemon.status()["stopped"] == (meanwhile != "withdraw")
    if meanwhile != "withdraw":
        console.press("Resume")
    page.reload()
    expect(console.state).to_contain_text("Active")


def test_a_token_bad_electrodes_and_an_alarm_are_all_shown(lab, console, simulated):
    (lab.folder / "token").write_text("t" * 24)
    daemon = lab.listener(server={"control_token_file": "token"}, recording={"dir": "recordings"})
    eeg = simulated[128][1].copy()
    eeg[:, 4] = 4200
    lab.outlet(eeg)
    console.page.goto(daemon.url)
    console.type("Token", "t" * 24)
    console.look("sign-in")
    console.press("Connect")
    expect(console("#contact-advice")).to_have_text("Wet and reseat T7.")
    expect(console("#electrodes [data-tone=none]")).to_have_count(13)
    next((lab.folder / "recordings").iterdir()).unlink()
    expect(console("#alarms")).to_contain_text("The recording is not being saved")
    console.look("alarm")
    console.press("Next: ")
    console.press("Calibrate")
    expect(console("#calibration-form")).to_contain_text("T7")
    console.press("Start calibration")
    expect(console("#problem")).to_contain_text("T7")
    expect(console("#cue")).to_be_hidden()


def test_a_face_calibration_cues_ordinary_life_and_the_card_says_what_presses_it(lab, intentd, console):
    daemon = lab.start("demo", "--no-model", "--dir", lab.folder, "--listen", "127.0.0.1:0", stdout=subprocess.DEVNULL)
    console.page.goto(daemon.url)
    console.press("Next: Calibrate")
    for field, option in {"For left": "None", "For right": "None", "Face gesture": "Smile"}.items():
        console.choose(field, option)
    expect(console("#instructions")).to_contain_text("not safe for you, just rest")
    expect(console("#calibration-form .length")).to_contain_text("64 cues, about 8 minutes")
    console.time_the_cues(5)
    console.press("Start calibration")
    console.sit_through_cues(until=console("#cue-words").filter(has_text=re.compile("[,:]| a few | once | side")))
    assert daemon.status()["calibration"]["activity"]
    console.look("cue-activity")
    console.press("End early")
    expect(console.outcome).to_contain_text("ended early")

    recordings = next(lab.folder.rglob("*calibration*.xdf")).parent
    intentd("simulate", recordings / "smiles.xdf", "--tasks", "switch", "--gesture", "smile")
    daemon.call("POST", "/v1/training", {"compare": True, "recordings": ["smiles.xdf"]})
    console.press("Train")
    expect(console("#comparison")).to_contain_text("Also pressed by laughing")
    console.press("In ordinary life")
    expect(console("#comparison")).to_contain_text("Raising the eyebrows: no press in 21 seconds")
    console.look("pressed-by-laughing")
    console.press("Try another gesture")
    expect(console("#task-face")).to_be_visible()


def test_a_calibration_tells_its_length_and_what_to_do_and_can_be_paused(lab, console):
    daemon = lab.start("demo", "--no-model", "--dir", lab.folder, "--listen", "127.0.0.1:0", stdout=subprocess.DEVNULL)
    console.page.goto(daemon.url)
    expect(console.state).to_contain_text("There is no model yet")
    console.press("Next: Calibrate")
    length = console("#calibration-form .length")
    console.time_the_cues(5, imagery=4, pause=2)
    expect(length).to_contain_text(re.compile(r"15 cues, about (95|10\d) seconds"))
    console.time_the_cues(5, imagery=2)
    expect(length).to_have_class(re.compile("caution"))
    console.look("timing-refused")

    console.time_the_cues(5)
    console.choose("For left", "My own wording")
    console.type("Your wording for left", "<i>Swim</i>")
    console.press("Advanced")
    console.field("Standard")
    console.page.keyboard.press("ArrowUp")
    expect(console("#instructions")).to_contain_text(re.compile("<i>Swim</i>.*close your eyes"))
    console.look("calibrate-advanced", advanced=True)
    console.press("Start calibration")
    console.sit_through_cues(until=console("#cue-words").filter(has_text="Close your eyes"))
    assert console.is_centred("#cue-sign")
    console.press("Pause")
    expect(console("#cue-words")).to_have_text("Paused")
    console.look("cue-paused")
    console.press("Go on")
    console.sit_through_cues(until=console("#cue-words").filter(has_text=re.compile("Swim|hand|Rest")))
    console.look("cue")
    console.press("End early")
    expect(console.outcome).to_contain_text("ended early")
    expect(console.control("Go on to training")).to_have_count(0)


def test_arming_says_who_listens_and_the_attendants_key_drives_only_while_held(lab, console):
    daemon, keyboard = lab.daemon(pilot={}), console.page.keyboard
    daemon.call("PUT", "/v1/simulator", {"intent": "rest"})
    console.page.goto(f"{daemon.url}/#drive")
    expect(console("#drive-listeners")).to_contain_text("No other program is listening")
    motion = daemon.subscribe("/v1/motion")
    expect(console("#drive-listeners li")).to_have_count(1)
    expect(console.state).to_contain_text("Active")
    console.look("drive")
    console.press("Arm")
    expect(console.state).to_contain_text("Armed")
    expect(console("#rider")).to_contain_text("Ready")
    assert console.is_centred("#rider .sign")
    console.look("rider-steering")

    keyboard.down("ArrowUp")
    expect(console("#rider")).to_contain_text("Going forward")
    motion.until(linear=lambda speed: speed > 0)
    keyboard.up("ArrowUp")
    motion.until(linear=0, patience=5)
    console.press("Disarm")
    motion.until(phase="disarmed")
    expect(console.heading).to_have_text("Drive")


def test_the_riders_view_offers_and_speaks_each_option_until_stop(lab, console):
    daemon = lab.daemon(pilot={}, model={"path": "builtin:demo-face"})
    daemon.call("PUT", "/v1/simulator", {"intent": "rest"})
    console.page.goto(f"{daemon.url}/#drive")
    expect(console.state).to_contain_text("reads muscles and skin")
    console.look("drive-by-face")
    console.press("Arm")
    console.tick("Speak the options")
    spoken = []
    wait_for(
        lambda: spoken.extend(said["spoken"] for said in console.heard()) or "Forward Left Right" in " ".join(spoken)
    )
    expect(console("#rider")).to_have_attribute("data-look", "offer")
    console.look("rider-scanning")
    console.page.keyboard.press("Escape")
    expect(console.state).to_contain_text("Stopped")
    assert daemon.status()["pilot"]["phase"] == "disarmed"


@pytest.mark.parametrize("fate", ["frozen", "killed"])
def test_offers_end_with_the_riders_page(lab, console, fate):
    daemon = lab.daemon(pilot={}, model={"path": "builtin:demo-face"})
    daemon.call("PUT", "/v1/simulator", {"intent": "rest"})
    motions = daemon.subscribe("/v1/motion")
    console.page.goto(f"{daemon.url}/#drive")
    console.press("Arm")
    expect(console("#rider")).to_have_attribute("data-look", "offer")
    with console.renderers(signal.SIGSTOP if fate == "frozen" else signal.SIGKILL):
        motions.skip()
        motions.until(5, reason=lambda reason: "screen" in (reason or ""))
        for _ in range(2):
            daemon.call("POST", "/v1/simulator/gesture")
            time.sleep(2)
        assert {(one["phase"], one["asking"]) for one in motions.messages[motions.cursor :]} == {("choosing", None)}
    if fate == "frozen":
        motions.skip()
        motions.until(asking="offer")


def test_weighed_offers_look_alike_and_the_simulated_person_is_given_what_they_want(intentd, lab, console):
    intentd("simulate", lab.folder / "imagery.xdf", "--tasks", "left", "--cued-rest")
    intentd("train", lab.folder / "imagery.xdf", "--control", "switch", "--simulated", "--out", lab.folder / "m.model")
    daemon = lab.daemon(pilot={}, model={"path": "m.model"})
    assert daemon.status()["model"]["grade"] == "fit_to_drive"
    console.page.goto(f"{daemon.url}/#practice")
    console.press("start the course")
    rider = console("#practice-rider")
    expect(rider).to_have_attribute("data-look", "offer")
    expect(rider).to_contain_text("Imagine if you want this")
    expect(rider.locator("li")).to_have_count(0)
    expect(rider).to_contain_text("Nearest: ")
    console.look("course-weighing")
    expect(rider).to_contain_text("Going forward", timeout=90_000)


def test_the_demo_shows_a_simulated_person_driving_the_course(lab, console):
    daemon = lab.start("demo", "--dir", lab.folder, "--listen", "127.0.0.1:0", stdout=subprocess.DEVNULL)
    console.page.goto(daemon.url)
    expect(console.heading).to_have_text("Practise on the course", timeout=90_000)
    expect(console("#practice-rider")).to_contain_text("Going forward")
    start = console("#chair").get_attribute("transform")
    expect(console("#chair")).not_to_have_attribute("transform", start)
    console.look("demo")
