"""The zip's program under Wine, against this system's. Only `make test-windows` runs these."""

import contextlib
import io
import json
import os
import re
import shlex
import shutil
import signal
import socket
import subprocess
import time
import zipfile
from pathlib import Path

import pandas as pd
import pytest
import pyxdf
import test_console_clinic as visit
from browser import chromium
from chair import Wheels, arm, chair_is, holding, parse_serial, resting_daemon, ros_subscriber
from clinic import Clinic, route
from conftest import ROOT, Program
from live import EPOC, Daemon, Lab, wait_for
from network import Computer
from test_lsl import assert_same_windows, decoded, inlet
from test_people import FIXTURES, NAMES
from wine import Window, as_on_windows, drive_c, log_off, set_registry, user_folder, wine

PIPELINES = ["riemann", "csp", "rep-csp", "xdawn", "iqsa", "efa", "qr-efa", "feature-bank", "face"]
SYSTEM_LIBRARIES = {"kernel32", "ntdll", "msvcrt", "advapi32", "user32", "shell32", "ole32", "oleaut32", "combase"}
SYSTEM_LIBRARIES |= {
    "ws2_32",
    "mswsock",
    "iphlpapi",
    "bcrypt",
    "bcryptprimitives",
    "userenv",
    "winmm",
    "cfgmgr32",
    "hid",
    "rpcrt4",
}
ANY_SCRIPT = "Zoë [1] 被验者 مريض"


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    assert "WINEPREFIX" in os.environ and socket.if_nameindex() == [(1, "lo")], "run this by `make test-windows`"
    folder = tmp_path_factory.mktemp("zip")
    subprocess.run([ROOT / "packaging/windows/build.py", folder], check=True)
    zipfile.ZipFile(next(folder.glob("*.zip"))).extractall(folder / "My Downloads")
    return folder / "My Downloads"


@pytest.fixture(scope="module")
def windows(unpacked):
    launcher, program = unpacked.with_name("intentd"), Program()
    launcher.write_text(f'#!/bin/sh\nexec wine {shlex.quote(str(unpacked / "intentd.exe"))} "$@"\n')
    launcher.chmod(0o755)
    program.path = str(launcher)
    return program


@pytest.fixture
def lab(windows, tmp_path):
    lab = Lab(windows.path, tmp_path)
    yield lab
    lab.close()


@pytest.fixture(scope="module")
def calibration(intentd, tmp_path_factory):
    folder = tmp_path_factory.mktemp("calibration")
    intentd("simulate", folder / "imagery.xdf", "--trials", 8)
    intentd("simulate", folder / "face.xdf", "--trials", 8, "--tasks", "switch")
    return folder


def is_private(path):
    """Wine turns an access list into a mode, and gives the group what the user has. Without one, others may read."""
    return path.stat().st_mode & 0o007 == 0


def interrupt(daemon):
    daemon.process.send_signal(signal.SIGINT)
    return daemon.process.wait(30)


def test_the_zip_is_one_program_and_its_licences(unpacked):
    texts = {"README.txt", "LICENSE-MIT.txt", "LICENSE-APACHE.txt", "THIRD-PARTY.txt"}
    assert {path.name for path in unpacked.iterdir()} == {"intentd.exe", *texts}
    others = (unpacked / "THIRD-PARTY.txt").read_text()
    assert "btleplug" in others and "Kothe" in others and not re.search(r"^(dbus|sd-notify) ", others, re.MULTILINE)
    headers = subprocess.check_output(["x86_64-w64-mingw32-objdump", "-p", unpacked / "intentd.exe"], text=True)
    needed = {name.lower() for name in re.findall(r"DLL Name: (.*)\.dll", headers, re.IGNORECASE)}
    assert "kernel32" in needed and {name for name in needed if not name.startswith("api-ms-win-")} <= SYSTEM_LIBRARIES


@pytest.mark.parametrize("pipeline", PIPELINES)
def test_every_pipeline_trains_and_decodes_as_on_linux(intentd, windows, calibration, tmp_path, pipeline):
    recording = calibration / ("face.xdf" if pipeline == "face" else "imagery.xdf")
    windows("train", recording, "--pipeline", pipeline, "--out", tmp_path / "model")
    there, here = (decoded(program, recording, tmp_path / "model") for program in (windows, intentd))
    assert len(there) == len(here)
    assert_same_windows(there, here, 1e-9)
    pairs = [(a["p"], b["p"]) for a, b in zip(there, here) if a["p"]]
    print(f"{pipeline}: differs by at most {max(abs(a[name] - b[name]) for a, b in pairs for name in a):.1e}")


def test_no_pipeline_is_left_out(windows, calibration, tmp_path):
    refusal = windows.fails("train", calibration / "face.xdf", "--pipeline", "0", "--out", tmp_path / "model")
    assert set(re.findall(r"[a-z-]+(?=[,.])", refusal.split(" of ")[-1])) == set(PIPELINES), refusal


@pytest.mark.parametrize("path", sorted([*FIXTURES.glob("*.model"), *FIXTURES.glob("*.xdf")]), ids=lambda p: p.name)
def test_every_stored_file_opens(intentd, windows, path):
    there, here = (program("inspect", path, "--json") for program in (windows, intentd))
    rounded = {"parse_float": lambda number: round(float(number), 9)}
    assert json.loads(there, **rounded) == json.loads(here, **rounded)


def test_the_stored_clinic_opens(lab):
    shutil.copytree(FIXTURES / "clinic-v1", lab.folder / "clinic")
    clinic = Clinic(lab)
    assert clinic.status()["clinic"]["source"]["name"] == "EmotivDataStream-EEG"
    (stored,) = (FIXTURES / "clinic-v1/P01/results").iterdir()
    assert clinic.results("P01") == [json.loads(stored.read_text())["results"]]


def test_paths_take_spaces_backslashes_wildcards_and_any_script(windows, lab):
    (folder := lab.folder / ANY_SCRIPT / "new").mkdir(parents=True)
    typed = as_on_windows(folder)
    for seed, name in enumerate(["a.edf", "b.EDF"]):
        windows("simulate", rf"{typed}\{name}", "--seed", seed, "--trials", 4)
    windows("train", rf"{typed}\*.edf", "--out", rf"{typed}\test.model")
    assert all(name in (folder / "test.model").read_text() for name in ("a.edf", "b.EDF"))
    assert "check the path" in windows.fails("train", rf"{typed}\*.gdf", "--out", rf"{typed}\test.model")
    assert "itself" in windows.fails("convert", rf"{typed}\a.edf", rf"{typed}\A.EDF", "--force")
    for path in (rf'"{typed}\test.model"', rf"'{typed}\test.model'", r'"..\new\test.model"', '"../new/test.model"'):
        # As Notepad may save it.
        (folder / "a.toml").write_text(f'[source]\r\nkind = "simulator"\r\n[model]\r\npath = {path}\r\n', "utf-16")
        windows("check", "--config", rf"{typed}\a.toml")


def test_a_file_is_private_and_replaced_whole_even_far_down(windows, tmp_path):
    (folder := tmp_path / ("a" * 150) / ("b" * 150)).mkdir(parents=True)
    (path := folder / "signal.xdf").write_text("old")
    windows("simulate", as_on_windows(path), "--trials", 4, "--force")
    assert list(folder.iterdir()) == [path] and pyxdf.load_xdf(path)[0]
    assert is_private(path)


def test_a_person_moves_to_linux_and_back(intentd, windows, lab):
    names = [*NAMES, "CON", "a:b", "A-B", "Ann.", "ann", "ΝΙΚΟΣ", "νικοσ"]
    clinic = Clinic(lab)
    clinic.use()
    ids = [clinic.add(name) for name in names]
    assert ids[len(NAMES) :] == ["CON-person", "a-b", "A-B-2", "Ann", "ann-2", "ΝΙΚΟΣ", "νικοσ-2"]
    assert clinic.status()["clinic"]["dir"] == as_on_windows(clinic.dir)
    assert "already has" in windows.fails("clinic", "--dir", clinic.dir, "--listen", "127.0.0.1:0")
    taken = clinic.daemon.url.removeprefix("http://")
    assert "already in use" in windows.fails("clinic", "--dir", lab.folder / "other", "--listen", taken)
    clinic.choose(ids[1])
    assert "not the name" in clinic.refusal("PUT", "/v1/model", {"name": "Z:elsewhere.model"})
    archive = zipfile.ZipFile(io.BytesIO(clinic.download(route(ids[1]) + "/archive")[1]))
    assert any(name.startswith(f"{ids[1]}/recordings/") for name in archive.namelist())
    assert all(map(is_private, [clinic.dir, *clinic.dir.glob("*/**/*")]))
    # Its recording is still open.
    clinic.call("DELETE", route(ids[1]), {"confirm": names[1]})
    assert not (clinic.dir / ids[1]).exists()
    archive.extractall(clinic.dir)

    for binary, newcomer in ((intentd.path, "Aux"), (windows.path, "nul:")):
        lab.binary = binary
        clinic.crash()
        assert {person["id"]: person["name"] for person in clinic.call("GET", "/v1/people")} == dict(zip(ids, names))
        ids.append(clinic.add(newcomer)), names.append(newcomer)


@pytest.mark.parametrize("protocol", [110, 100])
def test_a_live_session_reads_lsl_and_reaches_a_websocket_and_an_inlet(intentd, lab, simulated, protocol):
    path, eeg = simulated[128]
    markers = lab.publish(f"{lab.name}-cues")
    daemon = lab.listener(recording={"dir": "."}, engine={"signal_timeout_ms": 1000})
    subscriber, commands = daemon.subscribe(), inlet(f"{lab.name}-commands")
    wait_for(lambda: f"{lab.name}-cues" in daemon.log.read_text())
    markers.push_sample(["größer"])
    # Wine's LSL clock is not quite this system's, as a real Windows's is its own programs'.
    lab.outlet(eeg, speed=2, protocol=protocol, clock_offset=commands.time_correction(20) * -(protocol == 110))
    live = subscriber.until(command=lambda command: command != "rest", patience=90)
    assert_same_windows(live, decoded(intentd, path), 1e-9)
    assert [live[-1]["command"]] in commands.pull_chunk(timeout=2)[0]
    assert interrupt(daemon) == 0
    (cues,) = pyxdf.load_xdf(next(lab.folder.glob("*.xdf")), select_streams=[{"name": f"{lab.name}-cues"}])[0]
    assert cues["time_series"] == [["größer"]]


@pytest.fixture
def neighbour(lab, monkeypatch):
    """A computer at the far end of this one's default route. Neither has an LSL config file."""
    monkeypatch.delenv("LSLAPICFG")
    with contextlib.suppress(FileNotFoundError):  # IPv6 sends packets of its own.
        Path("/proc/sys/net/ipv6/conf/default/disable_ipv6").write_text("1")
    here, there = Computer(lab), Computer(lab)
    here.pid = os.getpid()
    here.connect(there)
    yield here, there
    here.run("ip link delete near")


def packets_sent():
    return int(
        next(line for line in Path("/proc/self/net/dev").read_text().splitlines() if "near:" in line).split()[10]
    )


@pytest.mark.parametrize("own_file", [False, True])
def test_a_confined_session_sends_nothing_beyond_loopback(windows, lab, neighbour, calibration, own_file):
    (here, there), ours = neighbour, {f"{lab.name}-{name}" for name in ("commands", "decisions", "switch")}
    # No legacy code page has all these letters.
    (scratch := lab.folder / ANY_SCRIPT).mkdir()
    env = {"WINETMP": as_on_windows(scratch), "WINETEMP": as_on_windows(scratch)}
    if own_file:
        env["LSLAPICFG"] = as_on_windows(shutil.copy(ROOT / "tests/python/lsl_api.cfg", scratch))
    lab.spawn(windows.path, "replay", calibration / "imagery.xdf", "--name", lab.name, env=env)
    daemon = lab.listener(env=env, recording={"dir": "."}, engine={"signal_timeout_ms": 1000})
    daemon.subscribe().until(state="active", patience=60)
    assert ours <= {stream["name"] for stream in json.loads(windows("devices", "--json"))["streams"]}
    assert packets_sent() == 0
    assert there.program({}, "look", 1).first()["ids"] == {}
    assert packets_sent() == 0
    if not own_file:
        assert ours <= set(here.program({}, "look", 5).first()["ids"])


def test_a_link_reaches_the_next_computer_both_ways(lab, neighbour):
    _, there = neighbour
    there.program({}, "headset", lab.name, "headset")
    daemon = lab.listener(model=None, lsl={"scope": "link", "prefix": "chair"})
    daemon.subscribe().until(state="unproven", patience=60)
    assert "chair-commands" in there.program({}, "look", 4).first()["ids"] and packets_sent() > 0


def test_source_ids_outlast_a_restart_and_differ_on_a_clone(lab):
    def source_id(board):
        set_registry(r"HKLM\SYSTEM\HardwareConfig", "LastConfig", board)
        daemon = lab.daemon(server={"listen": "127.0.0.1:7879"})
        found = inlet(f"{lab.name}-commands").info(20).source_id()
        assert interrupt(daemon) == 0
        return found

    assert source_id("{1}") == source_id("{1}") != source_id("{2}")


def test_devices_are_looked_for_and_the_advice_is_for_windows(windows):
    found = json.loads(windows("devices", "--json"))
    assert found["headsets"] == [] and any("Bluetooth" in problem for problem in found["problems"])
    assert not re.search("BlueZ|systemctl|rfkill|/sys", str(found))


def moving_chair(lab, **options):
    """An armed daemon, and a bridge from it to the far end of COM9."""
    daemon = resting_daemon(lab, recording={"dir": "recordings"}, **options)
    far, near = os.openpty()
    (port := drive_c().with_name("dosdevices") / "com9").unlink(missing_ok=True)
    port.symlink_to(os.ttyname(near))
    bridge = lab.spawn(lab.binary, "bridge", "serial", "COM9", "--url", daemon.url)
    wheels = Wheels(os.fdopen(far, "rb"), parse_serial)
    wheels.until([0, 0]), chair_is(daemon, "unconfirmed")
    arm(daemon)
    return daemon, bridge, wheels


ENDINGS = {
    "ctrl-c": lambda *processes: [process.send_signal(signal.SIGINT) for process in processes],
    "taskkill": lambda *_: wine("taskkill", "/im", "intentd.exe"),
    "logging off": log_off,
}


@pytest.mark.parametrize("end", ENDINGS.values(), ids=ENDINGS)
def test_every_way_of_ending_says_stopped_sends_zero_and_closes_the_recording(lab, end):
    daemon, bridge, wheels = moving_chair(lab)
    decisions, motions = daemon.subscribe(), daemon.subscribe("/v1/motion")
    with holding(daemon):
        wheels.until([30, 0])
        end(daemon.process, bridge)
        decisions.until(state="stopped")
        assert (daemon.process.wait(30), bridge.wait(30)) == (0, 0)
    motions.reader.join(30)
    assert (motions.messages[-1]["linear"], motions.messages[-1]["angular"]) == (0, 0)
    assert wheels.rows[-1]["speeds"] == [0, 0]
    streams, _ = pyxdf.load_xdf(next(lab.folder.glob("recordings/*.xdf")))
    assert streams and all("footer" in stream for stream in streams)


def test_it_keeps_the_computer_awake_while_armed_and_a_sleep_disarms(lab):
    # Wine only logs the wish: continuous, system and display, or continuous alone.
    daemon = lab.daemon(pilot={}, env={"WINEDEBUG": "warn+ntdll"})
    wishes = lambda: re.findall(r"NtSetThreadExecutionState \((0x\w+)", daemon.log.read_text())
    daemon.call("PUT", "/v1/simulator", {"intent": "rest"})
    arm(daemon)
    wait_for(lambda: wishes() == ["0x80000003"], wishes)
    # To a program, standby is a stretch in which it did not run while the clock did.
    daemon.process.send_signal(signal.SIGSTOP)
    time.sleep(2)
    daemon.process.send_signal(signal.SIGCONT)
    wait_for(lambda: daemon.status()["pilot"]["phase"] == "disarmed", patience=2)
    wait_for(lambda: wishes() == ["0x80000003", "0x80000000"], wishes)


def test_the_ros_bridge_reaches_cyclone_dds(lab, neighbour):
    with neighbour[1]:
        _, dds = ros_subscriber(lab, "/cmd_vel", "TwistStamped", 0)
    daemon = resting_daemon(lab)
    lab.spawn(lab.binary, "bridge", "ros2", "--url", daemon.url)
    dds.until([0, 0]), chair_is(daemon, "connected")
    arm(daemon)
    with holding(daemon):
        assert dds.until([0.2, 0])["frame"] == "base_link"


def test_a_killed_sessions_recording_opens(intentd, windows, lab):
    daemon = lab.daemon(recording={"dir": "recordings"}, env={"WINEDEBUG": "warn+ntdll"})
    daemon.subscribe().until(t=lambda t: t > 5)
    assert "NtSetThreadExecutionState (0x80000003" in daemon.log.read_text()
    daemon.process.kill()
    daemon.process.wait()
    (path,) = lab.folder.glob("recordings/*.xdf")
    assert max(len(stream["time_stamps"]) for stream in pyxdf.load_xdf(path)[0]) > 4 * 128
    for program in (windows, intentd):
        program("convert", path, lab.folder / "signal.csv", "--force")
        assert len(pd.read_csv(lab.folder / "signal.csv")[EPOC]) > 4 * 128


def test_a_double_click_opens_the_clinic_and_a_second_keeps_its_error_on_screen(windows, lab):
    assert "intentd clinic" in windows.fails()
    browser = lab.folder / "browser"
    browser.write_text(f'#!/bin/sh\necho "$1" >{lab.folder}/opened\n')
    browser.chmod(0o755)
    set_registry(r"HKCU\Software\Wine\WineBrowser", "Browsers", browser)
    first = Window(lab, windows.path)
    daemon = Daemon(first.process, first)
    assert daemon.status()["clinic"]["dir"] == rf"C:\users\{user_folder().name}\Documents\intentd-clinic"
    wait_for(lambda: (lab.folder / "opened").exists() and daemon.url in (lab.folder / "opened").read_text())

    second = Window(lab, windows.path)
    second.until("Press Enter")
    time.sleep(1)
    assert "already has" in second.read_text() and second.process.poll() is None
    second.type(b"\r")
    assert second.process.wait(30) == 1
    first.type(b"\x03")
    assert first.process.wait(30) == 0
    shutil.rmtree(user_folder() / "Documents/intentd-clinic")


def test_a_new_clinic_stays_out_of_onedrive(lab):
    folders, home = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Explorer\User Shell Folders", user_folder()
    (home / "OneDrive/Documents").mkdir(parents=True)
    set_registry(folders, "Personal", rf"C:\users\{home.name}\OneDrive\Documents")
    try:
        daemon = lab.start("clinic", "--listen", "127.0.0.1:0")
        assert daemon.status()["clinic"]["dir"] == rf"C:\users\{home.name}\intentd-clinic"
        assert interrupt(daemon) == 0
        # One that has been moved there along with Documents is still found.
        (home / "intentd-clinic").rename(home / "OneDrive/Documents/intentd-clinic")
        assert "OneDrive" in lab.start("clinic", "--listen", "127.0.0.1:0").status()["clinic"]["dir"]
    finally:
        set_registry(folders, "Personal", rf"C:\users\{home.name}\Documents")


def test_a_first_visit_in_chromium(lab):
    with chromium() as console:
        daemon = visit.start_clinic(lab)
        console.page.goto(daemon.url)
        visit.choose_simulator(console, head=1)
        visit.add_person(console, visit.FIRST)
        visit.calibrate(console, cues=8)
        visit.train(console, "Steering|Imagery switch")
        visit.read_the_report(console)
        visit.give_feedback(console, re.compile("^Use.*: Steering"))
        visit.drive_the_course(console, "course-steering")
        (person,) = daemon.call("GET", "/v1/people")
        assert (person["control"], person["visits"], person["error"]) == ("steer", 1, None)
