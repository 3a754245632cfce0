"""From LSL to Cyclone DDS, a serial line and the Arduino sketch. DDS runs only in network namespaces."""

import contextlib
import json
import signal
import ssl
import struct
import subprocess
import threading
import time

import pytest
from chair import ZERO_WITHIN_S, arm, chair_is, holding, resting_daemon, ros_subscriber, serial_bridge
from faults import go_through_faults
from live import wait_for
from network import listen
from test_doors import TOKENS, token_files
from websockets.exceptions import ConnectionClosed
from websockets.sync.server import serve


def test_every_fault_gives_zero_in_time_and_it_stays_zero(intentd, lab, computers, board):
    chair, robot = computers
    with robot:
        _, dds = ros_subscriber(lab, "/cmd_vel", "TwistStamped", 0)
    with chair:
        serial, moves = go_through_faults(intentd, lab, dds)

    # The sketch understands what the bridge really sent.
    rows = serial.rows[:]
    rows = [row for n, row in enumerate(rows) if any(any(near["speeds"]) for near in rows[max(0, n - 1) : n + 2])]
    changes = board.run([(10 + 5 * n, row["text"]) for n, row in enumerate(rows)], 20 + 5 * len(rows))
    assert [closed for _, closed in changes] == [{"forward"}, set()] * moves


def test_a_turn_goes_out_as_a_twist_and_a_frozen_subscriber_delays_no_other(lab, computers):
    chair, robot = computers
    with robot:
        (sleeper, slept), (_, dds) = (ros_subscriber(lab, "/chair/twist", "Twist", 7) for _ in range(2))
    with chair:
        daemon = resting_daemon(lab)
        flags = ["--url", daemon.url, "--topic", "/chair/twist", "--unstamped", "--max-angular", 0.25]
        bridge = lab.spawn(lab.binary, "bridge", "ros2", *flags, env={"ROS_DOMAIN_ID": "7"})
        slept.until([0, 0]), dds.until([0, 0]), chair_is(daemon, "connected")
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


def test_a_dropout_resends_no_old_move_and_disarms(lab, computers):
    chair, robot = computers
    with robot:
        (_, dds), packets = ros_subscriber(lab, "/cmd_vel", "TwistStamped", 0), listen("far")
    with chair:
        daemon = resting_daemon(lab)
        lab.spawn(lab.binary, "bridge", "ros2", "--url", daemon.url, "--zero-stamp")
        dds.until([0, 0]), chair_is(daemon, "connected")
        arm(daemon)
        with holding(daemon):
            assert dds.until([0.2, 0])["age"] == pytest.approx(time.time(), abs=60)
            with chair.cut_off(robot):
                assert chair_is(daemon, "lost", "stopped answering")["pilot"]["phase"] == "disarmed"
                time.sleep(1)
                before = len(packets)
            dds.until([0, 0]), chair_is(daemon, "connected")
            time.sleep(1)
    # On the wire, since Cyclone itself drops what is too old.
    forward = struct.pack("<d", 0.2)
    assert any(forward in packet for packet in packets[:before])
    assert not any(forward in packet for packet in packets[before:])
    # What is sent on this topic is reported to crash Humble's nodes.
    assert any(b"rt/cmd_vel" in packet for packet in packets)
    assert not any(b"ros_discovery_info" in packet for packet in packets)


def test_the_discovery_range_is_obeyed_or_refused(lab, computers):
    chair, robot = computers
    with robot:
        packets = listen("far")
    with chair:
        daemon = resting_daemon(lab)
        words = [lab.binary, "bridge", "ros2", "--url", daemon.url]
        off = lab.spawn(*words, env={"ROS_AUTOMATIC_DISCOVERY_RANGE": "OFF"}, stderr=subprocess.PIPE, text=True)
        assert "use LOCALHOST or SUBNET" in off.communicate(timeout=30)[1] and off.returncode == 1
        lab.spawn(*words, env={"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"})
        lab.spawn(*words, env={"ROS_LOCALHOST_ONLY": "1"})
        wait_for(lambda: daemon.status()["listeners"]["motion"] == 2)
        time.sleep(2)
        assert not any(b"RTPS" in packet for packet in packets)
        lab.spawn(*words)
        wait_for(lambda: any(b"RTPS" in packet for packet in packets))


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
        assert chair_is(daemon, "lost", "does not answer")["pilot"]["phase"] == "disarmed"
        start = time.monotonic()
        bridge.send_signal(signal.SIGCONT)
        chair_is(daemon, "unconfirmed")
        time.sleep(0.5)
        assert {tuple(row["speeds"]) for row in serial.since(start)} == {(0, 0)}
    arm(daemon)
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
