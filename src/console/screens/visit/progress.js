// One person's results over their visits, and their files: download, rename and delete.

import { address, isShowing, mount } from "../../frame/router.js";
import { attempt, call, complain, withToken } from "../../link/api.js";
import { latest } from "../../link/stream.js";
import { $, field, make, onSubmit, redraw, say, sayIf } from "../../parts/dom.js";
import { controlsTried, historyCharts, historyTables } from "../../parts/history.js";
import { CONTROLS, FACE_NOTE, count, day } from "../../parts/words.js";

await mount("visit/progress", { enter, load });

let id = "";
/** @type {PersonRecord | undefined} */
let person;
/** @type {Control | undefined} The control that the user has asked to see. */
let charted;

const path = () => `/v1/people/${encodeURIComponent(id)}`;

/** @param {string} argument */
function enter(argument) {
  [id, person, charted] = [argument || (latest.status?.clinic?.person?.id ?? ""), undefined, undefined];
  field("rename").value = field("delete-confirm").value = "";
  $("archive").setAttribute("href", withToken(`${path()}/archive`));
  show();
}

async function load() {
  const asked = id;
  const { answer, error, status } = id ? await attempt("GET", path()) : { answer: undefined, error: "", status: 404 };
  if (asked !== id || !isShowing("progress")) return;
  if (status === 404) return location.replace("#people");
  if (error) return complain(error);
  person = answer;
  show();
}

function show() {
  const visits = person?.visits ?? [];
  const tried = controlsTried(visits);
  const control = charted ?? tried.find((one) => one === person?.control) ?? tried[0];
  const uses = person?.control ? `Control in use: ${CONTROLS[person.control]}` : "No control chosen yet";
  say("progress-name", person?.name ?? "…");
  say("delete-name", person?.name ?? "…");
  say("progress-heading", person ? `${count(visits.length, "visit")} up to ${day(Date.now() / 1000)} · ${uses}` : "");
  sayIf("progress-problems", person?.problems.join(" "));
  sayIf("progress-face", tried.includes("face") && FACE_NOTE);
  redraw("progress-controls", [id, tried], () => tried.map((one) => choice(one, one === control)));
  const none = make("p", { class: "soft" }, "Results appear here after the first calibration.");
  redraw("charts", [person, control], () => (visits.length ? historyCharts(visits, control) : [person && none]));
  // The daemon opens only the chosen person's models.
  const isHere = id === latest.status?.clinic?.person?.id;
  const report = (/** @type {string} */ model) => isHere && make("a", { href: address("report", model) }, "Report");
  $("history-card").hidden = !visits.length;
  redraw("history", [visits, isHere], () => historyTables(visits, report));
}

/**
 * @param {Control} control
 * @param {boolean} checked
 */
function choice(control, checked) {
  const radio = make("input", { type: "radio", name: "charted", checked });
  radio.onchange = () => {
    charted = control;
    show();
  };
  return make("label", { class: "tick" }, radio, CONTROLS[control]);
}

$("progress-print").onclick = () => print();
onSubmit("rename-form", async () => {
  if (await call("PATCH", path(), { name: field("rename").value })) field("rename").value = "";
});
onSubmit("delete-form", async () => {
  if (await call("DELETE", path(), { confirm: field("delete-confirm").value })) location.replace("#people");
});
