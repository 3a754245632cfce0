"""The pilot and the practice course in a real session, and the example controllers."""

import itertools
import signal
import subprocess
import sys
import time
from pathlib import Path

import jsonschema
import pylsl
import pytest
import pyxdf
from chair import Wheels, arm, holding
from live import wait_for

EXAMPLES = Path(__file__).parents[2] / "examples"
FACE = "builtin:demo-face"


def imagine(daemon, intent):
    daemon.call("PUT", "/v1/simulator", {"intent": intent})


def refusal(daemon, path):
    status, answer = daemon.request("POST", path)
    assert status == 409, answer
    return answer["error"]


def standing(motions):
    return all(motion["linear"] == motion["angular"] == 0 for motion in motions)


def test_motion_follows_the_contract_and_a_model_switch_disarms(lab):
    daemon = lab.daemon(pilot={})
    imagine(daemon, "rest")
    motions = daemon.subscribe("/v1/motion")
    assert motions.until(phase="disarmed")[-1]["reason"]
    arm(daemon)
    imagine(daemon, "left")
    *before, turn = motions.until(phase="moving")
    assert standing(before) and (turn["option"], turn["linear"], turn["angular"]) == ("left", 0, 1)
    *moving, _ = motions.until(phase="choosing")
    assert len(moving) >= 10 and moving[-1]["time"] - turn["time"] <= 1
    time.sleep(2)
    daemon.call("PUT", "/v1/model", {"name": "builtin:demo"})
    assert standing(motions.until(phase="disarmed", reason="The model was changed."))
    document = daemon.call("GET", "/v1/openapi.json")
    schema = jsonschema.Draft202012Validator(document | {"$ref": "#/components/schemas/Motion"})
    assert daemon.end() == 0
    motions.reader.join(10)
    for message in motions.messages:
        schema.validate(message)
    assert all(a["seq"] < b["seq"] and a["valid_ms"] == 250 for a, b in itertools.pairwise(motions.messages))


def test_a_stuck_engine_disarms(lab):
    daemon = lab.daemon("--drill", "engine-stall", pilot={"rest_s": 0.5})
    motions = daemon.subscribe("/v1/motion")
    arm(daemon)
    with holding(daemon):
        motions.until(phase="moving")
        assert "Decisions stopped" in motions.until(phase="disarmed")[-1]["reason"]


def test_a_refusal_to_arm_says_why(intentd, lab):
    assert "[pilot]" in refusal(lab.daemon(), "/v1/arm")
    assert "turn_s" in intentd.fails("check", "--config", lab.config(pilot={"turn_s": 99}))
    daemon = lab.daemon(pilot={}, model=None)
    assert "no model" in refusal(daemon, "/v1/arm") and "no model" in refusal(daemon, "/v1/course")
    daemon.call("PUT", "/v1/model", {"name": "builtin:riemann"})
    assert 'needs "fit to drive"' in refusal(daemon, "/v1/arm") == daemon.status()["pilot"]["cannot_arm"]
    daemon.call("POST", "/v1/course")
    assert "practice course" in refusal(daemon, "/v1/arm")
    assert daemon.call("POST", "/v1/stop")["course"]["state"] == "abandoned"
    assert "stop is on" in refusal(daemon, "/v1/arm") and "stop is on" in refusal(daemon, "/v1/course")


def test_the_status_names_every_kind_of_listener(lab):
    daemon = lab.daemon(pilot={})
    daemon.subscribe("/v1/stream")
    assert daemon.status()["listeners"]["who"] == []
    sockets = [daemon.subscribe(path, user_agent_header=path) for path in ("/v1/decisions", "/v1/motion")]
    inlet = pylsl.StreamInlet(pylsl.resolve_byprop("name", f"{lab.name}-commands", timeout=30)[0])
    inlet.open_stream(30)
    wait_for(lambda: len(daemon.status()["listeners"]["who"]) == 3)
    listeners = daemon.status()["listeners"]
    assert [one["name"] for one in listeners["who"][:2]] == ["/v1/decisions", "/v1/motion"]
    assert listeners["lsl"] == 1 and "over LSL" in listeners["sentence"]
    inlet.close_stream()
    for subscriber in sockets:
        subscriber.socket.close()
    wait_for(lambda: not daemon.status()["listeners"]["who"])


MODELS = {
    "steer": {"path": "builtin:demo"},
    "scan": {"path": FACE},
    "steer_and_switch": {"path": "builtin:demo", "switch": FACE},
}


@pytest.mark.parametrize("mode", MODELS)
def test_the_simulated_person_finishes_the_course_and_no_bridge_hears_of_it(lab, mode):
    daemon = lab.daemon(pilot={}, model=MODELS[mode], recording={"dir": "recordings"})
    motions, stream = daemon.subscribe("/v1/motion"), daemon.subscribe("/v1/stream")
    arm(daemon)
    assert daemon.call("POST", "/v1/course", {"layout": "short"})["pilot"]["phase"] == "disarmed"
    motions.until(phase="choosing"), motions.until(phase="disarmed")
    end = stream.until(120, type="course", state="finished")[-1]
    goal = daemon.call("GET", "/v1/course?layout=short")["goal"]
    assert abs(complex(end["x"] - goal["x"], end["y"] - goal["y"])) <= goal["radius"]
    assert (end["mode"], end["collisions"]) == (mode, 0) and end["moves"] >= 3 and end["seconds"] > 8
    assert {motion["phase"] for motion in motions.messages[motions.cursor :]} == {"disarmed"}
    assert daemon.end() == 0
    streams, _ = pyxdf.load_xdf(next((lab.folder / "recordings").glob("*course*.xdf")))
    texts = " ".join(str(stream["time_series"]) for stream in streams if isinstance(stream["time_series"], list))
    assert texts.count("course_move_") == end["moves"] and "course_finished" in texts


def test_the_motion_example_does_not_go_on_with_a_move_after_a_stall(lab):
    daemon = lab.daemon(pilot={})
    imagine(daemon, "rest")
    url = daemon.url.replace("http", "ws") + "/v1/motion"
    example = lab.spawn(sys.executable, EXAMPLES / "motion.py", url, stdout=subprocess.PIPE)
    wheels = Wheels(example.stdout, lambda text: {"speeds": [float(word) for word in text.split()]})
    wheels.until([0, 0])
    arm(daemon)
    with holding(daemon):
        wheels.until([0.2, 0])
        example.send_signal(signal.SIGSTOP)
        time.sleep(1)
        start = time.monotonic()
        example.send_signal(signal.SIGCONT)
        time.sleep(1.5)
        assert wheels.stopped_after(start) < 1 and daemon.status()["pilot"]["phase"] == "disarmed"


def test_the_decision_examples_wait_for_rest_after_a_stall(intentd, lab):
    daemon = lab.daemon()
    address = daemon.url.removeprefix("http://")
    commands = [
        [sys.executable, EXAMPLES / "controller.py", f"ws://{address}/v1/decisions"],
        [Path(intentd.path).parent / "examples/controller", address],
    ]
    examples = [lab.spawn(*words, stdout=subprocess.PIPE) for words in commands]
    outputs = [Wheels(example.stdout, lambda text: {"speeds": [text == b"left\n"]}) for example in examples]
    for stalled in ([daemon.process], examples):
        decisions = daemon.steering()
        for output in outputs:
            output.until([True])
        for process in stalled:
            process.send_signal(signal.SIGSTOP)
        time.sleep(1.5)
        start = time.monotonic()
        decisions.skip()
        for process in stalled:
            process.send_signal(signal.SIGCONT)
        for _ in range(5):
            decisions.until(command="left")
        assert not any(row["speeds"][0] for output in outputs for row in output.since(start))
        imagine(daemon, "rest")
        for _ in range(7):
            decisions.until(command="rest")
