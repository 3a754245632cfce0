// A small line chart with one column for each visit. Series differ in shape as well as in colour.

import { make } from "./dom.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [360, 230, 46, 10, 12, 42];
const MARKS = ["M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0", "M-4.5-4.5h9v9h-9z", "M0-6 6 5H-6z", "M0-6 6 0 0 6-6 0z", "M0 6 6-5H-6z"];
const MOST_LABELS = 5;

/** @typedef {{name: string, values: (number | null)[]}} Series */

/**
 * The least of 1, 2, 4, 6, 8 and 10 times a power of ten that holds `value`, so that its half is round too.
 * @param {number} value
 */
function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(Math.max(value, 1)));
  return power * ([1, 2, 4, 6, 8].find((step) => step * power >= value) ?? 10);
}

/**
 * @param {object} chart
 * @param {string} chart.title
 * @param {string} chart.note
 * @param {string[]} chart.dates One for each visit.
 * @param {Series[]} chart.series
 * @param {(value: number) => string} chart.format
 * @param {number} [chart.top]
 * @param {number} [chart.goal] Drawn as a dashed line.
 */
export function visitChart({ title, note, dates, series, format, top, goal }) {
  const highest = top ?? roundUp(Math.max(0, ...series.flatMap(({ values }) => values.map((value) => value ?? 0))));
  const x = (/** @type {number} */ visit) => LEFT + ((visit + 0.5) * (WIDTH - LEFT - RIGHT)) / dates.length;
  const y = (/** @type {number} */ value) => HEIGHT - BOTTOM - (value / highest) * (HEIGHT - BOTTOM - TOP);
  const level = (/** @type {number} */ value, /** @type {string} */ kind) => [
    make("svg:path", { class: kind, d: `M${LEFT} ${y(value)}H${WIDTH - RIGHT}` }),
    make("svg:text", { class: "level", x: LEFT - 6, y: y(value) + 4 }, format(value)),
  ];
  const every = Math.ceil(dates.length / MOST_LABELS);
  const labels = dates.flatMap((date, visit) => {
    if ((dates.length - 1 - visit) % every) return [];
    const text = (/** @type {number} */ up, /** @type {string} */ words) =>
      make("svg:text", { x: x(visit), y: HEIGHT - up }, words);
    return [make("svg:g", { class: "visit" }, text(22, `Visit ${visit + 1}`), text(6, date))];
  });
  const lines = series.map(({ name, values }, index) => {
    // Side by side, so that equal values do not hide each other.
    const shift = (index - (series.length - 1) / 2) * Math.min(12, 180 / series.length / dates.length);
    const points = values.flatMap((value, visit) =>
      value === null ? [] : [{ visit, value, at: `${x(visit) + shift} ${y(value)}` }],
    );
    const marks = points.map(({ visit, value, at }) => {
      const place = {
        class: "mark",
        d: MARKS[index],
        transform: `translate(${at}) scale(${dates.length > 16 ? 0.55 : 1})`,
      };
      return make("svg:path", place, make("svg:title", {}, `${name}, visit ${visit + 1}: ${format(value)}`));
    });
    return make(
      "svg:g",
      { class: `series-${index}` },
      make("svg:polyline", { points: points.map(({ at }) => at).join(" ") }),
      ...marks,
    );
  });
  const key = series.map(({ name, values }, index) => {
    const mark = make(
      "svg:svg",
      { class: `series-${index}`, viewBox: "-7 -7 14 14", "aria-hidden": "true" },
      make("svg:path", { class: "mark", d: MARKS[index] }),
    );
    return values.some((value) => value !== null) && make("li", {}, mark, name);
  });
  const picture = {
    class: "plot",
    viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
    role: "img",
    "aria-label": `${title} by visit. The table below has the figures.`,
  };
  const levels = [0, highest / 2, highest].flatMap((value) => level(value, "grid"));
  return make(
    "figure",
    { class: "chart" },
    make("figcaption", {}, make("b", {}, title), make("span", { class: "soft" }, note)),
    make("svg:svg", picture, ...levels, ...(goal ? level(goal, "goal") : []), ...labels, ...lines),
    key.some(Boolean) ? make("ul", {}, ...key) : make("p", { class: "soft" }, "Nothing yet."),
  );
}
