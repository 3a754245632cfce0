"""The ends of a chair: an attendant with a key, and whatever receives the speeds."""

import contextlib
import itertools
import json
import os
import subprocess
import sys
import threading
import time
from pathlib import Path

from arduino import line
from live import wait_for

KEYS = itertools.count(1)


class Wheels:
    """Collects rows with `at`, on the monotonic clock, and `speeds`."""

    def __init__(self, lines, parse):
        self.rows = []
        threading.Thread(target=self._read, args=(lines, parse), daemon=True).start()

    def _read(self, lines, parse):
        with contextlib.suppress(OSError):
            self.rows.extend({"at": time.monotonic()} | parse(text) for text in lines)

    def since(self, start):
        return [row for row in list(self.rows) if row["at"] > start]

    def until(self, speeds):
        start = time.monotonic()
        rows = wait_for(lambda: [r for r in self.since(start) if r["speeds"] == speeds], lambda: self.rows[-3:])
        return rows[0]

    def stopped_after(self, start):
        """Seconds until zero, after which nothing else may have come."""
        standing = list(itertools.dropwhile(lambda row: any(row["speeds"]), self.since(start)))
        assert standing and not any(any(row["speeds"]) for row in standing), standing
        return standing[0]["at"] - start


def parse_serial(text):
    speeds = [int(text[1:5]), int(text[6:10])]
    assert text == line(*speeds)
    return {"speeds": speeds, "text": text}


def serial_bridge(lab, url, *flags, **options):
    """The bridge, and the far end of a pseudo-terminal."""
    far, near = os.openpty()
    bridge = lab.spawn(lab.binary, "bridge", "serial", os.ttyname(near), "--url", url, *flags, **options)
    return bridge, Wheels(os.fdopen(far, "rb"), parse_serial)


def ros_subscriber(lab, topic, kind, domain):
    script = Path(__file__).with_name("ros_subscriber.py")
    process = lab.spawn(sys.executable, script, topic, kind, domain, stdout=subprocess.PIPE)
    return process, Wheels(process.stdout, json.loads)


def arm(daemon):
    wait_for(lambda: daemon.request("POST", "/v1/arm")[0] == 200, lambda: daemon.status()["pilot"])
    wait_for(lambda: daemon.status()["pilot"]["phase"] == "choosing", lambda: daemon.status()["pilot"])


@contextlib.contextmanager
def holding(daemon, again=False, **more):
    """Holds the attendant's key, whether or not the daemon answers. With `again` it also presses it anew and anew."""
    done, key = threading.Event(), next(KEYS)

    def hold():
        while not done.wait(0.05):
            with contextlib.suppress(OSError):
                daemon.request("PUT", "/v1/hold", {"key": next(KEYS) if again else key, "held": True} | more)

    threading.Thread(target=hold, daemon=True).start()
    try:
        yield
    finally:
        done.set()
