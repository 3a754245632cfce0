"""The clinic's chair: choosing it, keeping its bridge running, and the test with the wheels off the ground."""

import contextlib
import os
import signal
import ssl
import time
from pathlib import Path

import pytest
from arduino import OK, STOP
from chair import ZERO_WITHIN_S, Port, arm, chair_is, holding, resting_daemon, ros_subscriber
from clinic import Clinic
from live import wait_for
from test_doors import TOKENS, token_files


def serial(port, **more):
    return {"kind": "serial", "port": str(port.path)} | more


def bridges_of(daemon):
    """The processes that a clinic has started."""
    children = []
    for thread in Path(f"/proc/{daemon.process.pid}/task").iterdir():
        with contextlib.suppress(OSError):  # It has just ended.
            children += map(int, (thread / "children").read_text().split())
    return children


def has_ended(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except OSError:
        return True


def start_test(daemon, direction):
    """Call it while the key is held, whose first report may not have arrived yet."""
    request = ("POST", "/v1/chair/test", {"direction": direction})
    wait_for(lambda: daemon.request(*request)[0] == 200, lambda: daemon.request(*request), patience=5)


def test_only_a_listed_port_and_sound_limits_are_accepted(intentd, lab, port):
    clinic, absent = Clinic(lab, chair={"ports": [str(port.path), str(lab.folder / "absent")]}), lab.folder / "absent"
    listed = {one["path"]: one["problem"] for one in clinic.call("GET", "/v1/chairs")["ports"]}
    assert listed[str(port.path)] is None and "not plugged in" in listed[str(absent)]
    for body, advice in [
        (serial(port) | {"port": port.device}, "choose one from the list"),
        (serial(port, max_linear=101), "0 to 100"),
        (serial(port, baud=9600), "not valid"),
    ]:
        assert advice in clinic.refusal("PUT", "/v1/chair", body)
    assert chair_is(clinic, "none")["chair"]["choice"] is None and not port.rows
    clinic.call("PUT", "/v1/chair", {"kind": "serial", "port": str(absent)})
    chair_is(clinic, "lost", "plug the board in")
    Port(absent)
    chair_is(clinic, "connected")
    assert "take the [chair] table out" in intentd.fails("check", "--config", lab.config(chair={}))
    assert "Only a clinic" in lab.daemon().request("PUT", "/v1/chair", serial(port))[1]["error"]


def test_the_bridge_is_restarted_remembered_and_never_outlives_the_clinic(lab, port):
    clinic = Clinic(lab)
    clinic.flags = ["--chair-port", port.path]
    clinic.crash()
    choice = clinic.call("PUT", "/v1/chair", serial(port, max_linear=20))["chair"]["choice"]
    assert choice == serial(port, max_linear=20, max_angular=30)
    for fault in (signal.SIGKILL, signal.SIGSTOP):
        chair_is(clinic, "connected")
        (bridge,) = bridges_of(clinic.daemon)
        assert "--live-only" in Path(f"/proc/{bridge}/cmdline").read_text()
        os.kill(bridge, fault)
        chair_is(clinic, "lost")
        wait_for(lambda bridge=bridge: has_ended(bridge))
    for ending in (signal.SIGKILL, signal.SIGTERM):
        assert chair_is(clinic, "connected")["chair"]["choice"] == choice
        (bridge,) = bridges_of(clinic.daemon)
        with holding(clinic.daemon):
            start_test(clinic.daemon, "forward")
            port.until([20, 0])
            start = time.monotonic()
            clinic.daemon.process.send_signal(ending)
            wait_for(lambda bridge=bridge: has_ended(bridge), patience=5)
        assert port.stopped_after(start) < ZERO_WITHIN_S
        clinic.crash()
    chair_is(clinic, "connected")
    chair = clinic.call("DELETE", "/v1/chair")["chair"]
    assert (chair["state"], chair["choice"], bridges_of(clinic.daemon)) == ("none", None, [])
    clinic.crash()
    chair_is(clinic, "none")


def test_a_remembered_port_that_is_no_longer_listed_is_left_alone(lab, port):
    clinic = Clinic(lab, chair={"ports": [str(port.path)]})
    by_hand = port.bridge(lab, clinic.daemon)
    chair_is(clinic, "connected")
    clinic.call("PUT", "/v1/chair", serial(port))
    chair_is(clinic, "connected", "Another bridge")
    by_hand.kill()
    clinic.flags = []
    clinic.crash()
    chair_is(clinic, "lost", "not among the serial ports")
    time.sleep(0.5)
    start = time.monotonic()
    time.sleep(1.5)
    assert not port.since(start)


@pytest.mark.parametrize("tokens", [["control"], ["control", "watch"]])
def test_the_bridge_gets_in_with_tokens_and_tls(lab, port, tokens):
    lab.certificate()
    server = {key: name for key, name in token_files(lab).items() if name in tokens}
    server |= {"tls_certificate": "cert.pem", "tls_key": "key.pem"}
    config = lab.config(source=None, model=None, server=server, chair={"ports": [str(port.path)]})
    daemon = lab.start("clinic", "--dir", lab.folder / "clinic", "--config", config)
    daemon.tls, daemon.token = ssl.create_default_context(cafile=lab.folder / "cert.pem"), TOKENS["watch"]
    assert daemon.request("GET", "/v1/chairs")[0] in (401, 403)
    daemon.token = TOKENS["control"]
    daemon.call("PUT", "/v1/chair", serial(port))
    chair_is(daemon, "connected")


def test_each_direction_is_one_bounded_move_with_no_model_and_only_bridges_hear_of_it(lab, port):
    clinic = Clinic(lab, chair={"ports": [str(port.path)]})
    daemon, forward = clinic.daemon, {"direction": "forward"}
    clinic.use()
    clinic.choose(clinic.add("P01"))
    assert "No chair" in clinic.refusal("POST", "/v1/chair/test", forward)
    clinic.call("PUT", "/v1/chair", serial(port, max_angular=40))
    chair_is(clinic, "connected", "The simulator cannot move it")
    assert "The stop is on" in clinic.refusal("POST", "/v1/chair/test", forward)
    clinic.call("POST", "/v1/resume")
    assert "attendant's key" in clinic.refusal("POST", "/v1/chair/test", forward)
    assert "not valid" in clinic.refusal("POST", "/v1/chair/test", {"direction": "break"})
    reader = daemon.subscribe("/v1/motion")
    for direction, speeds in {"forward": [30, 0], "back": [-15, 0], "left": [0, 40], "right": [0, -40]}.items():
        with holding(daemon) as key:
            start_test(daemon, direction)
            began = port.until(speeds)["at"]
            assert clinic.status()["chair"]["testing"] == direction
            assert "under way" in clinic.refusal("POST", "/v1/chair/test", forward)
            assert 1.5 < port.until([0, 0])["at"] - began < 2 + ZERO_WITHIN_S
        clinic.call("PUT", "/v1/hold", {"key": key, "held": False})
    assert {message["phase"] for message in reader.messages} == {"disarmed"}


def test_the_boards_button_makes_a_routine_stop_a_real_one(lab, port):
    clinic = Clinic(lab)
    clinic.use()
    assert clinic.choose(clinic.add("P01"))["stop_is_routine"]
    port.answer = STOP
    port.bridge(lab, clinic.daemon)
    assert clinic.until(lambda status: not status["stop_is_routine"], 30)["stopped"]


def test_each_stop_ends_a_test_move_and_an_armed_pilot_allows_none(lab, port):
    daemon = resting_daemon(lab)
    port.bridge(lab, daemon, "--live-only")
    chair_is(daemon, "connected")
    stops = {
        "letting go": lambda key: daemon.call("PUT", "/v1/hold", {"key": key, "held": False}),
        "stop": lambda _: daemon.call("POST", "/v1/stop"),
        "disarm": lambda _: daemon.call("POST", "/v1/disarm"),
        "the board's button": lambda _: setattr(port, "answer", STOP),
    }
    for name, stop in stops.items():
        with holding(daemon) as key:
            start_test(daemon, "left")
            port.until([0, 30])
            assert "test move" in daemon.request("POST", "/v1/arm")[1]["error"]
            start = time.monotonic()
            stop(key)
            wait_for(lambda: not daemon.status()["chair"]["testing"])
            port.answer = OK
            wait_for(lambda: daemon.request("POST", "/v1/resume")[0] == 200)
            assert daemon.request("POST", "/v1/chair/test", {"direction": "left"})[0] == 409
            time.sleep(0.3)
        print(f"{name}: zero after {(delay := port.stopped_after(start)):.3f} s")
        assert delay < ZERO_WITHIN_S, name
    arm(daemon)
    with holding(daemon, turns_only=True):
        time.sleep(0.2)
        assert "Disarm it first" in daemon.request("POST", "/v1/chair/test", {"direction": "left"})[1]["error"]


def test_a_robot_is_connected_by_its_topic(lab, computers):
    chair, robot = computers
    with chair:
        clinic = Clinic(lab)
        assert clinic.call("GET", "/v1/chairs")["ros2"]
        for wrong, advice in [
            ({"topic": "a b"}, "no ROS topic name"),
            ({"max_linear": 3.5}, "0 to 3"),
            ({"stamped": False, "zero_stamp": True}, "choose one"),
        ]:
            assert advice in clinic.refusal("PUT", "/v1/chair", {"kind": "ros2"} | wrong)
        clinic.call("PUT", "/v1/chair", {"kind": "ros2", "topic": "/base/go"})
        chair_is(clinic, "connecting", "Nothing subscribes to /base/go")
        with robot:
            _, dds = ros_subscriber(lab, "/base/go", "Twist", 0)
        chair_is(clinic, "connecting", "takes Twist, not TwistStamped")
        clinic.call("PUT", "/v1/chair", {"kind": "ros2", "topic": "/base/go", "stamped": False, "max_linear": 0.1})
        chair_is(clinic, "connected")
        with holding(clinic.daemon):
            start_test(clinic.daemon, "back")
            dds.until([-0.05, 0])
