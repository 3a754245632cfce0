// The frame around every screen: the state, the stop button, alarms and the steps.

import "./calibrate.js";
import "./contact.js";
import "./drive.js";
import "./practice.js";
import "./traces.js";
import { call, listeners, start } from "./daemon.js";
import { $, make, markCurrent, redraw, say } from "./dom.js";
import { refreshLists } from "./train.js";

/** Each state's name, sign and tone. */
const STATES = {
  active: ["Active", "✓", "good"],
  warming_up: ["Warming up", "…", "wait"],
  unproven: ["Not steering", "?", "wait"],
  poor_signal: ["Poor signal", "!", "bad"],
  no_signal: ["No signal", "✕", "bad"],
  paused: ["Stopped", "■", "bad"],
  stopped: ["Session ended", "■", "bad"],
  offline: ["Not connected", "✕", "bad"],
};

/**
 * @param {keyof typeof STATES} state
 * @param {string | null | undefined} reason
 */
function showState(state, reason) {
  const [name, sign, tone] = STATES[state];
  say("state-name", name);
  say("state-icon", sign);
  say("state-reason", reason ?? "Commands follow the person's imagery.");
  $("state").dataset.tone = tone;
  document.title = `${name} · intentd`;
}

/** @param {Status} status */
function facts({ signal, recording, lost_samples }) {
  return [
    signal && `${signal.name}, ${signal.rate} Hz`,
    lost_samples > 0 && `${lost_samples} samples lost`,
    recording ? `Recording to ${recording}` : "Not recording",
  ];
}

listeners.status.push((status) => {
  if (status) showState(status.state, status.reason);
  else showState("offline", "This page has lost intentd and cannot show or stop anything. Trying again.");
  document.body.classList.toggle("offline", !status);
  $("latched").hidden = !status?.stopped;
  const alarms = status?.alarms ?? [];
  redraw("alarms", alarms, () => alarms.map((alarm) => make("p", { class: "notice" }, alarm)));
  say("facts", status ? facts(status).filter(Boolean).join(" · ") : "");
});

listeners.decision.push((decision) => decision && showState(decision.state, decision.reason));

function showScreen() {
  const links = [...document.querySelectorAll("nav a")].map((link) => /** @type {HTMLAnchorElement} */ (link));
  const current = links.find((link) => link.hash === location.hash) ?? links[0];
  for (const link of links) {
    markCurrent(link, link === current);
    $(`screen-${link.hash.slice(1)}`).hidden = link !== current;
  }
  scrollTo(0, 0);
  if (current.hash === "#train") refreshLists();
}

const stop = () => call("POST", "/v1/stop");
$("stop").onclick = stop;
$("resume").onclick = () => call("POST", "/v1/resume");
addEventListener("keydown", (event) => event.key === "Escape" && !event.repeat && stop(), { capture: true });
// Keys pressed inside the report's frame never reach this page, so take the focus back.
addEventListener("blur", () => setTimeout(() => document.activeElement === $("report") && $("report-title").focus({ preventScroll: true })));
addEventListener("hashchange", showScreen);
showScreen();
start();
