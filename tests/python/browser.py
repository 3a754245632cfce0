"""The console in headless Chromium, worked by keyboard alone. INTENTD_SCREENSHOTS names a folder for its pictures."""

import contextlib
import os
import re
import shutil
import signal
import time
from pathlib import Path

import pytest
from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=30_000)

AXE = Path(__file__).parents[2] / "node_modules/axe-core/axe.min.js"
SIZES = {"tablet": {"width": 768, "height": 1024}, "desktop": {"width": 1280, "height": 800}}
JARGON = re.compile(r"railed|riemann|Batres|configured|(?<!\S)--[a-z]|undefined|\bnull\b|\bNaN\b")
VIOLATIONS = """async () => (await axe.run({iframes: false, preload: false, resultTypes: ["violations"]})).violations
    .flatMap(({id, nodes}) => nodes.map(({html, failureSummary}) => `${id}: ${html} ${failureSummary}`))"""
# Keeps what the page sounds and says, which a headless browser cannot play.
EARS = """
window.heard = [];
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function () {
    const {width, height} = document.querySelector("#cue-sign svg")?.getBoundingClientRect() ?? {};
    heard.push({words: document.querySelector("#cue-words")?.textContent, tone: this.frequency.value, width, height});
    start.call(this);
};
speechSynthesis.speak = ({text, lang}) => heard.push({spoken: text, lang});
"""


@contextlib.contextmanager
def chromium():
    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    if not path:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        console = Console(playwright.chromium.launch(executable_path=path, args=["--disable-quic"]), problems := [])
        yield console
        assert not problems


class Console:
    def __init__(self, browser, problems, **options):
        self.page = page = browser.new_context(**options).new_page()
        self.problems = problems
        page.set_viewport_size(SIZES["desktop"])
        page.add_init_script(EARS)
        page.on("pageerror", lambda error: problems.append(error.stack))
        page.on("console", lambda message: "Content Security Policy" in message.text and problems.append(message.text))
        page.on("request", lambda request: "//127.0.0.1:" in request.url or problems.append(request.url))
        self.state, self.heading = page.locator("#state"), page.locator("h1:visible")
        self.outcome = page.locator(".outcome:visible")

    def another(self):
        """A second browser, whose user accepts a certificate that it does not know."""
        return Console(self.page.context.browser, self.problems, ignore_https_errors=True)

    def __call__(self, selector):
        return self.page.locator(selector)

    def control(self, name):
        found = self.page.get_by_role("button", name=name).or_(self.page.get_by_role("link", name=name))
        return found.or_(self("summary:visible").filter(has_text=name)).first

    def reach(self, control):
        """Tabs to it, so that it must be in the keyboard's order."""
        expect(control).to_be_visible()
        expect(control).to_be_enabled()
        for _ in range(100):
            way = control.evaluate(
                "to => to === document.activeElement ? 0 : to.compareDocumentPosition(document.activeElement)"
            )
            if not way:
                return
            follows = way & 4
            self.page.keyboard.press("Shift+Tab" if follows else "Tab")
        pytest.fail(f"Tab never reached {control}")

    def press(self, name, key="Enter"):
        self.reach(self.control(name))
        self.page.keyboard.press(key)

    def double_click(self, name, gap_ms=250):
        """Slowly enough for another button to take its place."""
        expect(control := self.control(name)).to_be_enabled()
        control.hover()
        self.page.wait_for_timeout(600)
        for count in (1, 2):
            self.page.mouse.down(click_count=count)
            self.page.mouse.up(click_count=count)
            self.page.wait_for_timeout(gap_ms)

    def field(self, label):
        field = self.page.get_by_label(label).filter(visible=True).first
        self.reach(field)
        return field

    def type(self, label, text):
        self.field(label)
        self.page.keyboard.press("Control+a")
        self.page.keyboard.type(str(text))

    def tick(self, label):
        self.field(label)
        self.page.keyboard.press("Space")

    def choose(self, label, option):
        select = self.field(label)
        self.page.keyboard.press("Home")
        for _ in range(select.locator("option").all_inner_texts().index(option)):
            self.page.keyboard.press("ArrowDown")

    def time_the_cues(self, cues, imagery=3, pause=1):
        if not self.page.get_by_label("Cues for each task").filter(visible=True).count():
            self.press("Change the timing")
        for label, number in {"Cues for each task": cues, "Imagery, in": imagery, "Shortest break": pause}.items():
            self.type(label, number)

    def sit_through_cues(self, until=None):
        """A browser that a busy machine holds up for a second counts as gone, and the cues pause."""
        go_on, deadline = self.page.get_by_role("button", name="Go on", exact=True), time.monotonic() + 600
        until = until or self("main > section:not(#screen-cues, #screen-connecting):visible")
        while not until.count():
            assert time.monotonic() < deadline, self("body").inner_text()
            with contextlib.suppress(PlaywrightTimeout):
                go_on.press("Enter", timeout=200)

    @contextlib.contextmanager
    def renderers(self, number):
        """Sends a signal to the processes that run the pages, and lets them go on afterwards."""
        processes = self.page.context.browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")
        ids = [process["id"] for process in processes["processInfo"] if process["type"] == "renderer"]
        assert ids
        for pid in ids:
            os.kill(pid, number)
        try:
            yield
        finally:
            for pid in ids:
                with contextlib.suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGCONT)

    def heard(self):
        return self.page.evaluate("heard.splice(0)")

    def is_centred(self, selector):
        box, (width, height) = self(selector).bounding_box(), self.page.evaluate("[innerWidth, innerHeight]")
        centre = (box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        return centre == pytest.approx((width / 2, height / 2), abs=2)

    def look(self, name, advanced=False, focused=True):
        """What must hold on every screen."""
        page, folder = self.page, os.environ.get("INTENTD_SCREENSHOTS")
        expect(self.heading).to_have_count(1)
        if focused:
            expect(self(":focus")).to_be_attached()
        assert advanced or not JARGON.search(self("body").inner_text()), self("body").inner_text()
        for size, viewport in SIZES.items():
            page.set_viewport_size(viewport)
            expect(self("#stop")).to_be_in_viewport(ratio=1)
            expect(self.state).to_be_visible()
            assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
            if folder:
                page.screenshot(path=Path(folder) / f"{name}-{size}.png", full_page=True)
        assert not violations(page)


def violations(page):
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE.read_text())
    return page.evaluate(VIOLATIONS)
