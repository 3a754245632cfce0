"""From LSL to Cyclone DDS, a serial line and the Arduino sketch. DDS runs only in network namespaces."""

import contextlib
import json
import signal
import ssl
import subprocess
import threading
import time

import pandas as pd
import pytest
from chair import arm, holding, ros_subscriber, serial_bridge
from live import EPOC, wait_for
from network import Computer, can_make_computers
from test_doors import TOKENS, token_files
from websockets.exceptions import ConnectionClosed
from websockets.sync.server import serve

ZERO_WITHIN_S = 0.4


@pytest.fixture
def computers(intentd, lab):
    """The chair's and the robot's, with a cable between them."""
    if not can_make_computers():
        pytest.skip("network namespaces need root")
    chair, robot = Computer(lab), Computer(lab)
    chair.connect(robot)
    with chair:
        if "built without ROS 2" in intentd.fails("bridge", "ros2", "--topic", "not a name"):
            pytest.skip("this binary was built without the ros2 feature")
    return chair, robot


def resting_daemon(lab, **tables):
    daemon = lab.daemon(pilot={"hold_s": 60}, **tables)
    daemon.call("PUT", "/v1/simulator", {"intent": "rest"})
    return daemon


def test_every_fault_gives_zero_in_time_and_it_stays_zero(intentd, lab, computers, board):
    chair, robot = computers
    intentd("simulate", lab.folder / "rest.csv", "--effect", 0, "--trials", 6)
    rest = pd.read_csv(lab.folder / "rest.csv", usecols=EPOC)[EPOC].to_numpy()
    with robot:
        _, dds = ros_subscriber(lab, "/cmd_vel", "TwistStamped", 0)
    with chair:
        tables = {"pilot": {"hold_s": 60}, "server": {"listen": "127.0.0.1:7878"}}
        outlet, daemon = lab.outlet(rest), lab.listener(**tables)
        _, serial = serial_bridge(lab, daemon.url)
        lab.spawn(lab.binary, "bridge", "ros2")
        first = dds.until([0, 0])
        assert (first["frame"], first["others"]) == ("base_link", [0] * 4) and abs(first["age"]) < 1

        def restart_source():
            nonlocal outlet
            outlet = lab.outlet(rest)

        def restart_daemon():
            nonlocal daemon
            daemon = lab.listener(**tables)

        def send(process, number):
            return lambda: process().send_signal(number)

        source, process = lambda: outlet, lambda: daemon.process
        faults = {
            "source killed": (send(source, signal.SIGKILL), restart_source),
            "source frozen": (send(source, signal.SIGSTOP), send(source, signal.SIGCONT)),
            "daemon killed": (send(process, signal.SIGKILL), restart_daemon),
            "daemon frozen": (send(process, signal.SIGSTOP), send(process, signal.SIGCONT)),
            "stop": (lambda: daemon.call("POST", "/v1/stop"), lambda: daemon.call("POST", "/v1/resume")),
        }
        for name, (fault, recover) in faults.items():
            wait_for(lambda: daemon.status()["listeners"]["motion"] == 2)
            arm(daemon)
            with holding(daemon):
                dds.until([0.2, 0]), serial.until([30, 0])
                start = time.monotonic()
                assert any(dds.rows[-1]["speeds"]) and any(serial.rows[-1]["speeds"])
                fault()
                time.sleep(1)
                recover()
                wait_for(lambda: daemon.status()["state"] == "active")
            with holding(daemon, again=True):
                time.sleep(2.5)
            delays = [wheels.stopped_after(start) for wheels in (dds, serial)]
            print(f"{name}: zero after {delays[0]:.3f} s on DDS, {delays[1]:.3f} s on the serial line")
            pilot = daemon.status()["pilot"]
            assert max(delays) < ZERO_WITHIN_S, name
            assert pilot["on_break"] if "source" in name else pilot["phase"] == "disarmed", (name, pilot)
            daemon.call("POST", "/v1/disarm")

    # The sketch understands what the bridge really sent.
    rows = serial.rows[:]
    rows = [row for n, row in enumerate(rows) if any(any(near["speeds"]) for near in rows[max(0, n - 1) : n + 2])]
    changes = board.run([(10 + 5 * n, row["text"]) for n, row in enumerate(rows)], 20 + 5 * len(rows))
    assert [closed for _, closed in changes] == [{"forward"}, set()] * len(faults)


def test_a_turn_goes_out_as_a_twist_and_a_frozen_subscriber_delays_no_other(lab, computers):
    chair, robot = computers
    with robot:
        (sleeper, slept), (_, dds) = (ros_subscriber(lab, "/chair/twist", "Twist", 7) for _ in range(2))
    with chair:
        daemon = resting_daemon(lab)
        flags = ["--url", daemon.url, "--topic", "/chair/twist", "--unstamped", "--max-angular", 0.25]
        bridge = lab.spawn(lab.binary, "bridge", "ros2", *flags, env={"ROS_DOMAIN_ID": "7"})
        slept.until([0, 0]), dds.until([0, 0])
        arm(daemon)
        with holding(daemon):
            slept.until([0.2, 0])
            sleeper.send_signal(signal.SIGSTOP)
            time.sleep(1)
            daemon.call("PUT", "/v1/simulator", {"intent": "right"})
            dds.until([0, -0.25])
        daemon.call("POST", "/v1/disarm")
        dds.until([0, 0])
        start = time.monotonic()
        sleeper.send_signal(signal.SIGCONT)
        time.sleep(1.5)
        # Cyclone dates a message from when it reads its socket, so what waited there comes through at once.
        caught_up = slept.since(start + ZERO_WITHIN_S)
        assert caught_up and not any(any(row["speeds"]) for row in caught_up)
        daemon.call("PUT", "/v1/simulator", {"intent": "rest"})
        arm(daemon)
        with holding(daemon):
            dds.until([0.2, 0])
            start = time.monotonic()
            bridge.terminate()
            assert bridge.wait(10) == 0 and dds.stopped_after(start) < ZERO_WITHIN_S


def test_a_frozen_bridge_neither_replays_nor_rejoins_the_move(lab):
    daemon = resting_daemon(lab)
    bridge, serial = serial_bridge(lab, daemon.url, "--max-linear", 55)
    wait_for(lambda: daemon.status()["listeners"]["motion"])
    assert "intentd bridge serial /dev/pts/" in daemon.status()["listeners"]["who"][0]["name"]
    arm(daemon)
    with holding(daemon):
        serial.until([55, 0])
        time.sleep(0.02)
        bridge.send_signal(signal.SIGSTOP)
        time.sleep(1)
        start = time.monotonic()
        bridge.send_signal(signal.SIGCONT)
        time.sleep(1.5)
        assert daemon.status()["pilot"]["phase"] == "moving"
        assert {tuple(row["speeds"]) for row in serial.since(start)} == {(0, 0)}
    wait_for(lambda: daemon.status()["pilot"]["phase"] == "choosing")
    with holding(daemon):
        serial.until([55, 0])


@pytest.mark.parametrize("last", ["{", {"linear": 5}, {"time": 0}, {"type": "news"}])
def test_a_bad_or_stale_message_gives_zero(lab, last):
    spoil = threading.Event()

    def talk(socket):
        phases = iter(["choosing"])
        if spoil.is_set():
            return
        with contextlib.suppress(ConnectionClosed):
            while True:
                motion = {"v": 1, "type": "motion", "time": time.time(), "linear": 1, "angular": -1, "valid_ms": 250}
                motion["phase"] = next(phases, "moving")
                if spoil.is_set():
                    socket.send(last if isinstance(last, str) else json.dumps(motion | last))
                else:
                    socket.send(json.dumps(motion))
                time.sleep(0.05)

    with serve(talk, "127.0.0.1", 0) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        _, serial = serial_bridge(lab, f"127.0.0.1:{server.socket.getsockname()[1]}")
        serial.until([30, -30])
        start = time.monotonic()
        spoil.set()
        serial.until([0, 0])
        assert serial.stopped_after(start) < ZERO_WITHIN_S


def test_a_bridge_follows_over_tls_with_the_watch_token_and_names_what_is_missing(lab):
    lab.certificate()
    (lab.folder / "cert.pem").rename(lab.folder / "other.pem")
    lab.certificate()
    daemon = lab.daemon(pilot={}, server=token_files(lab) | {"tls_certificate": "cert.pem", "tls_key": "key.pem"})
    daemon.tls = ssl.create_default_context(cafile=lab.folder / "cert.pem")
    trust, token = ["--certificate", lab.folder / "cert.pem"], ["--token-file", lab.folder / "watch"]
    for flags, advice in [
        (token, "--certificate"),
        (trust, "--token-file"),
        (["--certificate", lab.folder / "other.pem", *token], "not vouched for"),
    ]:
        bridge, _ = serial_bridge(lab, daemon.url, *flags, stderr=subprocess.PIPE, text=True)
        assert advice in bridge.communicate(timeout=30)[1] and bridge.returncode == 1
    serial_bridge(lab, daemon.url, *trust, *token)
    serial_bridge(lab, daemon.url, *trust, env={"INTENTD_TOKEN": TOKENS["watch"]})
    wait_for(lambda: daemon.call("GET", f"/v1/status?token={TOKENS['watch']}")["listeners"]["motion"] == 2)


def test_mistakes_are_named(intentd, lab):
    assert "plug the board in" in intentd.fails("bridge", "serial", lab.folder / "ttyACM9")
    assert "is a serial port" in intentd.fails("bridge", "serial", lab.config())
    assert "follows /v1/motion" in intentd.fails("bridge", "serial", "x", "--url", "ws://127.0.0.1:1/v1/decisions")
    assert "0 to 3" in intentd.fails("bridge", "ros2", "--max-linear", "nan")
    bridge, _ = serial_bridge(lab, lab.daemon().url, stderr=subprocess.PIPE, text=True)
    assert "add a [pilot] table" in bridge.communicate(timeout=30)[1]
