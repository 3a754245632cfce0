"""From an empty folder to a moving chair, in Chromium, with no file edited."""

import re
import threading
import time

from arduino import OK, STOP
from chair import Port
from clinic import Clinic
from live import EPOC
from playwright.sync_api import expect
from test_lsl import inlet


class Wearer:
    """A simulated person behind an LSL stream, who makes the gesture on cue and for the option that they want."""

    def __init__(self, lab, clinic):
        self.head = lab.daemon(model=None, lsl={"prefix": lab.name, "publish": False, "publish_eeg": True})
        self.head.call("PUT", "/v1/simulator", {"intent": "rest"})
        self.wish, self.done = None, threading.Event()
        threading.Thread(target=self._relay, args=(lab,), daemon=True).start()
        threading.Thread(target=self._follow, args=(clinic.screen.messages,), daemon=True).start()

    def _relay(self, lab):
        """intentd does not offer its own streams as headsets."""
        outlet = lab.publish(f"{lab.name}-headset", "EEG", 128, "double64", EPOC, lab.name)
        signal = inlet(f"{lab.name}-eeg")
        assert signal.info().get_channel_labels() == EPOC
        while not self.done.wait(0.01):
            samples, stamps = signal.pull_chunk()
            if samples:
                outlet.push_chunk(samples, stamps)

    def _follow(self, messages):
        read, asked = 0, {}
        while not self.done.wait(0.02):
            news, read = messages[read : (end := len(messages))], end
            for message in news:
                cue = message.get("calibration") or {}
                calls = message.get("asking") == "wake" or (message.get("asking") and message["option"] == self.wish)
                question = cue["step"] if cue.get("cue") == "switch" else calls and message["asking"]
                before, asked[message["type"]] = asked.get(message["type"]), question
                if question and question != before:
                    time.sleep(0.3)
                    self.head.call("POST", "/v1/simulator/gesture")


def press_stop(port):
    port.answer = STOP
    time.sleep(0.5)
    port.answer = OK


def resume(console):
    console.press("Resume")
    expect(console.control("Resume")).to_be_hidden()


def try_the_wheels(console, port):
    keyboard = console.page.keyboard
    console.tick("Nobody is in the chair")
    resume(console)
    expect(console("#test-key button")).to_be_enabled()
    limit, start = console.field("Forward, in per cent"), time.monotonic()
    keyboard.press("ArrowUp", delay=600)
    assert float(limit.input_value()) > 20 and not any(any(row["speeds"]) for row in port.since(start))
    console.field("Nobody is in the chair")
    directions = [([20, 0], None), ([-10, 0], None), ([0, 30], None), ([0, -30], None)]
    stops = [lambda: keyboard.up("ArrowUp"), lambda: keyboard.press("Escape"), lambda: press_stop(port), port.unplug]
    for step, (speeds, stop) in enumerate(directions + [([20, 0], stop) for stop in stops]):
        expect(console("#test-key button")).to_be_enabled()
        expect(console("#test-yes")).to_be_disabled()
        keyboard.down("ArrowUp")
        port.until(speeds)
        expect(console("#test-no")).to_be_enabled()
        expect(console("#test-yes")).to_be_enabled(enabled=step != 5)
        if stop:
            stop()
        if port.is_plugged:
            port.until([0, 0])
        keyboard.up("ArrowUp")
        if step == 0:
            console.look("chair-test")
        if step in (5, 6):
            expect(console.state).to_contain_text("Stopped")
        console.press("Yes")
        if step in (5, 6):
            resume(console)
    expect(console("#test-verdict")).to_contain_text("every stop worked")
    expect(console("#chair-state")).to_have_text("No chair")
    port.plug()


def test_from_an_empty_folder_to_a_moving_chair_and_a_tablet(lab, console):
    port, clinic, page = Port(lab.folder / "port"), Clinic(lab), console.page
    clinic.flags = ["--chair-port", port.path]
    clinic.crash()
    wearer = Wearer(lab, clinic)
    page.goto(clinic.daemon.url)
    console.press(re.compile(f"Use this: {lab.name}-headset"))
    console.type("Name or code", "Jürgen")
    console.press("Add, and start the visit")
    console.press("Next: Calibrate")
    for label, task in {"For left": "None", "For right": "None", "Face gesture": "Eyebrows"}.items():
        console.choose(label, task)
    console.press("Start calibration")
    expect(console("#cue")).to_be_visible()
    console.sit_through_cues()
    console.press("Go on to training")
    console.press("Start training")
    expect(console("#comparison .model").first).to_contain_text("Fit to drive", timeout=240_000)
    console.press("Use the recommended control")
    expect(console.heading).to_have_text("Train with feedback")

    console.press("Pace and words")
    console.type("Time to answer", 1.2)
    console.press("Keep this pace")
    expect(console("#pace-warning")).to_contain_text("Train it again")
    console.look("settings")
    console.type("Time to answer", 2)
    for place, option in {"First": "Back", "Second": "Help", "Fourth": "Forward", "Fifth": "Left"}.items():
        console.choose(re.compile(f"^{place}"), option)
    console.press("Keep this pace")
    expect(console("#pace-warning")).to_be_hidden()
    for usual, own in {
        "“Back”": "Zurück",
        "“Raise": "Brauen <hoch>",
        "“Sure?”": "Sicher?",
        "Their language": "de",
    }.items():
        console.type(usual, own)
    console.tick("Speak cues")
    console.press("Keep these words")
    expect(console("#words-kept")).to_contain_text("Kept")

    console.press("Drive")
    expect(console("#drive-chair")).to_contain_text("No chair")
    console.press("Connect a chair")
    console.choose("Connect through", console("#chair-way option").filter(has_text=str(port.path)).inner_text())
    console.type("Forward, in per cent", 20)
    console.press(re.compile("^Connect$"))
    expect(console("#chair-sentence")).to_contain_text("Chair connected")
    try_the_wheels(console, port)
    console.press("Back to Drive")
    expect(console("#drive-chair")).to_contain_text("Chair connected")

    console.choose("The network", "This computer only")
    console.press("Pair a tablet")
    expect(console("#tablet-qr svg")).to_be_visible()
    console.look("pairing")
    tablet = console.another()
    tablet.page.goto(console("#tablet-url").inner_text())
    expect(console("#tablet-state")).to_contain_text("A tablet is the rider's screen")
    console.press("Arm")
    expect(tablet.state).to_have_text("Armed")

    def ride(wish, until):
        """A busy machine can disarm, or let the key lapse. An attendant arms again, and presses anew at each offer."""
        wearer.wish, deadline = wish, time.monotonic() + 180
        while not until():
            pilot = clinic.status()["pilot"]
            assert time.monotonic() < deadline, pilot
            if pilot["phase"] == "disarmed":
                clinic.daemon.request("POST", "/v1/arm")
            elif pilot["asking"] == "offer":
                page.keyboard.up("ArrowUp")
                page.keyboard.down("ArrowUp")
            page.wait_for_timeout(200)
        wearer.wish = None
        page.keyboard.up("ArrowUp")

    ride(None, until=lambda: re.search("Zurück.*Brauen <hoch>", tablet("#rider").text_content()))
    for screen in (console, tablet):
        expect(screen("#chair-state")).to_have_text("Chair connected")
    tablet.look("tablet", focused=False)
    tablet.page.mouse.click(5, 300)
    expect(tablet("#touch")).to_be_hidden()
    console.heard()
    ride("back", until=lambda: [-10, 0] in [row["speeds"] for row in port.since(time.monotonic() - 1)])
    ride("help", until=console("#help").is_visible)
    expect(console("#help")).to_contain_text("is calling for help")
    expect(tablet("#help")).to_be_visible()
    console.look("help")
    assert {1100, 1320} <= {sound.get("tone") for sound in console.heard()}
    assert {"spoken": "Sicher?", "lang": "de"} in tablet.heard()
    console.press("I am with them")
    expect(tablet("#help")).to_be_hidden()

    motions = clinic.daemon.subscribe("/v1/motion")
    ride(None, until=lambda: clinic.status()["pilot"]["asking"])
    tablet.page.close()
    motions.skip()
    motions.until(5, reason=lambda reason: "screen" in (reason or ""))
    page.wait_for_timeout(8000)
    assert {(motion["phase"], motion["asking"]) for motion in motions.messages[motions.cursor :]} == {
        ("choosing", None)
    }
    wearer.done.set()
