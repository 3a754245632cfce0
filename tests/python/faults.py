"""Every fault of the daemon's side, each in the middle of a move, as DDS and a serial line see it."""

import signal
import time

import pandas as pd
from chair import ZERO_WITHIN_S, arm, chair_is, holding, serial_bridge
from live import EPOC, wait_for


def go_through_faults(intentd, lab, dds):
    """Call it on the chair's computer. Returns the serial line's far end, and how many moves there were."""
    intentd("simulate", lab.folder / "rest.csv", "--effect", 0, "--trials", 6)
    rest = pd.read_csv(lab.folder / "rest.csv", usecols=EPOC)[EPOC].to_numpy()
    tables = {"pilot": {"hold_s": 60}, "server": {"listen": "127.0.0.1:7878"}}
    outlet, daemon = lab.outlet(rest), lab.listener(**tables)
    _, serial = serial_bridge(lab, daemon.url, "--live-only")
    lab.spawn(lab.binary, "bridge", "ros2", "--live-only")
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
        chair_is(daemon, "connected")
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
    return serial, len(faults)
