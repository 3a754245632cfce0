"""Computers of the test's own: network namespaces that are joined only to each other."""

import contextlib
import ctypes
import json
import os
import socket
import subprocess
import sys
import threading
from pathlib import Path

from live import wait_for

HERE = Path(__file__).parent
CLONE_NEWNET = 0x40000000


def can_make_computers():
    return subprocess.run(["unshare", "--net", "ip", "link"], capture_output=True, check=False).returncode == 0


def enter(namespace):
    if ctypes.CDLL(None, use_errno=True).setns(namespace.fileno(), CLONE_NEWNET):
        raise OSError(ctypes.get_errno(), "setns")


class Computer:
    """Within `with computer:`, the sockets and processes that this thread makes are on it.

    Like clones of one card, all share a host name, a machine id and their files.
    """

    def __init__(self, lab):
        self.lab, self.address = lab, None
        holder = lab.spawn("unshare", "--net", "sh", "-c", "ip link set lo up; echo; exec sleep 900", stdout=-1)
        holder.stdout.readline()
        self.pid = holder.pid

    def __enter__(self):
        self.back = contextlib.ExitStack()
        self.back.callback(enter, self.back.enter_context(open("/proc/thread-self/ns/net")))
        with open(f"/proc/{self.pid}/ns/net") as namespace:
            enter(namespace)

    def __exit__(self, *_):
        self.back.close()

    def run(self, command):
        with self:
            subprocess.run(command.split(), check=True)

    def connect(self, other, round_trip_s=0, gateway=True):
        """One cable between the two. Without a gateway there is no default route, as on a direct cable."""
        if round_trip_s:
            with self:
                self.lab.spawn(sys.executable, HERE / "slow_cable.py", round_trip_s / 2, stdout=-1).stdout.readline()
        else:
            self.run("ip link add name near type veth peer name far")
        self.run(f"ip link set far netns {other.pid}")
        for computer, end, address in ((self, "near", "192.0.2.1"), (other, "far", "192.0.2.2")):
            computer.address = address
            computer.run(f"ip address add {address}/24 dev {end}")
            computer.run(f"ip link set {end} up")
            if gateway:
                computer.run(f"ip route add default dev {end}")

    @contextlib.contextmanager
    def cut_off(self, other):
        """Loses every packet on the cable without either end being told, as a wireless network does."""
        ends = [(self, "near", other), (other, "far", self)]
        for computer, end, peer in ends:
            computer.run(f"ip neighbour replace {peer.address} lladdr 02:00:00:00:00:00 dev {end}")
        yield
        for computer, end, peer in ends:
            computer.run(f"ip neighbour delete {peer.address} dev {end}")

    def program(self, liblsl, *words):
        """One of `stock.py`'s programs, with no LSL config file."""
        with self:
            return Stock(self.lab.spawn(sys.executable, HERE / "stock.py", *words, env=liblsl, stdout=-1))


def listen(interface):
    """A list that grows by each IPv4 packet that arrives on this computer's interface."""
    packets, ear = [], socket.socket(socket.AF_PACKET, socket.SOCK_RAW)
    ear.bind((interface, 0x0800))

    def read():
        with ear, contextlib.suppress(OSError):
            while True:
                packets.append(ear.recv(65536))

    threading.Thread(target=read, daemon=True).start()
    return packets


class Stock:
    def __init__(self, process):
        self.process, self.lines = process, []
        threading.Thread(target=lambda: self.lines.extend(map(json.loads, process.stdout)), daemon=True).start()

    def first(self):
        return wait_for(lambda: self.lines, "a stock LSL program", 60)[0]

    def kill(self):
        self.process.kill()
        self.process.wait()


def liblsl_versions(root):
    """For each liblsl that people have, the environment in which pylsl uses it."""
    return {"1.17": {"PYTHONPATH": os.fspath(root / ".venv/liblsl-1.17")}, "newest": {}}
