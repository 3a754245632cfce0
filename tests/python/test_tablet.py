"""What a paired tablet can and cannot reach."""

import copy
import hashlib
import socket
import ssl
from urllib.parse import urlsplit

import pytest
from browser import Console, chromium
from clinic import route
from live import wait_for
from playwright.sync_api import expect


def invite(clinic):
    """The tablet's door, and the code."""
    invitation = clinic.call("POST", "/v1/tablet", {"address": "127.0.0.1"})
    url, door = urlsplit(invitation["url"]), copy.copy(clinic.daemon)
    certificate = ssl.get_server_certificate((url.hostname, url.port))
    assert hashlib.sha256(ssl.PEM_cert_to_DER_cert(certificate)).hexdigest() == invitation["fingerprint"]
    door.url, door.tls = f"https://{url.netloc}", ssl.create_default_context(cadata=certificate)
    return door, url.fragment


def is_closed(door):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", urlsplit(door.url).port)) != 0


def test_a_tablet_can_see_its_offers_and_stop_and_nothing_else(clinic):
    clinic.add("Someone else")
    clinic.choose(person := clinic.add("P01"))
    assert clinic.status()["tablet"] == "off"
    assert "choose one from the list" in clinic.refusal("POST", "/v1/tablet", {"address": "127.0.0.9"})
    door, code = invite(clinic)
    assert code not in str(clinic.status())
    for token in ("", code):
        assert door.request("POST", f"/v1/stop?token={token}")[0] == 401
    token = door.call("POST", "/v1/pair", {"code": code})["token"]
    assert door.request("POST", "/v1/pair", {"code": code})[0] == 401

    paths = clinic.call("GET", "/v1/openapi.json")["paths"]
    routes = {(method.upper(), path.replace("{id}", person)) for path in paths for method in paths[path]}
    allowed = {("GET", "/v1/status"), ("GET", "/v1/stream"), ("PUT", "/v1/lease"), ("POST", "/v1/stop")}
    assert ("GET", route(person)) in routes and allowed < routes
    for method, path in routes - allowed:
        assert door.request(method, f"{path}?token={token}")[0] in (403, 405), (method, path)
    shown = door.call("GET", f"/v1/status?token={token}")
    assert shown["rider"]["name"] == "P01" and str(clinic.dir) not in str(shown) and "signal" not in shown
    clinic.call("POST", "/v1/resume")
    assert door.call("POST", f"/v1/stop?token={token}") == {} and clinic.status()["stopped"]


def test_a_code_can_be_withdrawn_and_its_port_closes(clinic):
    door, _ = invite(clinic)
    assert clinic.status()["tablet"] == "waiting"
    assert clinic.call("DELETE", "/v1/tablet")["tablet"] == "off"
    wait_for(lambda: is_closed(door))


@pytest.fixture
def tablet():
    with chromium() as console:
        yield Console(console.page.context.browser, console.problems, ignore_https_errors=True, has_touch=True)


def pair(daemon, page):
    url = daemon.call("POST", "/v1/tablet", {"address": "127.0.0.1"})["url"]
    page.goto(url)
    wait_for(lambda: page.wait_for_timeout(50) or daemon.status()["tablet"] == "showing")
    return url


def test_any_touch_on_stop_stops_at_once(lab, tablet):
    daemon, page = lab.daemon(pilot={}), tablet.page
    pair(daemon, page)
    box, screen = tablet("#stop").bounding_box(), page.context.new_cdp_session(page)
    holding, stopping = {"x": 100, "y": 600, "id": 0}, {"x": box["x"] + 30, "y": box["y"] + 30, "id": 1}
    for fingers in ([holding], [holding, stopping]):
        assert not daemon.status()["stopped"]
        screen.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": fingers})
    expect(tablet.state).to_have_text("Stopped")


def test_a_touch_asks_again_to_stay_awake(lab, tablet):
    daemon, page = lab.daemon(pilot={}), tablet.page
    page.add_init_script("window.asked = 0; WakeLock.prototype.request = async () => { asked++; throw Error(); }")
    pair(daemon, page)
    expect(tablet("#touch")).to_be_visible()
    page.touchscreen.tap(100, 600)
    expect(tablet("#touch")).to_be_hidden()
    assert page.evaluate("asked") == 2


def test_a_tablet_comes_back_with_a_new_code_or_in_a_new_tab(lab, tablet):
    daemon, page = lab.daemon(pilot={}), tablet.page
    pair(daemon, page)
    url = pair(daemon, page)
    page.close()
    wait_for(lambda: daemon.status()["tablet"] == "away")
    (page := page.context.new_page()).goto(url)
    expect(page.locator("#state")).to_have_text("Not armed")
    expect(page.locator("#sign-in")).to_be_hidden()
