// The pictures that the person sees. All sit in the same ring, so that none is larger or brighter than another.

import { make } from "../dom.js";

const STROKES = {
  left: "M26 0H-26M-6-20-26 0-6 20",
  right: "M-26 0H26M6-20 26 0 6 20",
  forward: "M0 26V-26M-20-6 0-26 20-6",
  back: "M0-26V26M-20 6 0 26 20 6",
  rest: "M-14-14H14V14H-14Z",
  cross: "M-26 0H26M0-26V26",
  task: "M0-22V22M-19-11 19 11M-19 11 19-11",
  face: "M-21-12q8-9 15 0M21-12q-8-9-15 0M-20 11q20 19 40 0",
  talking: "M-24-20H24V12H-2L-14 24V12H-24ZM-11-4H11",
  laughing: "M-22-13l8-8 8 8M22-13l-8-8-8 8M-21 3H21a21 21 0 0 1-42 0Z",
  chewing: "M-14-17v.1M14-17v.1M-22 16l9-9 9 9 8-9 9 9 9-9",
  swallowing: "M-14-20v.1M14-20v.1M-11-5H11M0 7V29M-10 19 0 29 10 19",
  yawning: "M-23-17H-9M23-17H9M0-3a12 16 0 0 0 0 32 12 16 0 0 0 0-32",
  turning_head: "M-12-19v.1M12-19v.1M-27 10H27M-17 0-27 10-17 20M17 0 27 10 17 20",
  eyebrows: "M-24-16q10-14 19 0M24-16q-10-14-19 0M-14-2v.1M14-2v.1M-10 21H10",
  smile: "M-14-14v.1M14-14v.1M-22 7q22 27 44 0",
  bite: "M-14-17v.1M14-17v.1M-24 2H24V22H-24ZM-8 2V22M8 2V22",
  eyes_closed: "M-27-4q10 14 21 0M27-4q-10 14-21 0",
  pause: "M-11-22V22M11-22V22",
  bell: "M-24 16H24Q16 8 16-6a16 16 0 0 0-32 0Q-16 8-24 16ZM-3 27H3",
  dot: "M0 0v.1",
};

/** @typedef {keyof typeof STROKES} Sign */

/** @param {Sign} name */
export function sign(name) {
  const ring = name !== "dot" && make("svg:circle", { r: 46 });
  const frame = { class: "sign", viewBox: "-50 -50 100 100", "aria-hidden": "true" };
  return make("svg:svg", frame, ring, make("svg:path", { d: STROKES[name] }));
}
