// Draws the practice course. Like a real controller, the chair moves only on a fresh, active decision.

import { CORNERS, Course, turnAfter } from "./course.js";
import { call, listeners } from "./daemon.js";
import { $, make, redraw, say } from "./dom.js";

const PROMPTS = { left: "← Turn left", right: "Turn right →", rest: "Rest, and roll straight on" };
const MARKS = { hit: ["✓", "good"], wrong: ["✕", "bad"], missed: ["–", "wait"] };

let course = new Course();
let [running, steering, simulated] = [false, false, false];
/** @type {Command | null} What the simulated person was last asked to imagine. */
let asked = null;
let lastFrame = 0;

function prompt() {
  if (course.finished) {
    const rate = ((60 * course.falseCommands) / course.restSeconds).toFixed(1);
    return `Finished: ${count("hit")} of ${course.turns.length} turns, ${rate} false commands a minute`;
  }
  if (!running) return "Eight turns, with a rest between each";
  return steering ? PROMPTS[course.wanted] : "■ Waiting until intentd is active";
}

/** @param {string} outcome */
const count = (outcome) => course.turns.filter((turn) => turn === outcome).length;

function draw() {
  const { x, y, heading } = course.pose;
  $("chair").setAttribute("transform", `translate(${x} ${y}) rotate(${heading})`);
  say("practice-prompt", prompt());
  say("practice-start", running ? "End the course" : "Start the course");
  const score = { hits: count("hit"), wrong: count("wrong"), missed: count("missed"), false: course.falseCommands };
  for (const [name, value] of Object.entries(score)) say(`score-${name}`, String(value));
  redraw("course-marks", course.turns, () =>
    CORNERS.slice(1, -1).map((corner, leg) => {
      const [sign, tone] = MARKS[course.turns[leg]] ?? [turnAfter(leg)[0].toUpperCase(), "none"];
      const place = { transform: `translate(${corner.join(" ")})`, "data-tone": tone };
      return make("svg:g", place, make("svg:circle", { r: 19 }), make("svg:text", { y: 8 }, sign));
    }),
  );
  const intent = running ? course.wanted : null;
  if (simulated && intent !== asked) call("PUT", "/v1/simulator", { intent });
  asked = intent;
}

/** @param {number} time */
function frame(time) {
  if (running && steering) course.advance(Math.min(0.25, (time - lastFrame) / 1000));
  lastFrame = time;
  running &&= !course.finished && !$("screen-practice").hidden;
  draw();
  if (running) requestAnimationFrame(frame);
}

$("practice-start").onclick = () => {
  running = !running;
  if (running) [course, lastFrame] = [new Course(), performance.now()];
  frame(performance.now());
};

listeners.decision.push((decision) => {
  steering = decision?.state === "active";
  if (running) course.steer(decision?.command ?? "rest");
});

listeners.status.push((status) => {
  simulated = Boolean(status?.simulated_intent);
  $("practice-warning").hidden = !status?.subscribers;
  say("practice-warning", "Another program is receiving these commands too. If it drives a real chair, that chair will move.");
});

for (const id of ["course-road", "course-line"]) $(id).setAttribute("points", CORNERS.join(" "));
draw();
