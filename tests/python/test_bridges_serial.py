"""What a serial bridge tells the daemon of its board, and what the daemon does about bridges that come and go."""

import contextlib
import json
import subprocess
import threading
import time

import pytest
from arduino import OK, STOP
from chair import ZERO_WITHIN_S, Port, arm, chair_is, holding, resting_daemon
from live import wait_for
from test_doors import TOKENS, token_files
from websockets.exceptions import ConnectionClosed
from websockets.sync.server import serve


def is_disarmed(daemon):
    return daemon.status()["pilot"]["phase"] == "disarmed"


def stands_until_armed_again(daemon, port):
    start = time.monotonic()
    with holding(daemon, again=True):
        time.sleep(1)
    assert is_disarmed(daemon) and {tuple(row["speeds"]) for row in port.since(start)} == {(0, 0)}
    arm(daemon)
    with holding(daemon):
        port.until([30, 0])


def test_a_bridge_that_joins_or_leaves_disarms_and_another_reader_does_not(lab, port):
    daemon = resting_daemon(lab)
    chair_is(daemon, "none")
    arm(daemon)
    reader = daemon.subscribe("/v1/motion")
    reader.socket.send(json.dumps({"type": "bridge", "state": "connected", "stop_button": True}))
    reader.until(phase="choosing")
    reader.socket.close()
    wait_for(lambda: not daemon.status()["listeners"]["motion"])
    assert chair_is(daemon, "none")["pilot"]["phase"] == "choosing"

    bridge = port.bridge(lab, daemon)
    assert "A chair was connected" in chair_is(daemon, "connected", "The simulator can move it")["pilot"]["reason"]
    stands_until_armed_again(daemon, port)
    bridge.kill()
    assert "disconnected" in chair_is(daemon, "lost")["pilot"]["reason"]


@pytest.mark.parametrize(("query", "name"), [("?bridge=unconfirmed", "mine"), ("", "intentd bridge serial /dev/x")])
def test_a_bridge_that_never_reports_counts_by_its_word_or_by_the_first_releases_name(lab, query, name):
    daemon = resting_daemon(lab)
    arm(daemon)
    bridge = daemon.subscribe(f"/v1/motion{query}", user_agent_header=name)
    assert bridge.until(type="motion")[0]["phase"] == "disarmed"
    arm(daemon)
    time.sleep(1.5)
    assert chair_is(daemon, "unconfirmed")["pilot"]["phase"] == "choosing"
    bridge.socket.send('{"stop_button": tr')
    assert wait_for(lambda: bridge.socket.close_code) == 1007
    wait_for(lambda: is_disarmed(daemon))


def test_live_only_refuses_the_simulator(lab, port):
    daemon = resting_daemon(lab)
    port.bridge(lab, daemon, "--live-only")
    chair_is(daemon, "connected", "The simulator cannot move it")
    arm(daemon)
    with holding(daemon):
        wait_for(lambda: daemon.status()["pilot"]["phase"] == "moving")
        time.sleep(0.5)
    assert {tuple(row["speeds"]) for row in port.rows} == {(0, 0)}


def test_a_second_bridge_is_refused_the_port_under_any_name_and_disturbs_nothing(intentd, lab, port):
    daemon = resting_daemon(lab)
    first = port.bridge(lab, daemon)
    chair_is(daemon, "connected")
    arm(daemon)
    assert "Another bridge" in intentd.fails("bridge", "serial", port.device, "--url", daemon.url, "--baud", 9600)
    assert subprocess.check_output(["stty", "-F", port.device, "speed"]) != b"9600\n" and not is_disarmed(daemon)
    first.kill()
    chair_is(daemon, "lost")
    port.bridge(lab, daemon)
    chair_is(daemon, "connected")


@pytest.mark.parametrize(("answer", "state"), [(OK, "connected"), (None, "unconfirmed")])
def test_a_board_that_is_plugged_in_again_is_found_and_stands_until_a_new_arming(lab, answer, state):
    daemon, port = resting_daemon(lab), Port(lab.folder / "port", answer)
    port.bridge(lab, daemon)
    chair_is(daemon, state)
    arm(daemon)
    with holding(daemon):
        port.until([30, 0])
        port.unplug()
        assert chair_is(daemon, "lost")["pilot"]["phase"] == "disarmed"
    arm(daemon)
    port.plug()
    chair_is(daemon, state)
    stands_until_armed_again(daemon, port)


def test_a_board_is_found_by_its_id_when_its_number_changes(lab):
    if subprocess.run(["unshare", "--mount", "true"], capture_output=True, check=False).returncode:
        pytest.skip("making a mount namespace needs root")
    dev = lab.folder / "dev"
    (dev / "serial/by-id").mkdir(parents=True)
    (dev / "pts").mkdir()
    daemon, port = resting_daemon(lab), Port(dev / "serial/by-id/usb-Uno-if00")
    script = f'mount --bind /dev/pts {dev}/pts && mount --rbind {dev} /dev && exec "$@"'
    words = [lab.binary, "bridge", "serial", port.device, "--url", daemon.url]
    lab.spawn("unshare", "--mount", "sh", "-c", script, "sh", *words)
    chair_is(daemon, "connected")
    replugged = Port(lab.folder / "next")
    port.unplug()
    chair_is(daemon, "lost")
    replugged.path.rename(port.path)
    chair_is(daemon, "connected")
    assert replugged.rows and replugged.device != port.device


def test_a_board_that_stops_answering_gets_zero_in_time(lab, port):
    daemon = resting_daemon(lab)
    port.bridge(lab, daemon)
    chair_is(daemon, "connected")
    arm(daemon)
    with holding(daemon):
        port.until([30, 0])
        start, port.answer = time.monotonic(), None
        assert chair_is(daemon, "lost", "stopped answering")["pilot"]["phase"] == "disarmed"
    print(f"silent board: zero after {(delay := port.stopped_after(start)):.3f} s")
    assert delay < ZERO_WITHIN_S
    port.answer = OK
    chair_is(daemon, "connected")
    stands_until_armed_again(daemon, port)


def test_the_boards_button_latches_the_stop_through_a_watch_token(lab, port):
    daemon = lab.daemon(pilot={"hold_s": 60}, server=token_files(lab))
    daemon.token = TOKENS["control"]
    daemon.call("PUT", "/v1/simulator", {"intent": "rest"})
    port.bridge(lab, daemon, "--token-file", lab.folder / "watch")
    chair_is(daemon, "connected")
    arm(daemon)
    with holding(daemon):
        port.until([30, 0])
        start, port.answer = time.monotonic(), STOP
        wait_for(lambda: daemon.status()["stopped"])
        latched = time.monotonic() - start
    assert chair_is(daemon, "connected", "stop button is pressed")["chair"]["stop_button"]
    print(f"stop button: zero after {(delay := port.stopped_after(start)):.3f} s, latched after {latched:.3f} s")
    assert delay < ZERO_WITHIN_S
    assert "Release it first" in daemon.request("POST", "/v1/resume")[1]["error"]
    port.answer = OK
    wait_for(lambda: not daemon.status()["chair"]["stop_button"])
    assert daemon.status()["stopped"] and (lab.folder / "session.toml.stopped").exists()
    daemon.call("POST", "/v1/resume")
    stands_until_armed_again(daemon, port)


def test_with_a_daemon_that_ignores_reports_the_bridge_itself_waits_for_a_new_arming(lab, port):
    phase, reports = "choosing", []

    def talk(socket):
        with contextlib.suppress(ConnectionClosed):
            while True:
                motion = {"v": 1, "type": "motion", "time": time.time(), "linear": 1, "angular": 0, "valid_ms": 250}
                socket.send(json.dumps(motion | {"phase": phase}))
                with contextlib.suppress(TimeoutError):
                    reports.append(json.loads(socket.recv(0.05)))

    # A press that is over before the daemon can be reached is still told.
    port.answer = STOP
    with serve(talk, "127.0.0.1", 0) as server:
        lab.spawn(lab.binary, "bridge", "serial", port.path, "--url", f"127.0.0.1:{server.socket.getsockname()[1]}")
        port.until([0, 0]), port.until([0, 0])
        port.answer = OK
        time.sleep(0.3)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        wait_for(lambda: len(reports) > 2)
        assert [report["stop_button"] for report in reports[:2]] == [True, False]
        phase = "moving"
        time.sleep(0.5)
        assert not any(any(row["speeds"]) for row in port.rows)
        phase, heard = "disarmed", len(reports)
        wait_for(lambda: len(reports) > heard + 3)
        phase = "moving"
        port.until([30, 0])
