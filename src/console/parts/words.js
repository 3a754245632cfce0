// The console's words for grades, controls, scores and times, so that every screen uses the same ones.

import { make } from "./dom.js";

export const FACE_NOTE = "The face switch reads muscles and skin, not the brain.";

/** @type {Record<Control, string>} */
export const CONTROLS = { steer: "Steering", switch: "Imagery switch", face: "Face switch" };

/** @type {Record<Layout, string>} */
export const LAYOUTS = {
  short: "Short course",
  full: "Full course",
  doorway: "Doorway",
  turn_round: "Turning round",
  table: "Up to a table",
};

/**
 * @param {Pick<Chair, "state">} chair
 * @returns {{name: string, tone: Tone}}
 */
export function chairWords({ state }) {
  if (state === "connected") return { name: "Chair connected", tone: "live" };
  if (state === "unconfirmed") return { name: "Chair connected, unconfirmed", tone: "wait" };
  return { name: "No chair", tone: state === "lost" ? "bad" : "none" };
}

/** @type {Record<Activity, string>} */
export const ACTIVITIES = {
  talking: "Talking",
  laughing: "Laughing",
  chewing: "Chewing",
  swallowing: "Swallowing",
  yawning: "Yawning",
  turning_head: "Turning the head",
  eyebrows: "Raising the eyebrows",
  smile: "Smiling",
  bite: "Biting",
};

/** Only the first is green. @type {Record<Grade, {name: string, sign: string, tone: Tone}>} */
export const GRADES = {
  fit_to_drive: { name: "Fit to drive", sign: "✓", tone: "good" },
  fit_to_practise: { name: "Fit to practise", sign: "~", tone: "wait" },
  not_yet: { name: "Not yet", sign: "–", tone: "none" },
};

/** @param {Grade} grade */
export function gradeBadge(grade) {
  const { name, sign, tone } = GRADES[grade];
  return make("span", { class: "badge", "data-tone": tone }, make("span", { "aria-hidden": "true" }, `${sign} `), name);
}

/** @param {Status | null} status */
export function modelsInUse(status) {
  return /** @type {ModelInfo[]} */ ([status?.model, status?.switch_model].filter(Boolean));
}

/** @param {Status | null} status */
export const usesFace = (status) => modelsInUse(status).some(({ control }) => control === "face");

/**
 * @param {number} number
 * @param {string} noun
 */
export const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

/** @param {Score} score */
export const attemptsWorked = ({ hits, attempts }) => `${hits} of ${count(attempts, "attempt")} worked`;

/** @param {Score} score */
export function falseCommands({ false_commands, false_per_min }) {
  if (false_per_min === null) return "False commands were not measured";
  return false_commands ? `${false_per_min.toFixed(1)} false commands a minute of rest` : "No false commands in rest";
}

/**
 * The figure that matters most, and then the others. Weighed offers need no single attempt to work.
 * @param {Score} score
 */
export function scoreLines(score) {
  const { choosing, separation } = score;
  if (choosing && separation !== undefined) {
    const percent = (/** @type {number} */ share) => `${Math.round(100 * share)}%`;
    return [
      `${percent(choosing.correct)} of choices correct`,
      `${percent(choosing.wrong)} wrong, in about ${Math.round(choosing.median_s)} seconds each`,
      `${choosing.idle_per_min.toFixed(1)} unwanted moves a minute of rest`,
      `Spliced from ${count(score.attempts, "attempt")}`,
    ];
  }
  const others =
    separation === undefined ? [] : [`The task stands ${separation.toFixed(1)} from rest, where 0 is chance`];
  return [attemptsWorked(score), falseCommands(score), ...others];
}

/** @param {number} seconds */
export const stopwatch = (seconds) =>
  `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;

/** @param {number} seconds */
export function roughly(seconds) {
  return seconds < 115 ? `about ${5 * Math.round(seconds / 5)} seconds` : `about ${Math.round(seconds / 60)} minutes`;
}

/** @param {number} time Unix seconds. */
export const day = (time) => new Date(time * 1000).toLocaleDateString("en-GB", { dateStyle: "medium" });

/** @param {number} time Unix seconds. */
export const moment = (time) =>
  new Date(time * 1000).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
