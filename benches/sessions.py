"""Measures a running daemon, fed by pylsl and read by a WebSocket client, all on loopback."""

import contextlib
import json
import os
import re
import socket
import struct
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pylsl
from peers import EPOC
from websockets.sync.client import ClientConnection, connect

ROOT = Path(__file__).parents[1]
BINARY = os.environ.get("INTENTD_BIN", ROOT / "target/release/intentd")
os.environ["LSLAPICFG"] = str(ROOT / "tests/python/lsl_api.cfg")
RATE, HOP = 128, 64
UPGRADE = (
    b"GET /v1/decisions HTTP/1.1\r\nHost: localhost\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
    b"Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n"
)
SO_TIMESTAMPNS = 35
TIMESPEC = struct.Struct("ll")


class StampedSocket(socket.socket):
    """Asks the kernel when what it reads arrived, which leaves out the time that Python takes to wake."""

    arrived = 0.0

    def __init__(self, port: int) -> None:
        super().__init__()
        self.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
        self.connect(("127.0.0.1", port))

    def recv(self, size: int, flags: int = 0, /) -> bytes:
        data, notes, *_ = self.recvmsg(size, socket.CMSG_SPACE(TIMESPEC.size), flags)
        for *_, stamp in notes:
            seconds, nanoseconds = TIMESPEC.unpack(stamp)
            self.arrived = seconds + nanoseconds / 1e9
        return data


@dataclass
class Session:
    pid: int
    port: int
    outlet: pylsl.StreamOutlet
    signal: np.ndarray
    start: float
    sent: int = 0

    def push(self, count: int) -> float:
        """Pushes the next samples, stamped by their count, and returns the Unix time just before."""
        rows = self.signal.take(range(self.sent, self.sent + count), 0, mode="wrap").astype("float32")
        self.sent += count
        began = time.time()
        self.outlet.push_chunk(rows, self.start + self.sent / RATE)
        return began

    def subscribe(self, wire: socket.socket | None = None) -> ClientConnection:
        return connect(f"ws://127.0.0.1:{self.port}/v1/decisions", sock=wire, proxy=None, compression=None).__enter__()

    def decision(self, client: ClientConnection) -> dict[str, Any]:
        """The one that the last sample pushed has led to."""
        deadline = time.monotonic() + 5
        while time.monotonic() < deadline:
            message: dict[str, Any] = json.loads(client.recv(5))
            if message["t"] >= self.sent / RATE:
                return message
        raise SystemExit("Samples came too late to be decided on. Measure again when the computer is less busy.")

    def status(self, field: str) -> int:
        """Summed over the daemon's threads."""
        texts = [path.read_text() for path in Path(f"/proc/{self.pid}/task").glob("*/status")]
        values = [int(value) for text in texts for value in re.findall(rf"(?m)^{field}:\s+(\d+)", text)]
        return max(values) if field.startswith("Vm") else sum(values)

    def cpu_seconds(self) -> float:
        return (
            sum(int(path.read_text().split()[0]) for path in Path(f"/proc/{self.pid}/task").glob("*/schedstat")) / 1e9
        )


@contextlib.contextmanager
def running(signal: np.ndarray, folder: Path, record: bool) -> Iterator[Session]:
    name = f"bench-{os.getpid()}-{time.monotonic_ns()}"
    config = (
        f'[source]\nkind = "lsl"\nname = "{name}"\n[model]\npath = "default.model"\n[server]\nlisten = "127.0.0.1:0"\n'
    )
    (folder / "bench.toml").write_text(config + ('[recording]\ndir = "."\n' if record else ""))
    info = pylsl.StreamInfo(name, "EEG", len(EPOC), RATE, "float32", name)
    info.set_channel_labels(EPOC)
    with (folder / "log").open("w") as log:
        daemon = subprocess.Popen([BINARY, "run", "--config", folder / "bench.toml"], stderr=log)
    try:
        session = Session(daemon.pid, 0, pylsl.StreamOutlet(info), signal, 0)
        if not session.outlet.wait_for_consumers(20):
            raise SystemExit((folder / "log").read_text())
        session.port = int(re.findall(r"127\.0\.0\.1:(\d+)", (folder / "log").read_text())[0])
        session.start = pylsl.local_clock()
        yield session
    finally:
        daemon.terminate()
        daemon.wait()


def promise(holds: bool, claim: str) -> None:
    print(f"{'Holds' if holds else 'DOES NOT HOLD'}: {claim}.")


def open_raw(port: int) -> socket.socket:
    client = socket.create_connection(("127.0.0.1", port))
    client.sendall(UPGRADE)
    return client


def crowd(port: int) -> None:
    """Ninety-nine clients that read and a hundred that never do, in a process of their own."""
    clients = [open_raw(port) for _ in range(199)]
    print("ready", flush=True)
    while all(client.recv(65536) for client in clients[:99]):
        pass


def time_decisions(session: Session) -> tuple[np.ndarray, float]:
    """For 1000 decisions, the Unix times at which the last sample was pushed, the daemon read it, the decision was in
    the client's socket, and the client had read it. Then the seconds from the last sample to `no_signal`."""
    wire, moments = StampedSocket(session.port), list[list[float]]()
    client = session.subscribe(wire)
    session.start = pylsl.local_clock()
    while len(moments) < 1000:
        session.push(HOP - 1)
        time.sleep(0.04)
        began = session.push(1)
        message = session.decision(client)
        ended = time.time()
        if message["p"]:
            moments.append([began, message["time"] - message["latency_us"] / 1e6, wire.arrived, ended])
        time.sleep(0.01)
    while json.loads(client.recv(5))["state"] != "no_signal":
        pass
    return np.array(moments), time.time() - began


def latency(signal: np.ndarray, folder: Path) -> None:
    print("| Load | Into the daemon, ms | The daemon's share, ms | The client's, ms | In all, ms | `no_signal`, ms |")
    print("|---|--:|--:|--:|--:|--:|")
    shares = []
    for label, loaded in (("One subscriber", False), ("The last of 200, half of which never read; recording", True)):
        with running(signal, folder, record=loaded) as session, contextlib.ExitStack() as stack:
            if loaded:
                others = subprocess.Popen([sys.executable, __file__, str(session.port)], stdout=subprocess.PIPE)
                stack.callback(others.kill)
                assert others.stdout and others.stdout.readline()
            # The last to subscribe is the last to be served.
            moments, silence = time_decisions(session)
        legs = 1000 * np.column_stack([np.diff(moments), moments[:, -1] - moments[:, 0]])
        usual, worst = np.percentile(legs, [50, 99], axis=0)
        cells = " | ".join(f"{p50:.2f} / {p99:.2f}" for p50, p99 in zip(usual, worst))
        print(f"| {label} | {cells} | {1000 * silence:.0f} |", flush=True)
        shares.append(worst[1])
    promise(shares[0] < 1, f"with one subscriber, the daemon's own share is under 1 ms at p99 ({shares[0]:.2f} ms)")


def idle(signal: np.ndarray, folder: Path) -> None:
    with running(signal, folder, record=True) as session, session.subscribe() as client:
        seconds, cpu, wakes = 60, session.cpu_seconds(), session.status("voluntary_ctxt_switches")
        for sample in range(seconds * RATE):
            time.sleep(max(0, session.start + (sample + 1) / RATE - pylsl.local_clock()))
            session.push(1)
            if sample % HOP == HOP - 1:
                client.recv(5)
        share, wakes = (session.cpu_seconds() - cpu) / seconds, session.status("voluntary_ctxt_switches") - wakes
        print("A minute in real time, one sample at a time, recording, one subscriber")
        print(
            f"  {session.status('VmRSS') / 1000:.1f} MB, {share:.2%} of a core, {wakes / seconds:.0f} wake-ups a second"
        )


def soak(signal: np.ndarray, folder: Path) -> None:
    print("24 hours of signal fed fast, recording, one subscriber")
    with running(signal, folder, record=True) as session, session.subscribe() as client:
        # A first sample on time shows that the stamps are on our clock, though the rest run ahead of it.
        session.push(1)
        time.sleep(0.1)
        session.push(HOP - 1)
        for hour in range(1, 25):
            while session.sent < hour * 3600 * RATE:
                session.push(10 * HOP)
                session.decision(client)
            if hour in (1, 2, 6, 12, 18, 24):
                files = len(os.listdir(f"/proc/{session.pid}/fd"))
                print(f"  hour {hour:2}: {session.status('VmRSS') / 1000:.1f} MB, {files} open files", flush=True)


if __name__ == "__main__":
    crowd(int(sys.argv[1]))
