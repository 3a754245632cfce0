// One person's results over their visits, and their files: download, rename and delete.

import { address, go, isShowing, mount } from "../../frame/router.js";
import { attempt, call, complain, finishStep, personPath, withToken } from "../../link/api.js";
import { latest } from "../../link/stream.js";
import { $, button, field, make, onSubmit, redraw, say, sayIf } from "../../parts/dom.js";
import { controlsTried, historyCharts, historyTables } from "../../parts/history.js";
import { showOutcome } from "../../parts/next.js";
import { CONTROLS, FACE_NOTE, count, day } from "../../parts/words.js";

await mount("visit/progress", { enter, load });

let id = "";
/** @type {PersonRecord | undefined} */
let person;
/** @type {Control | undefined} The control that the user has asked to see. */
let charted;

const path = () => personPath(id);

/** @param {string} argument */
function enter(argument) {
  [id, person, charted] = [argument || (latest.status?.clinic?.person?.id ?? ""), undefined, undefined];
  field("rename").value = field("delete-confirm").value = "";
  for (const kind of ["archive", "research"]) $(kind).setAttribute("href", withToken(personPath(id, `/${kind}`)));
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
  const [all, discarded] = [person?.visits ?? [], person?.discarded ?? []];
  const visits = all.filter((visit) => !discarded.includes(visit.id));
  const sentences = visits.length > 0 && person?.progress.sentences;
  showOutcome($("progress-answer"), sentences, () => ({
    tone: "none",
    title: "Is this person getting better?",
    lines: sentences || [],
  }));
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
  const charts = () => historyCharts(visits, control, person?.progress.courses ?? []);
  redraw("charts", [person, control], () => (visits.length ? charts() : [person && none]));
  // The daemon opens only the chosen person's models.
  const isHere = id === latest.status?.clinic?.person?.id;
  const report = (/** @type {string} */ model) => isHere && make("a", { href: address("report", model) }, "Report");
  $("history-card").hidden = !all.length;
  redraw("history", [all, discarded, isHere], () => historyTables(all, discarded, report, undoing));
}

/**
 * @param {Visit} visit
 * @param {string} title
 */
function undoing(visit, title) {
  const countAgain = () => call("POST", personPath(id, "/discard"), { visit: visit.id, undo: true });
  return person?.discarded.includes(visit.id)
    ? button("Count it again", countAgain, { "aria-label": `Count it again: ${title}` })
    : make("a", { href: address("discard", `${id}/${visit.id}`), "aria-label": `Discard: ${title}` }, "Discard");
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
  if (await finishStep("DELETE", path(), { confirm: field("delete-confirm").value })) go("#people", "replaceState");
});
