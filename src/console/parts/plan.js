// What the forms for calibration, today's check and feedback share: the timing, its length, and starting.
// The daemon alone knows the lengths and which timing can be trained, so each change is put to it.

import { attempt, call } from "../link/api.js";
import { latest, on } from "../link/stream.js";
import { $, make, onSubmit, say, sayIf } from "./dom.js";
import { allowSound } from "./sound.js";
import { count, roughly } from "./words.js";

const TIMING = { trials: "Cues for each task", task_s: "Imagery, in seconds", rest_s: "Shortest break, in seconds" };

let presenting = false;

/** Whether this page is the one that the person looks at; another may only be watching. */
export const isPresenting = () => presenting;

/** Browsers allow sound and full screen only straight after a press. */
export function takeTheScreen() {
  presenting = true;
  allowSound();
  document.documentElement.requestFullscreen?.().catch(() => {});
}

export function leaveTheScreen() {
  presenting = false;
  if (document.fullscreenElement) document.exitFullscreen().catch(() => {});
}

/**
 * Completes the form `KIND-form`, which ends in its start button.
 * @param {CuedKind} kind
 * @param {() => object} choices The rest of the request.
 * @param {() => Promise<unknown>} prepare Comes before the start, and may call it off by giving nothing.
 * @returns {() => Promise<void>} Works out the length again.
 */
export function planForm(kind, choices = () => ({}), prepare = async () => true) {
  const form = $(`${kind}-form`);
  const inputs = Object.keys(TIMING).map((name) => {
    return /** @type {HTMLInputElement} */ (
      make("input", { name, type: "number", min: 1, step: name === "trials" ? 1 : "any" })
    );
  });
  const labels = Object.values(TIMING).map((words, index) => make("label", {}, words, inputs[index]));
  const [length, trouble] = [
    make("p", { class: "length", role: "status" }),
    make("p", { class: "caution", hidden: true }),
  ];
  const timing = make(
    "details",
    {},
    make("summary", {}, "Change the timing"),
    make("div", { class: "row" }, ...labels),
  );
  form.lastElementChild?.before(timing, length, trouble);

  const request = () => {
    const numbers = inputs.filter(({ value }) => value).map(({ name, value }) => [name, Number(value)]);
    return { kind, ...choices(), ...Object.fromEntries(numbers) };
  };
  let asked = 0;
  async function estimate() {
    const turn = ++asked;
    const malformed = inputs.some(({ validity }) => !validity.valid);
    const { answer, error, status } = malformed
      ? { answer: undefined, error: "The timing needs numbers from 1 up, and a whole number of cues.", status: 400 }
      : await attempt("POST", "/v1/calibration/plan", request());
    if (turn !== asked) return;
    say(length, answer ? `${count(answer.cues, "cue")}, ${roughly(answer.seconds)}.` : status ? (error ?? "") : "");
    length.classList.toggle("caution", Boolean(error && status));
    if (answer) inputs.forEach((input) => (input.placeholder = answer[input.name]));
  }
  form.addEventListener("input", estimate);

  on("status", (status) => sayIf(trouble, status?.signal?.trouble));
  onSubmit(form.id, async () => {
    if (!latest.status?.signal?.trouble) takeTheScreen();
    // Tried first, so that `prepare` changes nothing for a run that would be refused.
    const ready = (await call("POST", "/v1/calibration/plan", request())) && (await prepare());
    if (!(ready && (await call("POST", "/v1/calibration", request())))) leaveTheScreen();
  });
  return estimate;
}

/**
 * The last cued run, if it was of this kind and is over.
 * @param {Status | null} status
 * @param {CuedKind} kind
 */
export function endedRun(status, kind) {
  const run = status?.calibration;
  return run?.kind === kind && ["finished", "aborted"].includes(run.phase) ? run : null;
}
