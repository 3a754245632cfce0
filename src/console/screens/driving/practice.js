// Draws the practice course. The daemon drives it through a pilot of its own, which no bridge can hear.

import { focusOutcome } from "../../frame/focus.js";
import { missingStep } from "../../frame/journey.js";
import { mount } from "../../frame/router.js";
import { attempt, call, personPath } from "../../link/api.js";
import { latest, on, person } from "../../link/stream.js";
import { $, field, make, redraw, say, sayIf } from "../../parts/dom.js";
import { mishaps } from "../../parts/history.js";
import { drivingInstructions, showListeners, wayOf } from "../../parts/riding/driving.js";
import { nextLink, pointToMissingStep, showOutcome } from "../../parts/next.js";
import { prompt } from "../../parts/riding/prompts.js";
import { riderView } from "../../parts/riding/rider.js";
import { LAYOUTS, stopwatch } from "../../parts/words.js";

/** Metres of floor drawn around the walls. */
const MARGIN = 0.2;
const COMMANDS_GO_OUT =
  "A program that follows the commands gets them during the course too. If it drives a chair, that chair will move.";

/** @type {Record<Layout, string>} */
const TASKS = {
  short: "Follow the dashed route to the goal, without touching a wall.",
  full: "Follow the dashed route to the goal, without touching a wall.",
  doorway: "Line up with the door before you reach it, and go straight through.",
  turn_round: "You face a dead end. Turn round on the spot, and drive out to the goal.",
  table: "Draw up to the table and come to a stand, without touching it.",
};

await mount("driving/practice", { load, leave: () => startedHere && isRunning() && attempt("DELETE", "/v1/course") });

const showRider = riderView($("practice-rider"), $("practice-controls"));
/** @type {Geometry | undefined} */
let geometry;
let startedHere = false;
/** @type {Progress["courses"]} */
let times = [];

const isRunning = () => latest.status?.course?.state === "running";

const layout = () => /** @type {Layout} */ (field("layout").value);
const bestTime = () => times.find((course) => course.layout === layout())?.best_s;

async function load() {
  const asked = layout();
  const answer = await call("GET", `/v1/course?layout=${asked}`);
  times = (person() && (await attempt("GET", personPath(person()?.id))).answer?.progress.courses) ?? [];
  if (!answer || asked !== layout()) return;
  geometry = /** @type {Geometry} */ (answer);
  const { width, height, walls, route, goal, table } = geometry;
  // The course's y runs up, and the picture's down.
  const points = (/** @type {number[][]} */ corners) => corners.map(([x, y]) => `${x},${-y}`).join(" ");
  $("course").setAttribute("viewBox", `${-MARGIN} ${-height - MARGIN} ${width + 2 * MARGIN} ${height + 2 * MARGIN}`);
  const label = (/** @type {number[]} */ [x, y], /** @type {string} */ text) =>
    make("svg:text", { transform: `translate(${x} ${-y}) scale(0.018)`, y: 5 }, text);
  redraw("course-plan", geometry, () => [
    make("svg:polygon", { points: points(walls) }),
    make("svg:polyline", { points: points(route) }),
    make("svg:circle", { cx: goal.x, cy: -goal.y, r: goal.radius }),
    label([goal.x, goal.y], "Goal"),
    table && label(table, "Table"),
  ]);
  draw();
}

/** @param {Course} course */
function advice({ advice, cue, pilot }) {
  if (pilot.phase === "moving" && cue === "press") return "Now stop";
  return advice && `The route goes ${prompt(advice).text.toLowerCase()}`;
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
  const best = bestTime();
  $("score-best-part").hidden = !person();
  say("score-best", best ? stopwatch(best) : "–");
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
  field("layout").disabled = running;
  if (running && status.course?.layout !== layout()) {
    field("layout").value = status.course?.layout ?? layout();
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
  const lines = [...drivingInstructions(status), TASKS[layout()]];
  redraw("practice-instructions", lines, () => lines.map((line) => make("li", {}, line)));

  const ended = running ? null : status.course;
  const finished = ended?.state === "finished";
  const isBest = finished && ended.seconds === bestTime();
  showOutcome($("practice-outcome"), ended && [ended, isBest], () => ({
    tone: "none",
    title: `${finished ? "Finished in" : "Ended early, after"} ${stopwatch(ended?.seconds ?? 0)}`,
    lines: [ended && `${mishaps(ended)}${ended.simulated ? " The person was simulated." : ""}`, isBest && "The best so far!"],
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
$("layout").append(...Object.entries(LAYOUTS).map(([value, name]) => make("option", { value }, name)));
$("layout").onchange = load;
pointToMissingStep($("practice-missing"));
