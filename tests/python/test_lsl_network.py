"""LSL between computers, and with programs that have no config file."""

import contextlib
import json
import re
import time
from pathlib import Path

import pytest
from conftest import ROOT
from live import wait_for
from network import Computer, can_make_computers, liblsl_versions

LINK = {"scope": "link"}
EMOTIVPRO = ("headset", "EmotivDataStream-EEG", "EPOCPLUS-3B9ACCA6")
VERSIONS = liblsl_versions(ROOT)
each_liblsl = pytest.mark.parametrize("liblsl", VERSIONS.values(), ids=VERSIONS)


@pytest.fixture
def computers(lab, monkeypatch):
    if not can_make_computers():
        pytest.skip("making network namespaces needs root")
    monkeypatch.delenv("LSLAPICFG")
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={lab.folder}/no-bus")
    return Computer(lab), Computer(lab)


def reason_with(words):
    return lambda reason: words in (reason or "")


def reading(lab, computer, **lsl):
    """A subscriber to a session without a model, which is `unproven` for as long as it has a signal."""
    with computer:
        return lab.daemon(source={"kind": "lsl", "name": EMOTIVPRO[1]}, model=None, lsl=lsl).subscribe()


@each_liblsl
def test_a_controller_never_takes_up_another_chairs_commands(lab, computers, liblsl):
    here, there = computers
    here.connect(there)

    def chair(computer, intent):
        with computer:
            daemon = lab.daemon(server={"listen": "127.0.0.1:7878"}, lsl=LINK)
            daemon.call("PUT", "/v1/simulator", {"intent": intent})
            return daemon, daemon.subscribe()

    ours, _ = chair(here, "left")
    ids = here.program(liblsl, "look", 3).first()["ids"]
    controllers = [here.program(liblsl, "follow", ids[f"intentd-{name}"]) for name in ("commands", "decisions")]
    _, theirs = chair(there, "right")
    assert all(controller.first() in ("rest", "left", 0, -1) for controller in controllers)
    theirs.until(command="right")
    ours.end()
    time.sleep(1)
    heard = [len(controller.lines) for controller in controllers]
    time.sleep(7)
    assert [len(controller.lines) for controller in controllers] == heard
    chair(here, "left")
    # Only the numbers: an inlet of liblsl 1.18 never recovers a stream of text from liblsl 1.13.
    wait_for(lambda: controllers[1].lines[heard[1] :], "the controller to find its own chair again")


@pytest.mark.parametrize(
    ("ours", "theirs", "elsewhere"),
    [("EPOCPLUS-1", "EPOCPLUS-2", False), ("epoc", "epoc", True), ("", "", False)],
    ids=["another id", "the same id on a clone", "no id"],
)
def test_a_session_never_moves_on_to_another_headset(lab, computers, ours, theirs, elsewhere):
    here, there = computers
    here.connect(there)
    headset, session = there.program({}, *EMOTIVPRO[:2], ours), reading(lab, here, **LINK)
    session.until(state="unproven")
    other = (here if elsewhere else there).program({}, *EMOTIVPRO[:2], theirs)
    other.first()
    time.sleep(2)
    headset.kill()
    session.until(state="no_signal")
    after = session.until(reason=reason_with("may be another person's"))
    after += [message for _ in range(6) for message in session.until()]
    assert {message["state"] for message in after} == {"no_signal"}
    there.program({}, *EMOTIVPRO[:2], ours)
    session.until(state="unproven")


@each_liblsl
@pytest.mark.parametrize("networked", [True, False])
def test_stock_programs_find_every_stream_here_and_none_from_elsewhere(
    intentd, lab, computers, simulated, liblsl, networked
):
    here, there = computers
    if networked:
        here.connect(there)
    here.program(liblsl, "headset", "earlier", "earlier").first()
    with here:
        lab.spawn(intentd.path, "replay", simulated[128][0], "--repeat")
        lab.daemon(lsl={"publish_eeg": True})
    here.program(liblsl, "headset", "later", "later").first()
    ours = {f"intentd-{name}" for name in ("commands", "decisions", "switch", "eeg", "replay", "replay-markers")}
    afar = there.program(liblsl, "look", 99) if networked else None
    seen = here.program(liblsl, "look", len(ours) + 2).first()
    assert set(seen["ids"]) == ours | {"earlier", "later"}
    assert (seen["liblsl"] == 117) == bool(liblsl), "make test installs liblsl 1.17"
    with here:
        assert {stream["name"] for stream in json.loads(intentd("devices", "--json"))["streams"]} == set(seen["ids"])
    if afar:
        assert set(afar.first()["ids"]) == {"earlier", "later"}


def test_a_default_session_sends_nothing_to_the_network(intentd, lab, computers):
    here, there = computers
    with here, contextlib.suppress(FileNotFoundError):  # IPv6 sends packets of its own.
        Path("/proc/sys/net/ipv6/conf/default/disable_ipv6").write_text("1")
    here.connect(there)
    with here:
        session = lab.listener(recording={"dir": "recordings"}).subscribe()
        intentd("devices")
    assert 'scope = "link"' in session.until(reason=reason_with("in sight"))[-1]["reason"]
    with open(f"/proc/{here.pid}/net/dev") as counters:
        assert next(line for line in counters if "near:" in line).split()[10] == "0"


@each_liblsl
@pytest.mark.parametrize("gateway", [True, False])
def test_the_example_finds_emotivpro_on_another_computer(lab, computers, liblsl, gateway):
    here, there = computers
    (lab.folder / "lsl.toml").write_text((ROOT / "config/lsl.toml").read_text())
    with here:
        session = lab.start("run", "--config", lab.folder / "lsl.toml").subscribe()
    # As at boot, the network comes up late.
    here.connect(there, gateway=gateway)
    there.program(liblsl, *EMOTIVPRO)
    session.until(state="unproven")


@each_liblsl
def test_a_peer_is_read_over_a_slow_link(lab, computers, liblsl):
    here, there = computers
    here.connect(there, round_trip_s=0.25)
    there.program(liblsl, *EMOTIVPRO)
    reading(lab, here, peers=[there.address]).until(state="unproven")


def test_a_filter_on_outgoing_packets_is_named(lab, computers):
    here, _ = computers
    here.run("ip route add prohibit default")
    reason = reading(lab, here, **LINK).until(reason=reason_with("in sight"))[-1]["reason"]
    assert (ROOT / "systemd" / re.search(r"drop-in (\S+)", reason)[1]).is_file()
