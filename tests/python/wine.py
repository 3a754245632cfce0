"""The Windows around a program under Wine: its paths, its registry and a console window."""

import contextlib
import fcntl
import os
import re
import struct
import subprocess
import termios
import threading
from pathlib import Path

from live import wait_for


def wine(*words):
    # Whatever it starts would hold a pipe open.
    subprocess.run(["wine", *map(str, words)], check=True, stdout=subprocess.DEVNULL, timeout=30)


def log_off(*processes):
    """Once a program has ended, Wine 8 may count its replies as the next one's and hang, so each is asked afresh."""
    while running := [process for process in processes if process.poll() is None]:
        with subprocess.Popen(["wine", "wineboot", "--end-session", "--shutdown"], stdout=subprocess.DEVNULL) as asking:
            try:
                wait_for(lambda: any(process.poll() is not None for process in running), "a program to end")
            finally:
                asking.kill()


def drive_c():
    return Path(os.environ["WINEPREFIX"], "drive_c")


def user_folder():
    return next(path for path in (drive_c() / "users").iterdir() if path.name != "Public")


def as_on_windows(path):
    return "Z:" + str(path).replace("/", "\\")


def set_registry(key, name, value):
    wine("reg", "add", key, "/v", name, "/d", value, "/f")


class Window:
    """A program alone on its console, as after a double click."""

    def __init__(self, lab, *words, **options):
        self.far, near = os.openpty()
        fcntl.ioctl(near, termios.TIOCSWINSZ, struct.pack("4H", 200, 500, 0, 0))
        self.process = lab.spawn("setsid", "--ctty", *words, stdin=near, stdout=near, stderr=near, **options)
        os.close(near)
        self.shown = b""
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self):
        with contextlib.suppress(OSError):
            while more := os.read(self.far, 4096):
                self.shown += more

    def read_text(self):
        # Wine draws a space by moving the cursor.
        return re.sub(r"\x1b\[[\d;?]*\w", "", re.sub(r"\x1b\[\d*C", " ", self.shown.decode(errors="replace")))

    def until(self, words):
        wait_for(lambda: words in self.read_text(), self.read_text)

    def type(self, keys):
        os.write(self.far, keys)
