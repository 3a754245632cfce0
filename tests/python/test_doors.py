"""Who gets in. Every server here is the test's own, on loopback."""

import itertools
import socket
import ssl
from urllib.parse import urlsplit

import jsonschema
import openapi_spec_validator
import pytest
from live import wait_for
from websockets.exceptions import InvalidStatus

TOKENS = {"control": "c" * 24, "watch": "w" * 24}


def token_files(lab):
    for right, token in TOKENS.items():
        (lab.folder / right).write_text(token + "\n")
    return {f"{right}_token_file": right for right in TOKENS}


def refusal(subscribe):
    with pytest.raises(InvalidStatus) as refused:
        subscribe()
    return refused.value.response.status_code


def test_another_address_needs_a_good_token(intentd, lab):
    server = {"listen": "0.0.0.0:7878"}
    assert "control_token_file" in intentd.fails("check", "--config", lab.config(server=server))
    (lab.folder / "short").write_text("1234")
    assert "at least 16" in intentd.fails(
        "check", "--config", lab.config(server=server | {"control_token_file": "short"})
    )


def test_every_documented_route_checks_its_right(lab):
    daemon = lab.daemon(server=token_files(lab))
    for path, operations in daemon.call("GET", "/v1/openapi.json")["paths"].items():
        for method in map(str.upper, operations):
            statuses = [
                daemon.request(method, path.replace("{name}", "x.model"), headers={"Authorization": f"Bearer {token}"})[
                    0
                ]
                for token in ("x" * 24, TOKENS["watch"], TOKENS["control"])
            ]
            refused = [status for status in statuses if status in (401, 403)]
            may_watch = method == "GET" and not path.startswith(
                ("/v1/people", "/v1/folders", "/v1/chairs", "/v1/tablet")
            )
            assert refused == ([] if path == "/healthz" else [401] if may_watch else [401, 403]), (method, path)
    assert refusal(daemon.subscribe) == 401
    daemon.subscribe(f"/v1/decisions?token={TOKENS['watch']}").until(type="decision")


def test_other_web_pages_can_neither_read_nor_resume(lab):
    daemon = lab.daemon(server={"allowed_origins": ["https://chair.example"], "allowed_hosts": ["ward.example"]})
    daemon.call("POST", "/v1/stop")
    for origin in ("https://other.example", "null", "http://127.0.0.1:1", "https://chair.example"):
        assert daemon.request("POST", "/v1/resume", headers={"Origin": origin})[0] == 403
    for host in ("other.example", "localhost.other.example", "other.example@localhost"):
        assert daemon.request("GET", "/v1/status", headers={"Host": host})[0] == 403
    assert refusal(lambda: daemon.subscribe("/v1/stream", origin="https://other.example")) == 403
    daemon.subscribe(origin="https://chair.example").until(state="paused")
    assert daemon.request("GET", "/v1/status", headers={"Host": "ward.example:80"})[1]["stopped"]
    assert daemon.request("POST", "/v1/resume", headers={"Origin": daemon.url})[0] == 200


def test_tls(lab):
    lab.certificate()
    daemon = lab.daemon(server={"tls_certificate": "cert.pem", "tls_key": "key.pem"})
    daemon.tls = ssl.create_default_context(cafile=lab.folder / "cert.pem")
    assert daemon.url.startswith("https://") and daemon.status()["type"] == "status"
    subscriber = daemon.subscribe(ssl=daemon.tls)
    subscriber.until(type="decision")
    assert subscriber.socket.socket.version() == "TLSv1.3"
    assert not subscriber.socket.socket.session.has_ticket, "a ticket now and then hangs this very client"


def test_paths_cannot_leave_their_folders(intentd, lab):
    daemon = lab.daemon(recording={"dir": "recordings"})
    intentd("simulate", lab.folder / "outside.xdf", "--trials", 1)
    (lab.folder / "recordings/link.xdf").symlink_to(lab.folder / "outside.xdf")
    for name in ("../outside.xdf", str(lab.folder / "outside.xdf"), "link.xdf"):
        assert daemon.request("POST", "/v1/training", {"recordings": [name]})[0] == 400
    assert daemon.request("PUT", "/v1/model", {"name": "../anna.model"})[0] == 400
    assert daemon.request("GET", "/v1/models/..%2Fanna.model/report")[0] == 400


def test_connections_and_messages_are_bounded_and_stop_still_works(lab):
    daemon = lab.daemon(server={"max_subscribers": 2})
    polite, talkative = daemon.subscribe(), daemon.subscribe()
    assert refusal(daemon.subscribe) == 503
    talkative.socket.send("x" * 5000)
    wait_for(lambda: daemon.status()["subscribers"] == 1)
    assert daemon.request("POST", "/v1/training", b" " * 66_000)[0] == 413
    idle = [socket.create_connection(("127.0.0.1", urlsplit(daemon.url).port), timeout=30) for _ in range(300)]
    assert daemon.call("POST", "/v1/stop")["stopped"] and idle[0].recv(1) == b""
    polite.until(state="paused")


def test_a_subscriber_that_does_not_read_is_dropped_and_delays_nobody(lab, simulated):
    daemon = lab.listener(engine={"hop": 8})
    stalled = socket.socket()
    stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
    stalled.connect(("127.0.0.1", urlsplit(daemon.url).port))
    stalled.sendall(
        b"GET /v1/decisions HTTP/1.1\r\nHost: localhost\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
        b"Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n"
    )
    subscriber = daemon.subscribe()
    lab.outlet(simulated[128][1], speed=4)
    wait_for(lambda: "intentd_dropped_subscribers_total 1" in daemon.call("GET", "/metrics"))
    times = [message["t"] for message in subscriber.messages if message["p"]]
    assert len(times) > 100 and max(later - earlier for earlier, later in itertools.pairwise(times)) < 2


def test_the_openapi_description_is_valid_and_true(lab):
    daemon = lab.daemon(recording={"dir": "recordings"})
    document = daemon.call("GET", "/v1/openapi.json")
    openapi_spec_validator.validate(document)

    def check(path, code, value):
        schema = document["paths"][path]["get"]["responses"][code]["content"]["application/json"]["schema"]
        jsonschema.validate(value, schema | {"components": document["components"]})

    for path in ("/v1/status", "/v1/recordings", "/v1/models", "/healthz"):
        check(path, "200", daemon.call("GET", path))
    stream = daemon.subscribe("/v1/stream")
    heard = stream.until(type="samples") + stream.until(type="decision", state="active")
    messages = {message["type"]: message for message in heard}
    assert len(messages) == 3
    for message in messages.values():
        check("/v1/stream", "101", message)
