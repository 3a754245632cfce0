// The page of a paired tablet: the rider's view and STOP, and nothing else.

import "./frame/alerts.js";
import "./frame/badges.js";
import { isArmed } from "./frame/journey.js";
import { attempt } from "./link/api.js";
import { reportWhenDrawn } from "./link/lease.js";
import { unsent, watchStops } from "./link/stops.js";
import { connect, latest, on } from "./link/stream.js";
import { $, say } from "./parts/dom.js";
import { keepAwake } from "./parts/riding/awake.js";
import { wayOf } from "./parts/riding/driving.js";
import { riderView } from "./parts/riding/rider.js";

const show = riderView($("rider"), $("rider-controls"), false);

/** @returns {[string, Tone]} */
function state() {
  const { status } = latest;
  if (unsent()) return [unsent()?.failure === null ? "Stopping" : "STOP not confirmed", "bad"];
  if (!status) return ["Not connected", "bad"];
  if (status.stopped) return status.stop_is_routine ? ["Holding still", "none"] : ["Stopped", "bad"];
  return isArmed(status) ? ["Armed", "live"] : ["Not armed", "none"];
}

function showHeader() {
  const [name, tone] = state();
  say("state-name", name);
  $("state").dataset.tone = tone;
  if (latest.status) $("sign-in").hidden = true;
}

on("status", showHeader);
on("motion", (motion) => {
  show(motion, wayOf(latest.status));
  if (motion && isArmed(latest.status)) reportWhenDrawn(motion.seq);
});
// A new code, opened in this tab.
addEventListener("hashchange", () => location.reload());

const code = location.hash.slice(1);
history.replaceState(null, "", "/");
const { answer } = code ? await attempt("POST", "/v1/pair", { code }) : {};
// The pairing outlasts a closed tab.
if (answer) localStorage.setItem("token", answer.token);
sessionStorage.setItem("token", localStorage.getItem("token") ?? "");
watchStops(showHeader);
keepAwake(true);
connect((path) => new EventSource(path));
