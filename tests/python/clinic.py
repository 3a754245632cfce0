"""`intentd clinic`, driven through its API as the console drives it."""

import shutil
import time
import urllib.request
from urllib.parse import quote

from live import wait_for

QUICK = {"task_s": 3, "rest_s": 1}
# The simulator's effect where a few trials must succeed: cues fall on its noise at random, whatever the seed.
STRONG = 0.95


class Clinic:
    def __init__(self, lab, env=None, folder="clinic", **tables):
        self.lab, self.dir, self.env = lab, lab.folder / folder, env or {}
        self.flags = ["--config", lab.config(source=None, model=None, **tables)] if tables else []
        self.open()

    def open(self):
        # A search for headsets must not reach this computer's own Bluetooth.
        env = {"DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={self.lab.folder}/no-bus"} | self.env
        self.daemon = self.lab.start("clinic", "--dir", self.dir, "--listen", "127.0.0.1:0", *self.flags, env=env)
        self.call, self.status = self.daemon.call, self.daemon.status
        self.screen = self.daemon.subscribe("/v1/stream")

    def crash(self):
        """kill -9, and open again."""
        self.daemon.process.kill()
        self.daemon.process.wait()
        self.open()

    def refusal(self, method, path, body=None):
        status, answer = self.daemon.request(method, path, body)
        assert 400 <= status < 500 and "--" not in answer["error"], answer
        return answer["error"]

    def download(self, path):
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(self.daemon.url + path) as response:
            return response.headers, response.read()

    def until(self, find, patience=120):
        """The first status for which `find` is true."""

        def look():
            status = self.status()
            # Training has a low priority, and asking without pause would starve it.
            return status if find(status) else time.sleep(0.1)

        return wait_for(look, lambda: {key: self.status()[key] for key in ("reason", "training", "clinic")}, patience)

    def use(self, kind="simulator", **source):
        self.call("PUT", "/v1/source", {"kind": kind} | source)
        return self.until(lambda status: status["signal"] and status["signal"]["arriving"])

    def add(self, name, **details):
        return self.call("POST", "/v1/people", {"name": name} | details)["id"]

    def take_in(self, folder, name):
        shutil.copytree(folder, self.dir / name)
        return self.add(name, folder=name)

    def choose(self, person):
        return self.call("PUT", "/v1/person", {"id": person})

    def person(self, person):
        return self.call("GET", route(person))

    def results(self, person):
        return [visit["results"] for visit in self.person(person)["visits"]]

    def run_trials(self, kind, **plan):
        self.call("POST", "/v1/calibration", {"kind": kind} | QUICK | plan)
        return self.until(lambda status: status["calibration"]["phase"] != "running")["calibration"]

    def train(self, **request):
        self.call("POST", "/v1/training", request)
        return self.until(lambda status: not status["training"]["running"])["training"]


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def route(person):
    return "/v1/people/" + quote(person, safe="")
