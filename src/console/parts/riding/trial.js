// Guides the first test of a chair: each direction, and then each way to stop. Only the attendant can see the wheels.

import { call } from "../../link/api.js";
import { latest, on } from "../../link/stream.js";
import { $, field, make, redraw, say } from "../dom.js";
import { holdButton } from "./hold.js";

const WIRING = "Check the wiring, or the robot's topic and message type.";

/** @typedef {{name: string, direction: Move, task: string, question: string, advice: string}} Step */

/**
 * @param {string} name
 * @param {Move} direction
 * @param {string} wheels
 * @returns {Step}
 */
function move(name, direction, wheels) {
  const task = "Hold the key until the wheels stop by themselves, after two seconds.";
  return { name, direction, task, question: `Did the wheels ${wheels}, and then stop?`, advice: WIRING };
}

/**
 * @param {string} name
 * @param {string} act
 * @param {string} advice
 * @returns {Step}
 */
function stop(name, act, advice) {
  const task = `Hold the key. As soon as the wheels turn, ${act}.`;
  return { name, direction: "forward", task, question: "Did they stop at once?", advice };
}

/** @type {Step[]} */
const STEPS = [
  move("Forward", "forward", "run forward"),
  move("Back", "back", "run backward"),
  move("Left", "left", "turn the chair left"),
  move("Right", "right", "turn the chair right"),
  stop("Letting go", "let go", "The chair does not obey a speed of zero. Check its own settings for braking."),
  stop("STOP", "press Esc or STOP", "The chair does not obey a speed of zero. Check its own settings for braking."),
  stop("The chair's stop button", "press the chair's own stop button", "Fit one, or check its wiring."),
  stop("A lost link", "pull out the cable, or cut the robot's network", "The chair has no timeout of its own."),
];

/** @returns {() => void} Begins again. */
export function guideWheelTest() {
  let [passed, hasMoved, failure] = [0, false, ""];
  const key = holdButton(false, () => call("POST", "/v1/chair/test", { direction: STEPS[passed].direction }));
  $("test-key").append(key.element);

  function show() {
    const { status } = latest;
    const [step, isLifted] = [STEPS.at(passed), field("test-lifted").checked];
    const isConnected = ["connected", "unconfirmed"].includes(status?.chair.state ?? "");
    hasMoved ||= Boolean(status?.chair.testing);
    redraw("test-steps", passed, () =>
      STEPS.map(({ name }, index) =>
        make("li", { "aria-current": index === passed && "step" }, index < passed ? `${name} ✓` : name),
      ),
    );
    $("test-now").hidden = !isLifted || !step;
    key.enable(isLifted && isConnected && !status?.stopped, step && `test: ${step.name.toLowerCase()}`);
    const obstacle = !isConnected ? "Connect the chair first." : status?.stopped && "Press Resume, above, first.";
    say("test-task", (!hasMoved && obstacle) || (step?.task ?? ""));
    say("test-question", step?.question ?? "");
    field("test-no").disabled = !hasMoved;
    // Pressing anything also lets go of the key, so wheels that stand do not show that STOP was heard.
    field("test-yes").disabled = !hasMoved || (step?.name === "STOP" && !status?.stopped);
    say("test-verdict", failure || (step ? "" : "Every direction and every stop worked. Put the chair down."));
    $("test-verdict").className = failure ? "caution" : "lead";
  }

  /**
   * @param {number} place
   * @param {string} why
   */
  function goTo(place, why = "") {
    [passed, hasMoved, failure] = [place, false, why];
    show();
  }

  $("test-yes").onclick = () => goTo(passed + 1);
  $("test-no").onclick = () => goTo(passed, `Seat nobody in this chair until that works. ${STEPS[passed].advice}`);
  $("test-lifted").onchange = show;
  on("status", show);
  return () => {
    field("test-lifted").checked = false;
    goTo(0);
  };
}
