// What those nearby must notice, on every console and on the rider's tablet: a call for help, and reversing.

import { latest, on, rider } from "../link/stream.js";
import { $, isolated, say } from "../parts/dom.js";
import { allowSound, beep } from "../parts/sound.js";

const BEAT_MS = 400;
/** In hertz, one a beat. */
const HELP_TUNE = [1320, 990, 1320, 0, 0];
const REVERSING_TONE = 1100;

let beat = 0;

/** @param {Messages["motion"]} motion */
const isReversing = (motion) => motion?.phase === "moving" && motion.option === "back";

on("status", (status) => {
  // A call stays up while the daemon is out of reach.
  if (!status) return;
  // The timers of a hidden page may wait for a minute, until it has made a sound.
  if (status.help && document.hidden) beep(HELP_TUNE[0]);
  $("help").hidden = !status.help;
  const name = rider()?.name;
  say("help-text", `${name ? isolated(name) : "The rider"} is calling for help.`);
});
on("motion", (motion, before) => isReversing(motion) && !isReversing(before) && beep(REVERSING_TONE));

setInterval(() => {
  if (isReversing(latest.motion)) beep(REVERSING_TONE);
  else if (!$("help").hidden) beep(HELP_TUNE[beat++ % HELP_TUNE.length]);
}, BEAT_MS);

for (const type of ["pointerup", "keydown"]) addEventListener(type, allowSound);
// Not sooner, or the page would shift under a finger.
for (const type of ["click", "keyup"]) addEventListener(type, () => document.body.classList.remove("untouched"));
