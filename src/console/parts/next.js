// Pointers to what to do next.

import { STEPS, missingStep } from "../frame/journey.js";
import { on } from "../link/stream.js";
import { make, redraw } from "./dom.js";

/**
 * @param {keyof typeof STEPS} step
 * @param {string} [words]
 */
export function nextLink(step, words = `Next: ${STEPS[step]}`) {
  return make("a", { class: "button primary", href: `#${step}` }, words, make("span", { "aria-hidden": "true" }, "→"));
}

/**
 * For a screen that needs a working model: says which earlier step is missing.
 * @param {HTMLElement} place
 */
export function pointToMissingStep(place) {
  on("status", (status) => {
    const missing = missingStep(status);
    place.hidden = !missing;
    redraw(place, missing, () =>
      missing ? [make("p", {}, missing.text), nextLink(missing.step, `Go to ${STEPS[missing.step]}`)] : [],
    );
  });
}

/**
 * Shows how something ended, above the screen that started it.
 * @param {HTMLElement} place
 * @param {unknown} data Hidden if there is none.
 * @param {() => {tone: Tone, title: string, lines: (string | false | null | undefined)[], next?: Node | false}} describe
 */
export function showOutcome(place, data, describe) {
  place.hidden = !data;
  redraw(place, data, () => {
    if (!data) return [];
    const { tone, title, lines, next } = describe();
    place.dataset.tone = tone;
    return [make("div", {}, make("h2", {}, title), ...lines.map((line) => line && make("p", {}, line))), next];
  });
}
