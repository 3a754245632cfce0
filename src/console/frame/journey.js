// The order of a visit: which steps there are, which comes next, and which screen must be shown now.

import { modelsInUse } from "../parts/words.js";

export const STEPS = {
  contact: "Contact",
  check: "Today's check",
  calibrate: "Calibrate",
  train: "Train",
  feedback: "Feedback",
  practice: "Practice",
  drive: "Drive",
};

/** @typedef {keyof typeof STEPS} Step */

const CLINIC_ONLY = ["headset", "people", "progress", "discard", "chair"];

/** @param {Status | null} status */
export function cuedRun(status) {
  return ["running", "paused"].includes(status?.calibration?.phase ?? "") ? (status?.calibration ?? null) : null;
}

/** @param {Status | null} status */
export const isArmed = (status) => Boolean(status?.pilot && status.pilot.phase !== "disarmed");

/** @param {Status | null} status */
export const needsCheck = (status) => ["due", "testing", "failed"].includes(status?.clinic?.check?.phase ?? "");

/** @param {Status} status */
export function steps({ clinic }) {
  const returning = clinic?.check && clinic.check.phase !== "not_needed";
  return /** @type {Step[]} */ (Object.keys(STEPS)).filter((step) => step !== "check" || returning);
}

/**
 * Where to go once the electrodes are seated.
 * @param {Status} status
 * @returns {Step}
 */
export function afterContact(status) {
  if (needsCheck(status)) return "check";
  return modelsInUse(status).length ? "feedback" : "calibrate";
}

/**
 * Why the person cannot use a model yet, and the step that mends it.
 * @param {Status | null} status
 * @returns {{text: string, step: Step} | null}
 */
export function missingStep(status) {
  if (needsCheck(status)) return { text: "The model has not been tried on today's signal.", step: "check" };
  if (status && !modelsInUse(status).length) return { text: "No model is in use yet.", step: "train" };
  return null;
}

/**
 * The screen to show when `wanted` is asked for.
 * @param {string} wanted
 * @param {Status} status
 */
export function allowed(wanted, status) {
  const { clinic } = status;
  if (cuedRun(status)) return "cues";
  if (isArmed(status)) return "riding";
  if (clinic && CLINIC_ONLY.includes(wanted)) return wanted;
  if (clinic && !clinic.source) return "headset";
  if (clinic && !clinic.person) return "people";
  return [...steps(status), "report", clinic && "settings"].includes(wanted) ? wanted : "contact";
}
