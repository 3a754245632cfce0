// Starts a calibration and shows its cues. The daemon keeps the time.

import { call, listeners } from "./daemon.js";
import { $, field, say } from "./dom.js";

/**
 * Each cue's sign, words and tone in hertz. Left and right share a tone, so that the brain's answer to the
 * sound cannot tell them apart.
 * @type {Record<Cue, [string, string, number]>}
 */
const CUES = {
  ready: ["•", "Get ready", 0],
  rest: ["+", "Rest", 440],
  left: ["←", "Left hand", 660],
  right: ["→", "Right hand", 660],
  prepare_rest: ["+", "Get ready", 550],
  prepare_left: ["←", "Get ready", 550],
  prepare_right: ["→", "Get ready", 550],
  eyes_closed: ["–", "Close your eyes until the next tone", 330],
};

/** @type {AudioContext | undefined} */
let audio;
/** @type {Status["calibration"]} */
let shown = null;

/** Browsers allow sound and full screen only straight after a click. */
function takeTheScreen() {
  audio ??= new AudioContext();
  document.documentElement.requestFullscreen?.().catch(() => {});
}

function leaveTheScreen() {
  if (document.fullscreenElement) document.exitFullscreen().catch(() => {});
}

/** @param {number} frequency */
function beep(frequency) {
  if (!audio || !frequency) return;
  const [tone, volume] = [new OscillatorNode(audio, { frequency }), new GainNode(audio, { gain: 0.2 })];
  volume.gain.setTargetAtTime(0, audio.currentTime + 0.1, 0.03);
  tone.connect(volume).connect(audio.destination);
  tone.start();
  tone.stop(audio.currentTime + 0.3);
}

$("calibration-form").onsubmit = async (event) => {
  event.preventDefault();
  takeTheScreen();
  const preset = new FormData(/** @type {HTMLFormElement} */ (event.target)).get("preset");
  const timing = ["trials", "task_s", "rest_s"].map((key) => [key, field(key).value ? Number(field(key).value) : null]);
  const request = { preset, label: field("calibration-label").value, ...Object.fromEntries(timing) };
  if (!(await call("POST", "/v1/calibration", request))) leaveTheScreen();
};

const pause = () => shown?.phase === "running" && call("POST", "/v1/calibration/pause");
$("cue-pause").onclick = () => {
  if (pause()) return;
  takeTheScreen();
  call("POST", "/v1/calibration/resume");
};
$("cue-abort").onclick = () => call("POST", "/v1/calibration/abort");
// In full screen the browser keeps Esc for itself; leaving is how we hear of it.
document.addEventListener("fullscreenchange", () => !document.fullscreenElement && shown && call("POST", "/v1/stop"));
document.addEventListener("visibilitychange", () => document.hidden && audio && pause());

listeners.status.push((status) => {
  const calibration = status?.calibration ?? null;
  const underWay = calibration?.phase === "running" || calibration?.phase === "paused" ? calibration : null;
  const before = shown;
  shown = underWay;
  $("cues").hidden = !underWay;
  $("workspace").inert = Boolean(underWay);
  document.body.classList.toggle("cueing", Boolean(underWay));
  if (underWay && !before) $("cue-pause").focus();
  if (before && !underWay) leaveTheScreen();
  if (underWay) showCue(underWay, underWay.step !== before?.step);

  $("calibration-outcome").hidden = !calibration || Boolean(underWay);
  if (calibration) {
    const ending = calibration.phase === "finished" ? "Calibration finished" : "Calibration ended early";
    const kept = status?.alarms.length ? "Check the alarm above before relying on it." : "The recording is saved.";
    say("calibration-outcome-text", `${ending}, after ${calibration.trials_done} of ${calibration.trials} cues. ${kept}`);
  }
});

/**
 * @param {NonNullable<Status["calibration"]>} calibration
 * @param {boolean} isNew
 */
function showCue({ cue, phase, reason, trials, trials_done }, isNew) {
  const [sign, words, tone] = phase === "paused" ? ["II", `Paused. ${reason ?? "Everything so far is kept."}`, 0] : CUES[cue ?? "ready"];
  say("cue-sign", sign);
  say("cue-words", words);
  $("cue").toggleAttribute("data-faint", cue?.startsWith("prepare") ?? false);
  say("cue-pause", phase === "paused" ? "Go on" : "Pause");
  say("cue-count", `${trials_done} of ${trials} done`);
  field("cue-progress").value = String(trials_done / trials);
  if (isNew) beep(tone);
}
