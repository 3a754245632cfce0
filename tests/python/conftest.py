"""Fixtures for tests that drive the real binary against programs we did not write."""

import gc
import os
import subprocess
import tempfile
from pathlib import Path

import pandas as pd
import pytest
from arduino import Board
from browser import chromium
from chair import Port
from clinic import Clinic
from live import EPOC, Lab
from network import Computer, can_make_computers

ROOT = Path(__file__).parents[2]
# Before any test imports pylsl: liblsl reads this once, and multicasts without it.
os.environ["LSLAPICFG"] = str(Path(__file__).with_name("lsl_api.cfg"))
# These mostly wait for real time to pass, so `make test` runs them beside the rest.
LANES = {
    "console": ("test_console.py", "test_console_clinic"),
    "live": ("test_visits", "test_driving", "test_riding", "test_console_mistakes"),
    "chair": ("test_bridges", "test_chair", "test_first_ride", "test_tablet"),
}


def pytest_addoption(parser):
    parser.addoption("--lane", choices=[*LANES, "rest"], help="run one of the parts that can share a computer")


def pytest_configure(config):
    if (lane := config.getoption("--lane")) in LANES:
        folder = tempfile.TemporaryDirectory()
        config.add_cleanup(folder.cleanup)
        # Streams of one LSL session are invisible to another. A session has only 32 ports, so each gets its own.
        port = 16571 + 100 * (1 + list(LANES).index(lane))
        text = Path(os.environ["LSLAPICFG"]).read_text().replace("[lab]", f"[lab]\nSessionID = {lane}")
        text = text.replace("[ports]", f"[ports]\nMulticastPort = {port}\nBasePort = {port + 1}")
        (path := Path(folder.name, "lsl_api.cfg")).write_text(text)
        os.environ["LSLAPICFG"] = str(path)


def pytest_ignore_collect(collection_path, config):
    lane, name = config.getoption("--lane"), collection_path.name
    own = next((other for other, starts in LANES.items() if name.startswith(starts)), "rest")
    return (lane and name.startswith("test_") and own != lane) or None


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    """Collecting garbage holds up every thread, and a board or a key that is silent for so long rightly disarms."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.enable()


class Program:
    path = str(Path(os.environ.get("INTENTD_BIN", ROOT / "target/release/intentd")).resolve())

    def attempt(self, *words):
        return subprocess.run([self.path, *map(str, words)], capture_output=True, text=True, timeout=600, check=False)

    def __call__(self, *words):
        """Standard output of a call that must succeed."""
        done = self.attempt(*words)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def fails(self, *words):
        """Standard error of a call that must fail without a panic."""
        done = self.attempt(*words)
        assert done.returncode in (1, 2) and "panicked" not in done.stderr, (done.returncode, done.stderr)
        return done.stderr


@pytest.fixture(scope="session")
def intentd():
    return Program()


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("INTENTD_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("the real recordings are absent: set INTENTD_DATA")
    return Path(folder)


@pytest.fixture
def lab(intentd, tmp_path):
    lab = Lab(intentd.path, tmp_path)
    yield lab
    lab.close()


@pytest.fixture
def clinic(lab):
    return Clinic(lab)


@pytest.fixture
def console():
    with chromium() as console:
        yield console


@pytest.fixture
def port(lab):
    return Port(lab.folder / "port")


@pytest.fixture(scope="session")
def simulated(intentd, tmp_path_factory):
    """For each rate, a simulated calibration: its file and its samples."""

    def simulate(rate):
        path = tmp_path_factory.mktemp("simulated") / "signal.csv"
        intentd("simulate", path, "--seed", 5, "--trials", 4, "--rate", rate)
        return path, pd.read_csv(path, dtype=str)[EPOC].to_numpy().astype(float)

    return {rate: simulate(rate) for rate in (128, 256)}


@pytest.fixture(scope="session")
def board(tmp_path_factory):
    return Board(tmp_path_factory.mktemp("arduino"))


@pytest.fixture
def computers(intentd, lab):
    """The chair's and the robot's, with a cable between them."""
    if not can_make_computers():
        pytest.skip("network namespaces need root")
    chair, robot = Computer(lab), Computer(lab)
    chair.connect(robot)
    with chair:
        if "built without ROS 2" in intentd.fails("bridge", "ros2", "--topic", "not a name"):
            pytest.skip("this binary was built without the ros2 feature")
    return chair, robot


@pytest.fixture(scope="session")
def old_folder(intentd, tmp_path_factory):
    """A person's folder as `run --config` left it."""
    folder = tmp_path_factory.mktemp("old")
    (folder / "recordings").mkdir()
    intentd("simulate", folder / "recordings/first.xdf", "--seed", 3)
    intentd("train", folder / "recordings/first.xdf", "--simulated", "--out", folder / "first.model")
    (folder / "session.toml").write_text('[source]\nkind = "simulator"\n[model]\npath = "first.model"\n')
    return folder
