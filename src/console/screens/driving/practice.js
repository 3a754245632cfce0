// Draws the practice course. The daemon drives it through a pilot of its own, which no bridge can hear.

import { focusOutcome } from "../../frame/focus.js";
import { missingStep } from "../../frame/journey.js";
import { mount } from "../../frame/router.js";
import { attempt, call } from "../../link/api.js";
import { latest, on } from "../../link/stream.js";
import { $, field, make, redraw, say, sayIf } from "../../parts/dom.js";
import { mishaps } from "../../parts/history.js";
import { drivingInstructions, showListeners, wayOf } from "../../parts/riding/driving.js";
import { nextLink, pointToMissingStep, showOutcome } from "../../parts/next.js";
import { MOVES, riderView } from "../../parts/riding/rider.js";
import { stopwatch } from "../../parts/words.js";

/** Metres of floor drawn around the walls. */
const MARGIN = 0.2;
const COMMANDS_GO_OUT =
  "A program that follows the commands gets them during the course too. If it drives a chair, that chair will move.";

await mount("driving/practice", { load, leave: () => startedHere && isRunning() && attempt("DELETE", "/v1/course") });

const showRider = riderView($("practice-rider"), $("practice-controls"));
/** @type {Geometry | undefined} */
let geometry;
let startedHere = false;

const isRunning = () => latest.status?.course?.state === "running";

const layout = () => (field("layout-full").checked ? "full" : "short");

async function load() {
  const asked = layout();
  const answer = await call("GET", `/v1/course?layout=${asked}`);
  if (!answer || asked !== layout()) return;
  geometry = /** @type {Geometry} */ (answer);
  const { width, height, walls, route, goal } = geometry;
  // The course's y runs up, and the picture's down.
  const points = (/** @type {number[][]} */ corners) => corners.map(([x, y]) => `${x},${-y}`).join(" ");
  $("course").setAttribute("viewBox", `${-MARGIN} ${-height - MARGIN} ${width + 2 * MARGIN} ${height + 2 * MARGIN}`);
  redraw("course-plan", geometry, () => [
    make("svg:polygon", { points: points(walls) }),
    make("svg:polyline", { points: points(route) }),
    make("svg:circle", { cx: goal.x, cy: -goal.y, r: goal.radius }),
    make("svg:text", { transform: `translate(${goal.x} ${-goal.y}) scale(0.02)`, y: 5 }, "Goal"),
  ]);
  draw();
}

/** @param {Course} course */
function advice({ advice, cue, pilot }) {
  if (pilot.phase === "moving" && cue === "press") return "Now stop";
  return advice && `The route goes ${MOVES[advice][1].toLowerCase()}`;
}

function draw() {
  const running = isRunning();
  const fresh = running ? latest.course : null;
  const course = fresh ?? (latest.status?.course?.layout === layout() ? latest.status.course : null);
  if (geometry) {
    const { x, y, heading } = course ?? geometry.start;
    $("chair").setAttribute(
      "transform",
      `translate(${x} ${-y}) rotate(${(-heading * 180) / Math.PI}) scale(${geometry.chair_radius})`,
    );
  }
  $("chair").toggleAttribute("data-touching", fresh?.touching ?? false);
  say("score-time", stopwatch(course?.seconds ?? 0));
  say("score-collisions", String(course?.collisions ?? 0));
  say("score-unwanted", String(course?.unwanted_moves ?? 0));
  [$("practice-how").hidden, $("practice-rider").hidden] = [running, !running];
  sayIf("practice-advice", running && ((fresh && advice(fresh)) || "\u00a0"));
  showRider(fresh?.pilot ?? null, fresh ?? { ...wayOf(latest.status), hold_to_move: false });
}

on("course", draw);
on("status", (status, before) => {
  draw();
  if (!status) return;
  const running = isRunning();
  field("layouts").disabled = running;
  if (running && status.course?.layout !== layout()) {
    field(`layout-${status.course?.layout}`).checked = true;
    load();
  }
  // The demo drives by itself, and whoever opens the page should see it.
  if (running && !location.hash) location.replace("#practice");
  say(
    "practice-start",
    running ? "End the course" : status.stopped ? "Resume, and start the course" : "Start the course",
  );
  field("practice-start").disabled = !running && missingStep(status) !== null;
  const steered = status.listeners.who.some(({ kind }) => kind !== "motion");
  showListeners(
    $("practice-listeners"),
    status.listeners,
    steered ? COMMANDS_GO_OUT : "The course's moves never reach a chair.",
  );
  const lines = [
    ...drivingInstructions(status),
    "Follow the dashed route to the goal, without touching a wall.",
  ];
  redraw("practice-instructions", lines, () => lines.map((line) => make("li", {}, line)));

  const ended = running ? null : status.course;
  const finished = ended?.state === "finished";
  showOutcome($("practice-outcome"), ended, () => ({
    tone: "none",
    title: `${finished ? "Finished in" : "Ended early, after"} ${stopwatch(ended?.seconds ?? 0)}`,
    lines: [ended && `${mishaps(ended)}${ended.simulated ? " The person was simulated." : ""}`],
    next: finished && nextLink("drive"),
  }));
  $("practice-start").classList.toggle("primary", !running && !finished);
  if (ended && before?.course?.state === "running") {
    if (startedHere) focusOutcome($("practice-outcome"));
    startedHere = false;
  }
});

$("practice-start").onclick = async () => {
  if (isRunning()) return call("DELETE", "/v1/course");
  if (latest.status?.stopped && !(await call("POST", "/v1/resume"))) return;
  startedHere = Boolean(await call("POST", "/v1/course", { layout: layout() }));
};
$("layouts").onchange = load;
pointToMissingStep($("practice-missing"));
