#!/usr/bin/env python3
"""A bridge of your own: `motion.py [ws://127.0.0.1:7878/v1/motion]`. Needs `websockets`.

Replace `set_speeds` with your motors, which need a watchdog of their own in case this program hangs.
Set INTENTD_TOKEN if the server asks for one.
"""

import json
import os
import sys
import time

from websockets.exceptions import WebSocketException
from websockets.sync.client import connect

MAX_LINEAR, MAX_ANGULAR = 0.2, 0.4


def set_speeds(linear: float, angular: float) -> None:
    """In metres and radians a second. Positive is forward, and left."""
    print(f"{linear:+.2f} {angular:+.2f}", flush=True)


def follow(url: str) -> None:
    """Obeys the motion until the newest message runs out or the connection fails."""
    token = {"Authorization": f"Bearer {os.environ.get('INTENTD_TOKEN', '')}"}
    # Saying that it is a bridge has the pilot disarm whenever this program comes or goes.
    url += ("&" if "?" in url else "?") + "bridge=unconfirmed"
    with connect(url, additional_headers=token, open_timeout=1, close_timeout=0, proxy=None) as socket:
        expires, has_stood = time.monotonic() + 0.25, False
        while (text := socket.recv(timeout=max(0, expires - time.monotonic()))) and time.monotonic() < expires:
            motion = json.loads(text)
            if motion.get("type") != "motion":
                continue
            expires = time.monotonic() + motion["valid_ms"] / 1000
            # A move that was under way before this connection was broken off for a reason, and must not go on.
            has_stood = has_stood or motion["phase"] != "moving"
            if has_stood:
                set_speeds(MAX_LINEAR * motion["linear"], MAX_ANGULAR * motion["angular"])


if __name__ == "__main__":
    while True:
        try:
            follow(sys.argv[1] if len(sys.argv) > 1 else "ws://127.0.0.1:7878/v1/motion")
        except (OSError, WebSocketException, ValueError, KeyError, TypeError) as error:
            print(f"No valid motion: {error}", file=sys.stderr)
        finally:
            set_speeds(0, 0)
        time.sleep(0.25)
