// The pictures that the person sees. All sit in the same ring, so that none is larger or brighter than another.

import { make } from "./dom.js";

const STROKES = {
  left: "M26 0H-26M-6-20-26 0-6 20",
  right: "M-26 0H26M6-20 26 0 6 20",
  forward: "M0 26V-26M-20-6 0-26 20-6",
  back: "M0-26V26M-20 6 0 26 20 6",
  rest: "M-14-14H14V14H-14Z",
  cross: "M-26 0H26M0-26V26",
  task: "M0-22V22M-19-11 19 11M-19 11 19-11",
  face: "M-21-12q8-9 15 0M21-12q-8-9-15 0M-20 11q20 19 40 0",
  eyes_closed: "M-27-4q10 14 21 0M27-4q-10 14-21 0",
  pause: "M-11-22V22M11-22V22",
  dot: "M0 0v.1",
};

/** @typedef {keyof typeof STROKES} Sign */

/** @param {Sign} name */
export function sign(name) {
  const ring = name !== "dot" && make("svg:circle", { r: 46 });
  const frame = { class: "sign", viewBox: "-50 -50 100 100", "aria-hidden": "true" };
  return make("svg:svg", frame, ring, make("svg:path", { d: STROKES[name] }));
}
