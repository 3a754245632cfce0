// Tells the daemon which motion the rider can see. When these reports stop or lag, so do the offers.

import { attempt } from "./api.js";

const PATIENCE_MS = 300;

let newest = 0;
let isWaiting = false;
/** A console that may only watch is not the rider's screen. */
let mayReport = true;

/**
 * Call once the motion is in the page. A hidden or frozen page gets no frame, and so reports nothing.
 * @param {number} seq
 */
export function reportWhenDrawn(seq) {
  newest = seq;
  if (isWaiting || !mayReport) return;
  isWaiting = true;
  requestAnimationFrame(async () => {
    isWaiting = false;
    const { status } = await attempt("PUT", "/v1/lease", { seq: newest }, PATIENCE_MS);
    mayReport &&= status !== 403;
  });
}
