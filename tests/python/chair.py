"""The ends of a chair: an attendant with a key, and whatever receives the speeds."""

import contextlib
import itertools
import json
import os
import select
import subprocess
import sys
import threading
import time
import tty
from pathlib import Path

from arduino import OK, line
from live import wait_for

KEYS = itertools.count(1)
ZERO_WITHIN_S = 0.4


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
        standing = wait_for(lambda: list(itertools.dropwhile(lambda row: any(row["speeds"]), self.since(start))))
        assert not any(any(row["speeds"]) for row in standing), standing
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


class Port(Wheels):
    """A board on a pseudo-terminal, behind a link that outlasts a replug. It gives `answer` to each line, if any."""

    def __init__(self, path, answer=OK):
        self.path, self.answer, self.rows = path, answer, []
        self.plug()

    def plug(self):
        far, near = os.openpty()
        tty.setraw(near)
        self.is_plugged, self.device = True, os.ttyname(near)
        self.path.symlink_to(self.device)
        self.reader = threading.Thread(target=self._read, args=(self._lines(far, near), parse_serial), daemon=True)
        self.reader.start()

    def unplug(self):
        self.path.unlink()
        self.is_plugged = False
        self.reader.join()

    def _lines(self, far, near):
        rest = b""
        while self.is_plugged:
            if select.select([far], [], [], 0.02)[0]:
                *lines, rest = (rest + os.read(far, 4096)).split(b"\n")
                os.write(far, (self.answer or b"") * len(lines))
                yield from (text + b"\n" for text in lines)
        os.close(far), os.close(near)

    def bridge(self, lab, daemon, *flags, **options):
        return lab.spawn(lab.binary, "bridge", "serial", self.path, "--url", daemon.url, *flags, **options)


def resting_daemon(lab, **tables):
    daemon = lab.daemon(pilot={"hold_s": 60}, **tables)
    daemon.call("PUT", "/v1/simulator", {"intent": "rest"})
    return daemon


def chair_is(daemon, state, saying=""):
    """The status, once the chair is in this state."""

    def look():
        status = daemon.status()
        return status["chair"]["state"] == state and saying in status["chair"]["sentence"] and status

    status = wait_for(look, lambda: daemon.status()["chair"])
    opening = "Chair connected" if state in ("connected", "unconfirmed") else "No chair"
    assert status["chair"]["sentence"].startswith(opening)
    return status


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

    (hand := threading.Thread(target=hold, daemon=True)).start()
    try:
        yield key
    finally:
        done.set()
        hand.join()
