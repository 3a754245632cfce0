#!/usr/bin/env python3
"""Follows raw decisions, and fails safe: `controller.py [ws://127.0.0.1:7878/v1/decisions]`. Needs `websockets`.

Replace `drive` with your game or cursor; for wheels, start from `motion.py`.
Set INTENTD_TOKEN if the server asks for one.
"""

import json
import os
import sys
import time

from websockets.exceptions import WebSocketException
from websockets.sync.client import connect

# Longer than evidence takes to build, so that imagery which went on through an interruption is not taken for new.
REST_S = 2


def drive(action: str) -> None:
    """`action` is left, right, rest (the person asks for nothing) or stop (nobody knows what they want).

    Both rest and stop mean stand still.
    """
    print(action, flush=True)


class Gate:
    """Once steering has been interrupted, lets no command through until the person has rested."""

    def __init__(self) -> None:
        self.has_steered = False
        self.is_open = True
        self.resting_since: float | None = None

    def interrupt(self) -> str:
        self.is_open, self.resting_since = not self.has_steered, None
        return "stop"

    def admit(self, command: str) -> str:
        self.has_steered = True
        if command != "rest":
            self.resting_since = None
        elif self.resting_since is None:
            self.resting_since = time.monotonic()
        elif time.monotonic() - self.resting_since >= REST_S:
            self.is_open = True
        return command if self.is_open else "stop"


def follow(url: str, gate: Gate) -> None:
    """Obeys decisions until the newest runs out or the connection fails."""
    headers = {"Authorization": f"Bearer {os.environ.get('INTENTD_TOKEN', '')}"}
    with connect(url, additional_headers=headers, open_timeout=1, close_timeout=0, proxy=None) as socket:
        deadline = time.monotonic() + 2
        while True:
            message = json.loads(socket.recv(timeout=max(0, deadline - time.monotonic())))
            # Past the deadline, whatever is waiting in the socket is old too.
            if time.monotonic() > deadline:
                raise TimeoutError("valid_ms ran out")
            if message.get("type") == "decision":
                deadline = time.monotonic() + message["valid_ms"] / 1000
                drive(gate.admit(message["command"]) if message["state"] == "active" else gate.interrupt())


if __name__ == "__main__":
    gate = Gate()
    while True:
        try:
            follow(sys.argv[1] if len(sys.argv) > 1 else "ws://127.0.0.1:7878/v1/decisions", gate)
        except (OSError, WebSocketException, ValueError, KeyError) as error:
            print(f"No valid decision: {error}", file=sys.stderr)
        finally:
            drive(gate.interrupt())
        time.sleep(0.5)
