// What is on every screen: the state, the stop button and alarms.

import "./alerts.js";
import "./badges.js";
import "./clicks.js";
import { call } from "../link/api.js";
import { unsent, watchStops, withdraw } from "../link/stops.js";
import { latest, on } from "../link/stream.js";
import { $, make, redraw, say } from "../parts/dom.js";
import { headline } from "./headline.js";

function showState() {
  const { name, sign, tone, reason } = headline(latest.status, latest.decision, unsent());
  say("state-name", name);
  say("state-icon", sign);
  say("state-reason", reason);
  $("state").dataset.tone = tone;
  document.title = `${name} · intentd`;
}

function showStop() {
  const waiting = unsent();
  const failed = waiting !== undefined && waiting.failure !== null;
  $("unsent").hidden = !failed;
  $("latched").hidden = !latest.status?.stopped || failed;
  const isRoutine = latest.status?.stop_is_routine;
  $("latched").dataset.tone = isRoutine ? "none" : "bad";
  say(
    "latched-text",
    isRoutine
      ? "Resume when the person is ready to practise or drive."
      : "The stop holds until you resume, even if intentd is restarted.",
  );
  say("withdraw", waiting?.order === "disarm" ? "Withdraw the disarming" : "Withdraw the stop");
  say("unsent-text", `It is being sent again until it lands, even if this page is reloaded. ${waiting?.failure ?? ""}`);
  showState();
}

/** @param {Status} status */
function facts({ signal, recording, lost_samples }) {
  return [
    signal && `${signal.name}, ${signal.rate} Hz`,
    lost_samples > 0 && `${lost_samples} samples lost`,
    recording ? `Recording to ${recording}` : "Not recording",
  ];
}

on("decision", showState);
on("status", (status) => {
  showStop();
  document.body.classList.toggle("offline", !status);
  const alarms = status?.alarms ?? [];
  redraw("alarms", alarms, () => alarms.map((alarm) => make("p", { class: "notice" }, alarm)));
  say("facts", status ? facts(status).filter(Boolean).join(" · ") : "");
});

$("help-answer").onclick = () => call("DELETE", "/v1/help");
$("withdraw").onclick = withdraw;
$("resume").onclick = () => call("POST", "/v1/resume");
watchStops(showStop);
showStop();

// The header grows with its notices, and must not cover what the keyboard has just reached.
new ResizeObserver(([{ contentRect }]) => {
  document.documentElement.style.setProperty("--header", `${contentRect.height}px`);
}).observe(/** @type {Element} */ (document.querySelector("header")));
