// The head map.

import { make } from "../dom.js";

/** Each row of the 10-10 system: where it meets the midline, and its left end. y runs towards the back. */
const ROWS = /** @type {Record<string, number[]>} */ ({
  Fp: [-100, -31, -95],
  AF: [-82, -60, -88],
  F: [-47, -81, -56],
  FC: [-20, -90, -22],
  FT: [-20, -90, -22],
  C: [4, -100, 9],
  T: [4, -100, 9],
  CP: [25, -95, 31],
  TP: [25, -95, 31],
  P: [50, -81, 59],
  PO: [75, -59, 81],
  O: [100, -31, 95],
});

/**
 * Where an electrode is drawn, if its name says.
 * @param {string} name
 */
function position(name) {
  const [, row, place] = name.match(/^(\D+?)(z|\d+)$/) ?? [];
  if (!ROWS[row]) return undefined;
  const [middle, x, y] = ROWS[row];
  const number = Number(place) || 0;
  const outwards = number && ["Fp", "O"].includes(row) ? 1 : Math.ceil(number / 2) / 4;
  return [x * outwards * (number % 2 ? 1 : -1), middle + (y - middle) * outwards ** 2];
}

/** Only contact that the headset vouches for is green. @type {Record<Electrode["condition"], [string, Tone, string]>} */
const CONDITIONS = {
  good: ["✓", "good", "good contact"],
  fair: ["~", "wait", "fair contact"],
  poor: ["✕", "bad", "poor contact"],
  bad: ["✕", "bad", "no contact"],
  unknown: ["?", "none", "contact unknown"],
};

/**
 * @param {Electrode[]} electrodes
 * @param {string[]} without Those that are left out.
 */
export function headMap(electrodes, without) {
  return electrodes.map(({ name, condition, fault }) => {
    const at = position(name);
    if (!at) return null;
    const [sign, tone, words] = without.includes(name) ? ["–", "none", "left out"] : CONDITIONS[condition];
    const transform = `translate(${at.join(" ")}) scale(${electrodes.length > 24 ? 0.65 : 1})`;
    return make(
      "svg:g",
      { transform, "data-tone": tone, role: "img" },
      make("svg:title", {}, `${name}: ${(tone === "bad" && fault?.toLowerCase()) || words}`),
      make("svg:circle", { r: 15 }),
      make("svg:text", { y: -1 }, name),
      make("svg:text", { y: 10 }, sign),
    );
  });
}
