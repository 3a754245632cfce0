// The head map.

import { listeners } from "./daemon.js";
import { make, redraw, say } from "./dom.js";

/** Each row of the 10-10 system: where it meets the midline, and its left end. y runs towards the back. */
const ROWS = /** @type {Record<string, number[]>} */ ({
  Fp: [-100, -31, -95], AF: [-82, -60, -88], F: [-47, -81, -56], FC: [-20, -90, -22], FT: [-20, -90, -22],
  C: [4, -100, 9], T: [4, -100, 9], CP: [25, -95, 31], TP: [25, -95, 31], P: [50, -81, 59], PO: [75, -59, 81], O: [100, -31, 95],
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

/**
 * The sign, tone and words for an electrode.
 * @param {Electrode} electrode
 * @param {boolean} arriving
 */
function condition({ contact, fault }, arriving) {
  if (!arriving) return ["?", "none", "no signal"];
  if (contact === "none" || contact === "poor") return ["✕", "bad", `${contact === "none" ? "no" : "poor"} contact`];
  if (fault) return ["✕", "bad", fault.toLowerCase()];
  return contact === "fair" ? ["~", "wait", "fair contact"] : ["✓", "good", "good"];
}

/** @param {Status["signal"] | undefined} signal */
function advice(signal) {
  if (!signal?.arriving) return "No signal is arriving.";
  const named = (/** @type {string} */ tone) =>
    signal.electrodes.filter((electrode) => condition(electrode, true)[1] === tone).map(({ name }) => name).join(", ");
  if (named("bad")) return `Wet and reseat ${named("bad")}.`;
  if (named("wait")) return `Usable; a little saline would help ${named("wait")}.`;
  const reported = signal.electrodes.some(({ contact }) => contact !== "unknown");
  return reported ? "Every electrode has good contact." : "The signal looks sound. This source does not report contact.";
}

/** The last layout, kept so that the map shows question marks rather than nothing. @type {Electrode[]} */
let electrodes = [];

listeners.status.push((status) => {
  electrodes = status?.signal?.electrodes ?? electrodes;
  const arriving = status?.signal?.arriving ?? false;
  say("contact-advice", advice(status?.signal));
  const battery = status?.signal?.battery ?? null;
  say("battery", battery === null ? "Battery: not reported" : `Battery: ${battery}%${battery < 20 ? ". ⚠ Charge it soon." : ""}`);
  redraw("electrodes", [electrodes, arriving], () =>
    electrodes.flatMap((electrode) => {
      const at = position(electrode.name);
      if (!at) return [];
      const [sign, tone, words] = condition(electrode, arriving);
      const transform = `translate(${at.join(" ")}) scale(${electrodes.length > 24 ? 0.65 : 1})`;
      return make(
        "svg:g",
        { transform, "data-tone": tone, role: "img" },
        make("svg:title", {}, `${electrode.name}: ${words}`),
        make("svg:circle", { r: 15 }),
        make("svg:text", { y: -1 }, electrode.name),
        make("svg:text", { y: 10 }, sign),
      );
    }),
  );
});
