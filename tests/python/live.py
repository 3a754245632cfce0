"""A running daemon, and the clients and outlets around it."""

import contextlib
import itertools
import json
import os
import re
import subprocess
import sys
import threading
import time
import urllib.error
import urllib.request
import uuid
from pathlib import Path

import numpy as np
import pytest
from fed_outlet import FedOutlet
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

EPOC = ["AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"]


def wait_for(find, what="", patience=30):
    """The first true result of `find`. The patience is for a loaded machine; no test measures speed."""
    deadline = time.monotonic() + patience
    while not (found := find()):
        assert time.monotonic() < deadline, f"gave up waiting for {what() if callable(what) else what or find}"
        time.sleep(0.02)
    return found


def toml(tables):
    lines = []
    for table, keys in tables.items():
        if keys is not None:
            lines += [f"[{table}]"] + [f"{key} = {json.dumps(value)}" for key, value in keys.items()]
    return "\n".join(lines) + "\n"


class Subscriber:
    def __init__(self, url, **options):
        self.messages, self.cursor = [], 0
        self.socket = connect(url, proxy=None, close_timeout=0, **options).__enter__()
        self.reader = threading.Thread(target=self._read, daemon=True)
        self.reader.start()

    def _read(self):
        with contextlib.suppress(ConnectionClosed):
            self.messages.extend(json.loads(text) for text in self.socket)

    def until(self, patience=30, **fields):
        """The messages since the last call, up to the first that has these fields."""

        def matches(message):
            return all(
                want(message.get(key)) if callable(want) else message.get(key) == want for key, want in fields.items()
            )

        def find():
            return next((at + 1 for at in range(self.cursor, len(self.messages)) if matches(self.messages[at])), None)

        start, self.cursor = self.cursor, wait_for(find, lambda: f"{fields} after {self.messages[-3:]}", patience)
        return self.messages[start : self.cursor]

    def skip(self):
        self.cursor = len(self.messages)


class Daemon:
    def __init__(self, process, log):
        self.process, self.log, self.tls, self.token = process, log, None, None
        address = wait_for(lambda: re.search(r"console is at (https?://[\d.:]+)", log.read_text()), log.read_text)
        self.url = address[1]

    def request(self, method, path, body=None, headers=None):
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        bearer = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        request = urllib.request.Request(self.url + path, data, bearer | (headers or {}), method=method)
        handlers = urllib.request.ProxyHandler({}), urllib.request.HTTPSHandler(context=self.tls)
        try:
            response = urllib.request.build_opener(*handlers).open(request, timeout=30)
        except urllib.error.HTTPError as refusal:
            response = refusal
        text = response.read().decode()
        return response.status, json.loads(text) if response.headers["Content-Type"] == "application/json" else text

    def call(self, method, path, body=None):
        status, answer = self.request(method, path, body)
        assert status == 200, answer
        return answer

    def status(self):
        return self.call("GET", "/v1/status")

    def subscribe(self, path="/v1/decisions", **options):
        return Subscriber(self.url.replace("http", "ws") + path, **options)

    def steering(self):
        """A subscriber to a simulated session that has begun to command left."""
        subscriber = self.subscribe()
        self.call("PUT", "/v1/simulator", {"intent": "left"})
        subscriber.until(command="left")
        return subscriber

    def end(self):
        self.process.terminate()
        return self.process.wait(30)


class Lab:
    """Starts processes in one folder, and kills them at the end."""

    def __init__(self, binary, folder):
        self.binary, self.folder = binary, folder
        self.name = f"test-{uuid.uuid4().hex[:8]}"
        self.processes, self.numbers = [], itertools.count()

    def spawn(self, *words, env=None, **options):
        self.processes.append(subprocess.Popen(list(map(str, words)), env=os.environ | (env or {}), **options))
        return self.processes[-1]

    def config(self, **tables):
        defaults = {"source": {"kind": "simulator"}, "model": {"path": "builtin:demo"}, "lsl": {"prefix": self.name}}
        tables = defaults | tables | {"server": {"listen": "127.0.0.1:0"} | tables.get("server", {})}
        (self.folder / "session.toml").write_text(toml(tables))
        return self.folder / "session.toml"

    def start(self, *words, **options):
        log = self.folder / f"{next(self.numbers)}.log"
        with log.open("w") as stderr:
            return Daemon(self.spawn(self.binary, *words, stderr=stderr, **options), log)

    def daemon(self, *flags, env=None, **tables):
        return self.start("run", "--config", self.config(**tables), *flags, env=env)

    def listener(self, **tables):
        """A daemon that reads this lab's outlet."""
        return self.daemon(**{"source": {"kind": "lsl", "name": self.name}} | tables)

    def outlet(self, samples, labels=EPOC, unit="microvolts", protocol=110, **settings):
        stem = self.folder / f"outlet-{next(self.numbers)}"
        np.save(stem, samples)
        channels = [(label, unit if label in EPOC else "") for label in labels]
        defaults = {"name": self.name, "id": self.name, "rate": 128, "format": "double64", "chunk": 8}
        defaults |= {"speed": 1, "clock_offset": 0, "samples": f"{stem}.npy", "channels": channels}
        stem.write_text(json.dumps(defaults | settings))
        config = stem.with_suffix(".cfg")
        config.write_text(Path(os.environ["LSLAPICFG"]).read_text() + f"[tuning]\nUseProtocolVersion = {protocol}\n")
        return self.spawn(sys.executable, Path(__file__).with_name("outlet.py"), stem, env={"LSLAPICFG": str(config)})

    def publish(self, name, kind="Markers", rate=0, form="string", labels=("",), source_id=None, unit=None):
        """An outlet that the test feeds, where `outlet` plays by itself."""
        stream = {"name": name, "kind": kind, "rate": rate, "form": form, "labels": list(labels), "unit": unit}
        return FedOutlet(self, source_id=source_id or name, **stream)

    def with_clock(self, offset):
        """The environment for a process whose wall clock is moved by what the file `offset` says."""
        library = next(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"), None)
        if not library:
            pytest.skip("libfaketime is not installed")
        offset.write_text("+0")
        env = {"LD_PRELOAD": str(library), "FAKETIME_TIMESTAMP_FILE": str(offset), "FAKETIME_NO_CACHE": "1"}
        return env | {"FAKETIME_DONT_FAKE_MONOTONIC": "1"}

    def certificate(self):
        """Writes cert.pem and key.pem for 127.0.0.1."""
        words = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=intentd -addext"
        subprocess.run(
            [*words.split(), "subjectAltName=IP:127.0.0.1"], cwd=self.folder, capture_output=True, check=True
        )

    def close(self):
        for process in self.processes:
            process.kill()
            process.wait()


def resting(messages):
    return all(message["command"] == "rest" for message in messages)
