// What the practice course and the real drive both say beforehand.

import { make, own, redraw } from "../dom.js";
import { modelsInUse, usesFace } from "../words.js";

/**
 * How the models in use would drive. The course needs no pilot in the config, and then goes by the cards.
 * @param {Status | null} status
 * @returns {Way}
 */
export function wayOf(status) {
  if (status?.pilot) return status.pilot;
  const [first, pressing] = [status?.model, modelsInUse(status).find(({ control }) => control !== "steer")];
  const mode = first?.control === "steer" ? (pressing ? "steer_and_switch" : "steer") : first ? "scan" : null;
  const graded = pressing?.card.choose ?? "press";
  return { mode, choose: graded === "weigh" && mode !== "scan" ? "confirm" : graded, options: [] };
}

/** @param {Status | null} status */
export function drivingInstructions(status) {
  const { mode, choose } = wayOf(status);
  if (!mode) return [];
  const turn = "Imagine left or right for one turn, then rest.";
  const sure = choose === "confirm" ? " Let go, and press again at “Sure?”. The move starts when you let go." : "";
  const offers =
    choose === "weigh"
      ? "The moves are offered several times. Imagine your task whenever yours is shown, and rest for the others."
      : `The moves are offered one after another. Press your switch while yours is shown.${sure}`;
  const ways = {
    scan: [offers],
    steer: [turn, "The chair goes forward only while the attendant holds the ↑ key."],
    steer_and_switch: [turn, `Press your switch to go forward.${sure}`],
  };
  const stop = usesFace(status)
    ? "Make your gesture to stop a move."
    : "Imagery comes too late to stop a move, so each one is short and ends by itself.";
  return [...ways[mode], stop, "With nothing chosen, a break begins. Answer its cues to go on."];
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
