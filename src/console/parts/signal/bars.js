// Bars of evidence, each with a line where it becomes a command.

import { make, redraw, say } from "../dom.js";

const percent = (/** @type {number} */ share) => `${Math.round(100 * share)}%`;

/**
 * @param {HTMLElement} place
 * @param {{name: string, value: number | undefined, threshold?: number}[]} bars
 */
export function showBars(place, bars) {
  redraw(
    place,
    bars.map(({ name, threshold }) => [name, threshold]),
    () =>
      bars.map(({ name, threshold }) => {
        const mark =
          threshold !== undefined && make("i", { role: "img", "aria-label": `Threshold at ${percent(threshold)}` });
        if (mark) mark.style.left = percent(threshold);
        const track = make("span", { class: "track" }, make("span", { class: "fill" }), mark);
        return make("div", { class: "bar" }, make("span", {}, name), track, make("span", {}));
      }),
  );
  bars.forEach(({ value }, index) => {
    const [, track, figure] = place.children[index].children;
    /** @type {HTMLElement} */ (track.firstElementChild).style.width = percent(value ?? 0);
    say(figure, value === undefined ? "–" : percent(value));
  });
}
