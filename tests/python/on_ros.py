"""The ROS 2 bridge against real ROS 2, in network namespaces. `make test-ros` installs each release and runs this."""

import json
import subprocess
import time
from pathlib import Path

import pytest
from chair import ZERO_WITHIN_S, Wheels, arm, chair_is, holding, resting_daemon
from conftest import ROOT
from faults import go_through_faults
from network import listen

VALID_S = 0.25


@pytest.fixture(params=["jazzy", "kilted"])
def node(request, lab):
    """Starts a node of one release."""
    python = ROOT / "target/ros" / request.param / "bin/python"

    def start(*words, env=None):
        env = {"ROS_HOME": str(lab.folder)} | (env or {})
        process = lab.spawn(python, Path(__file__).with_name("ros_node.py"), *words, env=env, stdout=subprocess.PIPE)
        return Wheels(process.stdout, json.loads)

    return start


def bridged(lab, *flags, env=None):
    daemon = resting_daemon(lab)
    lab.spawn(lab.binary, "bridge", "ros2", "--url", daemon.url, *flags, env=env)
    return daemon


def test_every_fault_gives_zero_in_time(intentd, lab, computers, node):
    chair, robot = computers
    with robot:
        base = node("TwistStamped")
    with chair:
        go_through_faults(intentd, lab, base)


@pytest.mark.parametrize("dropout_s", [0.35, 1.5])
def test_no_old_move_is_sent_again_after_a_dropout(lab, computers, node, dropout_s):
    chair, robot = computers
    with robot:
        base = node("TwistStamped")
    with chair:
        daemon = bridged(lab)
        for _ in range(3):
            base.until([0, 0]), chair_is(daemon, "connected")
            arm(daemon)
            with holding(daemon):
                base.until([0.2, 0])
                start = time.monotonic()
                with chair.cut_off(robot):
                    time.sleep(dropout_s)
                back = time.monotonic()
                time.sleep(1.5)
                phase = daemon.status()["pilot"]["phase"]
            oldest = max([row["age"] for row in base.since(start) if any(row["speeds"])], default=0)
            print(f"dropout of {dropout_s} s: the oldest move was {oldest:.3f} s old; {phase}")
            assert oldest < VALID_S
            if dropout_s > 1:
                print(f"zero {(delay := base.stopped_after(back)):.3f} s after the network was back")
                assert phase == "disarmed" and delay < ZERO_WITHIN_S
                assert not any(any(row["speeds"]) for row in base.since(back))
            daemon.call("POST", "/v1/disarm")


def test_a_robot_that_appears_disarms_and_gets_a_zero_stamp(lab, computers, node):
    chair, robot = computers
    with chair:
        daemon = bridged(lab, "--zero-stamp")
        chair_is(daemon, "connecting", "Nothing subscribes")
        arm(daemon)
        with holding(daemon):
            with robot:
                base = node("TwistStamped")
            base.until([0, 0])
            assert chair_is(daemon, "connected")["pilot"]["phase"] == "disarmed"
        assert not any(any(row["speeds"]) for row in base.rows)
        arm(daemon)
        with holding(daemon):
            assert base.until([0.2, 0])["stamp"] == 0


def test_a_best_effort_subscriber_is_driven_unconfirmed(lab, computers, node):
    chair, robot = computers
    with robot:
        base = node("Twist", "best-effort")
    with chair:
        daemon = bridged(lab, "--unstamped")
        base.until([0, 0]), chair_is(daemon, "unconfirmed", "best-effort")
        arm(daemon)
        with holding(daemon):
            assert base.until([0.2, 0])["others"] == [0] * 4


@pytest.mark.parametrize("env", [{"ROS_LOCALHOST_ONLY": "1"}, {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"}], ids=str)
def test_kept_to_this_computer_it_drives_a_node_here_and_sends_nothing_away(lab, computers, node, env):
    chair, robot = computers
    with robot:
        far, packets = node("TwistStamped"), listen("far")
    with chair:
        # Kilted's own nodes no longer heed ROS_LOCALHOST_ONLY.
        near = node("TwistStamped", env={"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"})
        daemon = bridged(lab, env=env)
        near.until([0, 0]), chair_is(daemon, "connected")
        arm(daemon)
        with holding(daemon):
            near.until([0.2, 0])
        time.sleep(4)
    assert not far.rows and not [packet for packet in packets if b"RTPS" in packet]
