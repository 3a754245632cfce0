// The state in a word and a sentence. The first that applies is shown.

import { FACE_NOTE, GRADES, modelsInUse, usesFace } from "../parts/words.js";
import { cuedRun, isArmed, needsCheck } from "./journey.js";

/** @type {Record<State, [string, string, Tone]>} Each state's name, sign and tone. */
const STATES = {
  active: ["Active", "✓", "good"],
  warming_up: ["Warming up", "…", "wait"],
  unproven: ["No commands", "?", "wait"],
  poor_signal: ["Poor signal", "!", "bad"],
  no_signal: ["No signal", "✕", "bad"],
  paused: ["Holding still", "■", "wait"],
  stopped: ["Session ended", "■", "bad"],
};

/** @type {Record<CuedKind, string>} */
export const RUNS = { calibration: "Calibration", check: "Today's check", feedback: "Feedback training" };

/**
 * @param {string} name
 * @param {string} sign
 * @param {Tone} tone
 * @param {string | null | undefined} reason
 */
const line = (name, sign, tone, reason) => ({ name, sign, tone, reason: reason ?? "" });

/**
 * @param {Status | null} status
 * @param {Decision | null} decision Newer than the status, when there is one.
 * @param {{order: "stop" | "disarm", failure: string | null} | undefined} unsent
 * @returns {ReturnType<typeof line>}
 */
export function headline(status, decision, unsent) {
  const shown = describe(status, decision, unsent);
  const run = cuedRun(status);
  const stillArmed = isArmed(status) && shown.tone !== "live" && "The chair is still armed.";
  const face = (run ? run.tasks.face : usesFace(status)) && !unsent && FACE_NOTE;
  return { ...shown, reason: [shown.reason, stillArmed, face].filter(Boolean).join(" ") };
}

/** @type {typeof headline} */
function describe(status, decision, unsent) {
  if (unsent) {
    const [doing, noun] = unsent.order === "stop" ? ["Stopping", "STOP"] : ["Disarming", "Disarming"];
    if (unsent.failure === null) return line(doing, "■", "bad", "Waiting for intentd to confirm it.");
    return line(`${noun} not confirmed`, "!", "bad", "If a chair is moving, use its own stop.");
  }
  if (!status) return line("Not connected", "✕", "bad", "This page cannot reach intentd, and is trying again.");
  const { state, reason } = decision ?? status;
  const { clinic, signal } = status;
  const run = cuedRun(status);
  if (state === "stopped") return line(...STATES.stopped, reason);
  // A gesture's swings are no fault. If they go on, the run pauses and says so.
  const trouble = run?.tasks.face && signal?.only_swings ? null : signal?.trouble;
  if (run) return line(RUNS[run.kind], "•", "none", trouble ?? "Nothing moves meanwhile.");
  if (status.stopped && !status.stop_is_routine)
    return line("Stopped", "■", "bad", "Nothing can move until someone presses Resume.");
  if (clinic && !clinic.source) return line("No headset yet", "?", "none", "Choose a headset to begin.");
  if (signal?.off_head) return line("Headset is off the head", "!", "bad", signal.trouble ?? reason);
  if (clinic && !clinic.person)
    return line("Nobody chosen", "?", "none", "Nothing is recorded until you choose a person.");
  if (status.stopped) return line("Holding still", "■", "none", "Nothing moves until someone presses Resume.");
  if (state === "paused" && needsCheck(status)) return line("Waiting for today's check", "■", "wait", reason);
  if (state === "poor_signal" && status.unfamiliar) return line("The model does not fit", "?", "wait", reason);
  if (state !== "active") return line(...STATES[state], reason);
  return active(status);
}

/** @param {Status} status */
function active(status) {
  const weak = modelsInUse(status).find(({ grade }) => grade !== "fit_to_drive");
  const forPractice = (/** @type {string} */ why) => line("Active, for practice", "~", "wait", why);
  if (isArmed(status) && status.pilot?.on_break) return line("Armed", "▲", "live", "On a break, so nothing moves.");
  if (isArmed(status)) return line("Armed", "▲", "live", "The chair can move.");
  if (weak) return forPractice(`The model's grade is “${GRADES[weak.grade].name}”.`);
  if (status.clinic?.check?.works === false) return forPractice("Today's check fell short.");
  return line(...STATES.active, "Commands follow the person.");
}
