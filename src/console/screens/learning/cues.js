// The cues of a calibration, today's check or feedback training. The daemon keeps the time.
// They look like the offers of a ride, so that a model is trained on the sight that it will meet.

import { RUNS } from "../../frame/headline.js";
import { cuedRun } from "../../frame/journey.js";
import { isShowing, mount } from "../../frame/router.js";
import { call } from "../../link/api.js";
import { insist } from "../../link/stops.js";
import { latest, on, person } from "../../link/stream.js";
import { $, field, redraw, say } from "../../parts/dom.js";
import { isPresenting, leaveTheScreen, takeTheScreen } from "../../parts/plan.js";
import { ours, prompt, showWords, theirs } from "../../parts/riding/prompts.js";
import { sign } from "../../parts/riding/signs.js";
import { beep, speak } from "../../parts/sound.js";
import { count } from "../../parts/words.js";

/** In hertz. Rest and every task share one, so that the brain's answer to the sound cannot tell them apart. */
const TONES = { trial: 660, warning: 550, eyes_closed: 330, end: 880 };
/** The bar's whole width, in thresholds. The style sheet puts the threshold's lines to match. */
const FULL_BAR = 1.25;
const SCREENS = { calibration: "#calibrate", check: "#check", feedback: "#feedback" };
const OUTCOMES = {
  hit: "✓ That worked",
  wrong: "That went the other way",
  missed: "Not that time",
  quiet: "✓ A good rest",
  false: "That rest gave a command",
};

await mount("learning/cues", { stage: true, leave: leaveTheScreen });

/**
 * @param {CuedRun} run
 * @returns {[import("../../parts/riding/signs.js").Sign, number]} The picture and the tone.
 */
function cueOf({ cue, activity, cued_rest, tasks }) {
  if (activity) return [activity, TONES.trial];
  if (cue === "eyes_closed") return [cue, TONES.eyes_closed];
  const task = cue?.replace("prepare_", "");
  const tone = task === cue ? TONES.trial : TONES.warning;
  if (task === "rest") return [cued_rest ? "rest" : "cross", tone];
  if (task === "switch") return [/** @type {Gesture} */ (tasks.face), tone];
  if (task === "left" || task === "right") return [tasks.left && tasks.right ? task : "task", tone];
  return ["dot", 0];
}

/** @param {CuedRun} run */
function wordsOf({ cue, activity, words, tasks }) {
  if (cue === "break") return ours("\u00a0");
  if (activity || cue === "eyes_closed") return ours(words ?? "");
  if (cue === "left" || cue === "right") return (tasks[cue]?.wording ? theirs : ours)(words ?? "");
  return prompt(cue === "rest" ? "rest" : cue === "switch" ? "gesture" : "ready", words ?? undefined);
}

/**
 * @param {CuedRun} run
 * @param {CuedRun | null} before
 */
function show(run, before) {
  const paused = run.phase === "paused";
  const [picture, tone] = paused ? /** @type {const} */ (["pause", 0]) : cueOf(run);
  const between = picture === "dot";
  redraw("cue-sign", picture, () => [sign(picture)]);
  say("cue-title", RUNS[run.kind]);
  const words = paused ? prompt("break", "Paused") : wordsOf(run);
  showWords($("cue-words"), words);
  say(
    "cue-note",
    paused
      ? (run.reason ?? "Everything so far is kept.")
      : between && run.feedback?.last
        ? OUTCOMES[run.feedback.last]
        : "",
  );
  $("cue").toggleAttribute("data-faint", run.cue?.startsWith("prepare") ?? false);
  say("cue-pause", paused ? "Go on" : "Pause");
  const repeated = run.repeated ? `; ${count(run.repeated, "cue")} repeated for poor signal` : "";
  say("cue-count", `${run.trials_done} of ${run.trials} done${repeated}`);
  field("cue-progress").value = String(run.trials_done / run.trials);
  showFeedback(run.feedback, !paused && !between);
  $("cue").dataset.look = paused || between ? "blank" : "offer";
  if (run.step !== before?.step) {
    beep(tone);
    if (person()?.prompts.speak && isPresenting()) speak(words.text.trim(), () => {}, words.lang);
    $("cue-clock").animate({ width: ["100%", "0%"] }, 1000 * (run.seconds ?? 0));
  }
  // Someone whose eyes are closed has only a tone to tell them.
  if (paused && before?.phase === "running") beep(TONES.end);
}

/**
 * @param {Feedback | null} feedback
 * @param {boolean} inTrial
 */
function showFeedback(feedback, inTrial) {
  const level = Math.min(FULL_BAR, inTrial ? (feedback?.level ?? 0) : 0);
  $("cue-bar").hidden = !(feedback && inTrial);
  $("cue-bar").style.setProperty("--level", String(level / FULL_BAR));
  $("cue-bar").setAttribute("aria-valuenow", level.toFixed(2));
  $("cue-bar").toggleAttribute("data-reached", level >= 1);
  $("cue-sensitivity-label").hidden = !feedback;
  if (!feedback) return;
  say("cue-sensitivity-value", `× ${feedback.sensitivity.toFixed(1)}`);
  if (document.activeElement !== $("cue-sensitivity")) field("cue-sensitivity").value = String(feedback.sensitivity);
}

on("status", (status, before) => {
  const run = cuedRun(status);
  if (run) show(run, cuedRun(before));
  else if (cuedRun(before)) beep(TONES.end);
  // So that the page comes back to the screen that has the outcome, even after a reload.
  if (run && location.hash !== SCREENS[run.kind]) location.replace(SCREENS[run.kind]);
});

const pause = () => cuedRun(latest.status)?.phase === "running" && call("POST", "/v1/calibration/pause");
$("cue-pause").onclick = () => {
  if (pause()) return;
  takeTheScreen();
  call("POST", "/v1/calibration/resume");
};
$("cue-abort").onclick = () => call("POST", "/v1/calibration/abort");
$("cue-sensitivity").oninput = () =>
  call("PUT", "/v1/calibration/sensitivity", { sensitivity: Number(field("cue-sensitivity").value) });

document.addEventListener("visibilitychange", () => document.hidden && isPresenting() && pause());
// In full screen the browser keeps Esc for itself; leaving is how we hear of it.
document.addEventListener("fullscreenchange", () => !document.fullscreenElement && isShowing("cues") && insist("stop"));
