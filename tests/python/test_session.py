"""Starting, stopping and breaking the real daemon."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import tomllib
from pathlib import Path

import jsonschema
import pytest
from conftest import ROOT
from live import resting, wait_for
from prometheus_client.openmetrics.parser import text_string_to_metric_families


def test_the_demo_follows_the_simulated_intent(lab):
    demo = lab.start("demo", "--listen", "127.0.0.1:0", stdout=subprocess.PIPE, text=True, cwd=lab.folder)
    rows = [
        re.search(r"([\d.]+) s +imagined: (\w+) +command: (\w+)", demo.process.stdout.readline()) for _ in range(50)
    ]
    settled = [(row[2], row[3]) for row in rows if 3 < float(row[1]) % 6 < 5.9]
    assert {imagined for imagined, _ in settled} == {"rest", "left", "right"}
    assert all(imagined == command for imagined, command in settled), settled
    assert demo.end() == 0


def test_a_file_can_be_the_source(intentd, lab, simulated):
    subscriber = lab.daemon(source={"kind": "replay", "path": str(simulated[128][0])}).subscribe()
    offline = json.loads(intentd("decode", simulated[128][0], "--model", "builtin:demo").splitlines()[5])
    assert subscriber.until(t=offline["t"])[-1]["p"] == offline["p"]


def test_stop_latches_across_a_crash_until_someone_resumes(lab):
    daemon = lab.daemon()
    subscriber = daemon.steering()
    assert daemon.call("POST", "/v1/stop")["state"] == "paused"
    subscriber.until(state="paused")
    assert resting(subscriber.until(state="paused") + subscriber.until(state="paused"))
    daemon.process.kill()

    daemon = lab.daemon()
    subscriber = daemon.subscribe()
    daemon.call("PUT", "/v1/simulator", {"intent": "left"})
    assert {message["state"] for message in subscriber.until(t=lambda t: t > 4)} == {"paused"}
    daemon.call("POST", "/v1/resume")
    subscriber.until(command="left")
    daemon.process.kill()
    assert not lab.daemon().status()["stopped"]


@pytest.mark.parametrize(("drill", "words"), [("engine-panic", "crashed"), ("engine-stall", "is stuck")])
def test_a_failed_engine_says_stopped_and_starves_the_watchdog(lab, drill, words):
    systemd = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    systemd.bind(f"{lab.folder}/notify")
    systemd.settimeout(30)
    env = {"NOTIFY_SOCKET": f"{lab.folder}/notify", "WATCHDOG_USEC": "3000000"}
    daemon = lab.daemon("--drill", drill, env=env, recording={"dir": "."})
    subscriber, notices = daemon.subscribe(), []
    while "STOPPING=1" not in notices:
        notices.append(systemd.recv(4096).decode().strip())
    assert notices[0] == "READY=1" and any(notice.startswith("STATUS=active") for notice in notices)
    assert 5 <= notices.count("WATCHDOG=1") <= 21, "four a second for the five seconds before the drill, then none"
    last = subscriber.until(state="stopped")[-1]
    assert words in last["reason"] and last["command"] == "rest"
    assert daemon.process.wait(30) == 1 and words in daemon.log.read_text()


def test_stepping_the_wall_clock_changes_only_the_time_field(lab):
    offset = lab.folder / "offset"
    subscriber = lab.daemon(env=lab.with_clock(offset)).steering()
    start = subscriber.messages[-1]["time"]
    for step, is_there in (("-3600", lambda time: time < start - 3000), ("+3600", lambda time: time > start + 3000)):
        (lab.folder / "next").write_text(step)
        (lab.folder / "next").replace(offset)
        messages = subscriber.until(time=is_there) + subscriber.until(time=is_there)
        assert {message["state"] for message in messages} == {"active"}


def test_a_bad_model_is_refused_and_the_one_in_use_goes_on(intentd, lab, simulated):
    (lab.folder / "models").mkdir()
    whole = (ROOT / "models/demo.model").read_bytes()
    flipped = re.sub(rb'"seed":\d+', b'"seed":987', whole, count=1)
    for name, content in {"cut": whole[:-500], "flipped": flipped, "foreign": b"GIF89a", "good": whole}.items():
        (lab.folder / f"models/{name}.model").write_bytes(content)
    daemon = lab.daemon()
    subscriber = daemon.steering()
    for name, words in {"cut": "cut short", "flipped": "checksum", "foreign": "not an intentd model"}.items():
        status, answer = daemon.request("PUT", "/v1/model", {"name": f"{name}.model"})
        assert status == 422 and words in answer["error"]
    now = subscriber.messages[-1]["t"]
    assert {message["state"] for message in subscriber.until(t=lambda t: t > now)} == {"active"}

    for name, previous in (("good.model", "configured"), ("configured", "good.model")):
        daemon.call("PUT", "/v1/model", {"name": name})
        subscriber.until(state="warming_up")
        subscriber.until(command="left")
        assert (daemon.status()["model"]["name"], daemon.status()["previous_model"]) == (name, previous)


@pytest.mark.parametrize("language", ["python", "rust"])
@pytest.mark.parametrize("fault", [signal.SIGKILL, signal.SIGSTOP])
def test_the_example_controllers_stop_when_the_daemon_dies(intentd, lab, language, fault):
    daemon, output = lab.daemon(), lab.folder / "actions"
    address = daemon.url.removeprefix("http://")
    words = {
        "python": [sys.executable, ROOT / "examples/controller.py", f"ws://{address}/v1/decisions"],
        "rust": [Path(intentd.path).parent / "examples/controller", address],
    }
    with output.open("w") as stdout:
        lab.spawn(*words[language], stdout=stdout)
    daemon.steering()
    wait_for(lambda: output.read_text().endswith("left\n"))
    daemon.process.send_signal(fault)
    assert wait_for(lambda: output.read_text().endswith("left\nstop\n"))


def test_health_metrics_and_json_logs(lab):
    daemon = lab.daemon("--log-format", "json")
    daemon.steering()
    assert daemon.call("GET", "/healthz") == {"healthy": True}
    families = text_string_to_metric_families(daemon.call("GET", "/metrics"))
    values = {(sample.name, *sample.labels.values()): sample.value for family in families for sample in family.samples}
    assert values["intentd_state", "active"] == 1 == values["intentd_subscribers",]
    assert values["intentd_latency_seconds_count",] > 0 == values["intentd_lost_samples_total",]
    assert daemon.end() == 0
    assert any("Simulated" in json.loads(line)["message"] for line in daemon.log.read_text().splitlines())


def test_a_port_in_use_and_a_wrong_key_are_named(intentd, lab):
    taken = lab.daemon().url.removeprefix("http://")
    assert f"{taken} is already in use" in intentd.fails("run", "--config", lab.config(server={"listen": taken}))
    assert 'did you mean "listen"' in intentd.fails("check", "--config", lab.config(server={"lisen": taken}))
    assert "no such file" in intentd.fails("check", "--config", lab.config(model={"path": "anna.model"}))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_config_saved_by_windows_means_the_same(intentd, lab, encoding):
    path = lab.config(recording={"dir": "Zoë"})
    clean = intentd("check", "--config", path)
    path.write_bytes(path.read_text().replace("\n", "\r\n").encode(encoding))
    assert intentd("check", "--config", path) == clean and "Zoë" in clean


@pytest.mark.parametrize("example", sorted((ROOT / "config").glob("*.toml")), ids=lambda path: path.stem)
def test_each_example_config_is_valid_with_every_option_switched_on(intentd, lab, example):
    schema = json.loads(intentd("schema"))
    assert schema == json.loads((ROOT / "config/schema.json").read_text()), "run: intentd schema > config/schema.json"
    (lab.folder / "anna.model").write_bytes((ROOT / "models/demo.model").read_bytes())
    intentd("simulate", lab.folder / "calibration.xdf", "--trials", 1)
    for name in ("control.token", "watch.token"):
        (lab.folder / name).write_text(os.urandom(16).hex())
    lab.certificate()
    for text in (example.read_text(), re.sub(r"(?m)^#(?=[\w\[])", "", example.read_text())):
        jsonschema.validate(tomllib.loads(text), schema)
        (lab.folder / "example.toml").write_text(text)
        assert "is valid" in intentd("check", "--config", lab.folder / "example.toml")


def test_bash_completes_the_verbs(intentd):
    script = (
        intentd("completions", "bash")
        + '\nCOMP_WORDS=(intentd ev); COMP_CWORD=1; _intentd intentd ev intentd; echo "${COMPREPLY[@]}"'
    )
    assert subprocess.run(["bash"], input=script, capture_output=True, text=True, check=True).stdout == "evaluate\n"
