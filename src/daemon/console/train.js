// Trains on chosen recordings, shows the report, and switches models.

import { call, complain, listeners, withToken } from "./daemon.js";
import { $, field, make, redraw, say } from "./dom.js";

/** @type {ListedModel[]} */
let models = [];
/** @type {Status | null} */
let latest = null;
/** @type {Set<string> | undefined} The recordings that the user has ticked, once they have touched any. */
let chosen;

const ticked = () => [...$("recordings").querySelectorAll(":checked")].map((box) => /** @type {HTMLInputElement} */ (box).value);

export async function refreshLists() {
  /** @type {[FileInfo[] | undefined, ListedModel[] | undefined]} */
  const [files, listed] = await Promise.all([call("GET", "/v1/recordings"), call("GET", "/v1/models")]);
  if (files) showRecordings(files);
  models = listed ?? models;
  showModels();
}

/** @param {FileInfo[]} files */
function showRecordings(files) {
  // The stretches between calibrations have no cues of ours, so they come last.
  const isSession = (/** @type {FileInfo} */ file) => /_session(-\d+)?\.xdf$/.test(file.name);
  const newest = files.find((file) => file.name.includes("_calibration"));
  const row = (/** @type {FileInfo} */ file) => {
    const box = /** @type {HTMLInputElement} */ (make("input", { type: "checkbox", value: file.name }));
    box.checked = chosen?.has(file.name) ?? file === newest;
    const when = new Date(file.modified * 1000).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
    return make("label", { class: "choice" }, box, make("span", {}, make("b", {}, file.name), `${when}, ${(file.bytes / 1e6).toFixed(1)} MB`));
  };
  const sessions = make("details", {}, make("summary", {}, "Recordings made outside a calibration"), ...files.filter(isSession).map(row));
  const others = files.filter((file) => !isSession(file)).map(row);
  const none = make("p", { class: "soft" }, "There is no calibration yet. Record one in step 2.");
  $("recordings").replaceChildren(...(others.length ? others : [none]), sessions);
}

function showModels() {
  const inUse = latest?.model?.name;
  const cards = (/** @type {boolean} */ builtin) =>
    models.filter(({ name }) => name.startsWith("builtin:") === builtin).map((listed) => card(listed, listed.name === inUse));
  const none = make("p", { class: "soft" }, "No model has been trained yet.");
  redraw("models", [models, inUse], () => (cards(false).length ? cards(false) : [none]));
  redraw("builtin-models", [models, inUse], () => cards(true));
}

/**
 * @param {ListedModel} listed
 * @param {boolean} inUse
 */
function card({ name, model, error, has_report }, inUse) {
  const title = make("h3", {}, name === "configured" ? "The config file's model" : name);
  if (!model) return make("div", { class: "model", "data-tone": "bad" }, title, make("p", {}, `✕ ${error}`));
  const { proven, verdict, warnings } = model.card;
  const use = make("button", inUse ? { disabled: "" } : { class: "primary" }, inUse ? "✓ In use" : "Use this model");
  use.onclick = async () => {
    if (await call("PUT", "/v1/model", { name })) location.hash = "#drive";
  };
  const read = make("button", has_report ? {} : { hidden: "" }, "Read the report");
  read.onclick = () => {
    showReport(name);
    $("report-title").focus();
    $("report-card").scrollIntoView();
  };
  return make(
    "div",
    { class: "model", "data-tone": proven ? "good" : "wait" },
    title,
    make("p", {}, make("strong", {}, proven ? "✓ Beat chance. " : "? Unproven. "), verdict),
    ...warnings.map((warning) => make("p", {}, `⚠ ${warning}`)),
    make("div", { class: "row" }, use, read),
  );
}

/** @param {string} name */
function showReport(name) {
  say("report-title", `Report on ${name}`);
  $("report").setAttribute("src", withToken(`/v1/models/${encodeURIComponent(name)}/report`));
  $("report-card").hidden = false;
}

$("recordings").onchange = () => (chosen = new Set(ticked()));
$("training-cancel").onclick = () => call("DELETE", "/v1/training");
$("training-form").onsubmit = (event) => {
  event.preventDefault();
  if (!ticked().length) return complain("Tick at least one recording to train on.");
  return call("POST", "/v1/training", { recordings: ticked(), pipeline: field("pipeline").value, label: field("model-label").value });
};

listeners.status.push((status) => {
  const [training, before] = [status?.training, latest];
  latest = status;
  field("training-start").disabled = training?.running ?? false;
  $("training-progress").hidden = !training?.running;
  $("training-outcome").hidden = !training || training.running;
  if (training) {
    field("training-bar").value = String(training.fraction);
    say("training-doing", training.doing);
    say("training-outcome", training.error ? `✕ ${training.error}` : `Saved as ${training.model}. Read its verdict before you use it.`);
    $("training-outcome").dataset.tone = training.error ? "bad" : "none";
  }
  if (training?.model && training.model !== before?.training?.model) {
    refreshLists();
    showReport(training.model);
  }
  if (status?.recording !== before?.recording && status?.calibration) chosen = undefined;
  showModels();
});
