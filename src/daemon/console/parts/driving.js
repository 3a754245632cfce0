// What the practice course and the real drive both say beforehand.

import { make, own, redraw } from "./dom.js";

/**
 * How the models in use would drive. The course needs no pilot in the config, so this does not ask it.
 * @param {Status | null} status
 * @returns {Mode | null}
 */
export function modeOf(status) {
  if (status?.model?.control === "steer") return status.switch_model ? "steer_and_switch" : "steer";
  return status?.model || status?.switch_model ? "scan" : null;
}

/** @param {Mode | null} mode */
export function drivingInstructions(mode) {
  const turn = "Imagine left or right for one turn, then rest.";
  const ways = {
    scan: [
      "The moves are offered one after another. Press your switch to choose one.",
      "Press again to stop a move early.",
    ],
    steer: [turn, "The chair goes forward only while the attendant holds the ↑ key."],
    steer_and_switch: [turn, "Press your switch to go forward, and again to stop."],
  };
  return [...(mode ? ways[mode] : []), "Resting never starts a move."];
}

/**
 * @param {HTMLElement} place
 * @param {Status["listeners"]} listeners
 * @param {string} more
 */
export function showListeners(place, { sentence, who }, more = "") {
  const names = make("ul", {}, ...who.map(({ name }) => make("li", {}, own(name))));
  redraw(place, [sentence, who], () => [`${sentence} ${more}`, who.length > 0 && names]);
  place.className = `listeners ${who.length ? "caution" : "soft"}`;
}
