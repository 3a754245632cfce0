#!/usr/bin/env python3
"""A controller that fails safe: `controller.py [ws://127.0.0.1:7878/v1/decisions]`. Needs `websockets`.

Replace `drive` with your motors. Set INTENTD_TOKEN if the server asks for one.
"""

import json
import os
import sys
import time

from websockets.exceptions import WebSocketException
from websockets.sync.client import connect


def drive(action: str) -> None:
    """`action` is left, right, rest (the person asks for nothing) or stop (nobody knows what they want)."""
    print(action, flush=True)


def follow(url: str) -> None:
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
                drive(message["command"] if message["state"] == "active" else "stop")


if __name__ == "__main__":
    while True:
        try:
            follow(sys.argv[1] if len(sys.argv) > 1 else "ws://127.0.0.1:7878/v1/decisions")
        except (OSError, WebSocketException, ValueError, KeyError) as error:
            print(f"No valid decision: {error}", file=sys.stderr)
        finally:
            drive("stop")
        time.sleep(0.5)
