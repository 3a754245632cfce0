"""The form of refusals and of closing, and the OpenAPI description against schemathesis."""

import subprocess
import sys
from pathlib import Path

import pytest
from clinic import Clinic
from live import wait_for

SOCKETS = ["/v1/decisions", "/v1/stream", "/v1/motion"]


def test_every_refusal_is_a_sentence_in_json(lab):
    daemon = lab.daemon()
    cases = [("DELETE", "/v1/status", 405), ("POST", "/", 405), ("GET", "/v1/decisions", 400), ("GET", "/nowhere", 404)]
    for method, path, expected in [*cases, ("GET", "/v1/models/%FF/report", 400)]:
        status, answer = daemon.request(method, path)
        assert status == expected and answer["error"].endswith("."), (path, answer)


@pytest.mark.parametrize("path", SOCKETS)
def test_sockets_close_with_a_code(lab, path):
    daemon = lab.daemon(pilot={})
    talker, listener = daemon.subscribe(path), daemon.subscribe(path)
    talker.socket.send("x" * 5000)
    assert wait_for(lambda: talker.socket.close_code) == 1009
    assert daemon.end() == 0
    assert wait_for(lambda: listener.socket.close_code) == 1001


def test_the_description_holds_under_schemathesis(lab):
    clinic = Clinic(lab)
    clinic.use()
    clinic.choose(clinic.add("P01"))
    # The WebSockets are not plain HTTP, and a search for sources takes seconds.
    # Connecting a chair would start DDS on this computer's network, or write to its serial ports.
    # Schemathesis cannot make a zip file.
    paths = [*SOCKETS, "/v1/sources", "/v1/chair", "/v1/archives"]
    skipped = [word for path in paths for word in ("--exclude-path", path)]
    options = ["--max-examples", "10", "--seed", "1", "--phases", "coverage,fuzzing", "--generation-database", "none"]
    # A request of the right form is still refused when it makes no sense, such as 2 s of imagery.
    options += ["--exclude-checks", "positive_data_acceptance"]
    words = [Path(sys.executable).with_name("schemathesis"), "run", f"{clinic.daemon.url}/v1/openapi.json"]
    done = subprocess.run([*words, *skipped, *options], cwd=lab.folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout[-8000:]
    assert "panicked" not in clinic.daemon.log.read_text()
