"""The .deb and the systemd units, without installing them."""

import shutil
import subprocess

import pytest
from conftest import ROOT


def run(*words):
    return subprocess.run(words, capture_output=True, text=True, check=True)


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    if not shutil.which("dpkg-deb"):
        pytest.skip("dpkg-deb is not installed")
    folder = tmp_path_factory.mktemp("deb")
    run(ROOT / "packaging/deb/build.sh", folder)
    run("dpkg-deb", "--extract", next(folder.glob("*.deb")), folder / "root")
    return folder / "root"


def test_the_packaged_binary_runs_the_demo_outside_the_checkout(lab, unpacked):
    lab.binary = unpacked / "usr/bin/intentd"
    demo = lab.start("demo", "--listen", "127.0.0.1:0", cwd=lab.folder, stdout=subprocess.DEVNULL)
    demo.steering()
    assert "<title>intentd</title>" in demo.call("GET", "/")


@pytest.mark.parametrize("name", ["intentd", "intentd-serial", "intentd-ros2"])
def test_systemd_accepts_the_unit(unpacked, tmp_path, name):
    if not shutil.which("systemd-analyze"):
        pytest.skip("systemd-analyze is not installed")
    unit = (unpacked / f"lib/systemd/system/{name}@.service").read_text()
    (tmp_path / f"{name}@chair.service").write_text(unit.replace("=/usr/bin/", f"={unpacked}/usr/bin/"))
    assert "intentd" not in run("systemd-analyze", "verify", tmp_path / f"{name}@chair.service").stderr


@pytest.mark.parametrize(
    ("call", "said", "asked"),
    [
        ("prerm remove", "", ["stop intentd*@*.service"]),
        ("prerm upgrade 0.2.0", "", []),
        ("postinst configure 0.1.0", "until it is restarted", ["daemon-reload"]),
    ],
)
def test_only_removing_the_package_touches_a_running_session(tmp_path, call, said, asked):
    if subprocess.run(["unshare", "--mount", "true"], capture_output=True, check=False).returncode:
        pytest.skip("making a mount namespace needs root")
    for tool, action in {"systemctl": f'echo "$*" >>{tmp_path}/asked', "systemd-sysusers": "", "udevadm": ""}.items():
        (tmp_path / tool).write_text(f"#!/bin/sh\n{action}\n")
        (tmp_path / tool).chmod(0o755)
    (tmp_path / "asked").touch()
    booted = "mount -t tmpfs none /run && mkdir -p /run/systemd/system"
    script = f"{booted} && PATH={tmp_path}:$PATH {ROOT}/packaging/deb/{call}"
    assert said in run("unshare", "--mount", "sh", "-c", script).stdout
    assert (tmp_path / "asked").read_text().splitlines() == asked
