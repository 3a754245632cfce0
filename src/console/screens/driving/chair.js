// Connects a chair through a serial port or ROS 2. The clinic runs the bridge, and remembers the choice.

import { mount } from "../../frame/router.js";
import { call } from "../../link/api.js";
import { latest, on } from "../../link/stream.js";
import { $, field, make, onSubmit, redraw, say } from "../../parts/dom.js";
import { guideWheelTest } from "../../parts/riding/trial.js";
import { chairWords } from "../../parts/words.js";

const ROS = "ros2";

await mount("driving/chair", { enter, leave: () => forgetTest() });

const forgetTest = guideWheelTest();
/** @type {{ports: {path: string, name: string, problem: string | null}[], ros2: boolean, problems: string[]}} */
let inSight = { ports: [], ros2: false, problems: [] };

const kind = () => (field("chair-way").value === ROS ? ROS : "serial");
const inputs = () => [...$(`chair-${kind()}`).querySelectorAll("input")];

async function look() {
  inSight = (await call("GET", "/v1/chairs")) ?? inSight;
  const ways = inSight.ports.map(({ path, name }) => [path, name.includes(path) ? name : `${name}, ${path}`]);
  if (inSight.ros2) ways.push([ROS, "ROS 2"]);
  redraw("chair-way", ways, () => ways.map(([value, name]) => make("option", { value }, name)));
  showWay();
}

async function enter() {
  await look();
  const choice = latest.status?.chair.choice;
  if (!choice) return;
  field("chair-way").value = String(choice.port ?? ROS);
  for (const input of choice.kind === kind() ? inputs() : []) {
    if (input.type === "checkbox") input.checked = Boolean(choice[input.name]);
    else input.value = String(choice[input.name]);
  }
  showWay();
}

function showWay() {
  for (const one of ["serial", ROS]) field(`chair-${one}`).disabled = $(`chair-${one}`).hidden = one !== kind();
  const port = inSight.ports.find(({ path }) => path === field("chair-way").value);
  const problems = [port?.problem, ...inSight.problems];
  redraw("chair-problems", problems, () => problems.map((text) => text && make("p", { class: "caution" }, text)));
}

onSubmit("chair-form", () => {
  const value = (/** @type {HTMLInputElement} */ input) =>
    input.type === "checkbox" ? input.checked : input.type === "number" ? input.valueAsNumber : input.value.trim();
  const port = kind() === ROS ? {} : { port: field("chair-way").value };
  forgetTest();
  return call("PUT", "/v1/chair", {
    kind: kind(),
    ...port,
    ...Object.fromEntries(inputs().map((input) => [input.name, value(input)])),
  });
});

on("status", (status) => {
  if (!status) return;
  $("chair-outcome").dataset.tone = chairWords(status.chair).tone;
  say("chair-sentence", status.chair.sentence);
  $("chair-disconnect").hidden = !status.chair.choice;
});

$("chair-way").onchange = showWay;
$("chair-again").onclick = look;
$("chair-disconnect").onclick = () => call("DELETE", "/v1/chair");
