"""The ARM binary under qemu, against this processor's. Only `make test-arm` runs these."""

import os
import subprocess

import pytest
import pyxdf
from conftest import ROOT, Program
from live import wait_for
from test_lsl import assert_same_windows, decoded, inlet


@pytest.fixture(scope="module")
def arm():
    program = Program()
    program.path = str(ROOT / "scripts/intentd-on-qemu.sh")
    return program


@pytest.fixture(scope="module")
def calibration(intentd, tmp_path_factory):
    path = tmp_path_factory.mktemp("arm") / "calibration.xdf"
    intentd("simulate", path, "--trials", 8)
    return path


def test_a_model_trained_on_arm_decodes_the_same_on_both(intentd, arm, calibration, simulated, tmp_path):
    arm("train", calibration, "--out", tmp_path / "model")
    on_arm, here = (decoded(program, simulated[256][0], tmp_path / "model") for program in (arm, intentd))
    assert len(on_arm) == len(here) and {"left", "right"} < {message["command"] for message in on_arm}
    assert_same_windows(on_arm, here, 1e-9)


@pytest.mark.parametrize("pipeline", ["csp", "rep-csp", "xdawn", "iqsa", "efa", "qr-efa", "feature-bank"])
def test_every_other_pipeline_decodes_the_same(intentd, arm, calibration, simulated, tmp_path, pipeline):
    intentd("train", calibration, "--pipeline", pipeline, "--out", tmp_path / "model")
    on_arm, here = (decoded(program, simulated[128][0], tmp_path / "model") for program in (arm, intentd))
    assert_same_windows(on_arm, here, 1e-9)


@pytest.mark.parametrize("protocol", [110, 100])
def test_a_live_session_reads_and_publishes_lsl(intentd, arm, lab, simulated, protocol):
    (path, eeg), lab.binary = simulated[128], arm.path
    markers = lab.publish(f"{lab.name}-cues")
    daemon = lab.listener(recording={"dir": "."}, engine={"signal_timeout_ms": 1000})
    subscriber, commands = daemon.subscribe(), inlet(f"{lab.name}-commands")
    wait_for(lambda: f"{lab.name}-cues" in daemon.log.read_text())
    markers.push_sample(["größer"])
    lab.outlet(eeg, speed=2, protocol=protocol)
    live = subscriber.until(command=lambda command: command != "rest", patience=90)
    assert_same_windows(live, decoded(intentd, path), 1e-9)
    assert [live[-1]["command"]] in commands.pull_chunk(timeout=2)[0]
    assert daemon.end() == 0
    (cues,) = pyxdf.load_xdf(next(lab.folder.glob("*.xdf")), select_streams=[{"name": f"{lab.name}-cues"}])[0]
    assert cues["time_series"] == [["größer"]]


def test_the_package_is_for_arm64(tmp_path, monkeypatch):
    monkeypatch.setenv("INTENTD_BIN", os.environ["INTENTD_ARM_BIN"])
    subprocess.run([ROOT / "packaging/deb/build.sh", tmp_path], check=True)
    (package,) = tmp_path.glob("*_arm64.deb")
    assert subprocess.check_output(["dpkg-deb", "--field", package, "Architecture"], text=True) == "arm64\n"
