// Chooses the person's tasks, and starts a calibration.

import { mount } from "../../frame/router.js";
import { call, personPath } from "../../link/api.js";
import { on, person } from "../../link/stream.js";
import { $, field, make, redraw, say } from "../../parts/dom.js";
import { nextLink, showOutcome } from "../../parts/next.js";
import { endedRun, planForm } from "../../parts/plan.js";
import {
  USUAL_TASKS,
  buildTaskFields,
  readTasks,
  showWordingFields,
  taskInstructions,
  writeTasks,
} from "../../parts/tasks.js";
import { FACE_NOTE, count } from "../../parts/words.js";

await mount("learning/calibrate", { enter: () => estimate() });

const form = /** @type {HTMLFormElement} */ ($("calibration-form"));

/** How each protocol asks for rest. @type {Record<string, string[]>} */
const RESTS = {
  standard: [
    "At the square, rest: do nothing, and think of nothing in particular.",
    "At the small dot between cues, relax and blink if you need to.",
  ],
  iqsa: ["At the cross, stop and rest."],
  "feature-bank": [
    "A faint picture warns of what is coming. Begin when it turns bright. At the square or cross, rest.",
    "At the low tone, close your eyes. Open them at the next tone.",
  ],
};

const ORDINARY_LIFE =
  "Other cues ask you to talk, laugh, chew, swallow, yawn, turn your head or make another face, so that the switch learns to ignore that. Do it as you usually would, until the dot. If you cannot, or it is not safe for you, just rest.";

const preset = () => String(new FormData(form).get("preset"));

/** Whether the tasks on the form would put away the person's model. */
function replacesTasks() {
  const [kept, now] = [person()?.tasks, readTasks()];
  const meaning = (/** @type {Task | string | null} */ task) =>
    task instanceof Object ? `${task.kind} ${task.kind === "own" && task.wording}` : task;
  const differs = (/** @type {keyof Tasks} */ key) => kept?.[key] && meaning(kept[key]) !== meaning(now[key]);
  return Boolean(person()?.control && (differs("left") || differs("right") || differs("face")));
}

function showChoices() {
  const tasks = readTasks();
  showWordingFields();
  const imagery =
    tasks.left && tasks.right
      ? "Two tasks can give steering, or an imagery switch."
      : "One task can give an imagery switch, but no steering.";
  const face = tasks.face ? FACE_NOTE : "Add a face gesture if the person can make one: it is often the most reliable.";
  say("tasks-give", `${tasks.left || tasks.right ? imagery : ""} ${face}`);
  $("tasks-changed").hidden = !replacesTasks();
  const lines = [
    "Sit still, and look at the centre of the screen throughout.",
    ...taskInstructions(tasks),
    ...RESTS[preset()],
    tasks.face && preset() === "standard" && ORDINARY_LIFE,
  ];
  redraw("instructions", lines, () => lines.map((line) => line && make("li", {}, line)));
}

async function keepTasks() {
  const id = person()?.id;
  return !id || call("PATCH", personPath(id), { tasks: readTasks() });
}

buildTaskFields();
writeTasks(USUAL_TASKS);
const estimate = planForm(
  "calibration",
  () => ({ preset: preset(), tasks: readTasks(), label: field("calibration-label").value }),
  keepTasks,
);
form.addEventListener("input", showChoices);

/** Whose tasks the form was last filled with. */
let filledFor = "";

on("status", (status) => {
  if (!status) return;
  const whose = JSON.stringify([person()?.id, person()?.tasks]);
  if (whose !== filledFor) {
    filledFor = whose;
    field("calibration-label").value = "";
    writeTasks(person()?.tasks ?? USUAL_TASKS);
    showChoices();
  }
  const run = endedRun(status, "calibration");
  showOutcome($("calibration-outcome"), run && [run, status.alarms.length], () => ({
    tone: run?.outcome?.usable ? "none" : "wait",
    title: `Calibration ${run?.phase === "finished" ? "finished" : "ended early"}, after ${run?.trials_done} of ${count(run?.trials ?? 0, "cue")}`,
    lines: [run?.outcome?.text, status.alarms.length > 0 && "Check the alarm above before relying on it."],
    next: run?.outcome?.usable && nextLink("train", "Go on to training"),
  }));
});
