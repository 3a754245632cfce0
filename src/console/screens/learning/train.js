// Trains on the person's recordings, compares the controls, and switches models.

import { focusOutcome } from "../../frame/focus.js";
import { mount } from "../../frame/router.js";
import { call, complain } from "../../link/api.js";
import { latest, on, onNewPerson } from "../../link/stream.js";
import { $, field, make, onSubmit, own, redraw, say } from "../../parts/dom.js";
import { comparisonCards, modelCard } from "../../parts/models.js";
import { showOutcome } from "../../parts/next.js";
import { CONTROLS, modelsInUse, moment } from "../../parts/words.js";

/** One training gives up to this many models. */
const NEWEST = 3;
const KINDS = {
  calibration: "Calibration",
  check: "Today's check",
  feedback: "Feedback",
  course: "Course",
  session: "Between steps",
  other: "Recording",
};

await mount("learning/train", { load });

/** @type {ListedModel[]} */
let models = [];
/** @type {FileInfo[]} */
let files = [];

const isCued = (/** @type {FileInfo} */ { kind }) => ["calibration", "check", "feedback"].includes(kind);
const ticked = () =>
  [...$("recordings").querySelectorAll(":checked")].map((box) => /** @type {HTMLInputElement} */ (box).value);
/** Only in a clinic are all the recordings known to be one person's. */
const canChooseItself = () => Boolean(latest.status?.clinic) && files.some(isCued);
const byHand = () => !canChooseItself() || field("by-hand").checked;

async function load() {
  const whose = latest.status?.clinic?.person?.id;
  const [recordings, listed] = await Promise.all([call("GET", "/v1/recordings"), call("GET", "/v1/models")]);
  if (whose !== latest.status?.clinic?.person?.id) return;
  [files, models] = [recordings ?? files, listed ?? models];
  showRecordings();
  showModels();
}

function showRecordings() {
  $("by-hand-label").hidden = !canChooseItself();
  $("recordings-used").hidden = byHand();
  $("recordings-choice").hidden = !byHand();
  const newest = files.find(({ kind }) => kind === "calibration");
  const row = (/** @type {FileInfo} */ file) => {
    const box = make("input", { type: "checkbox", value: file.name, checked: file === newest });
    const about = make("span", {}, make("b", {}, `${KINDS[file.kind]}, ${moment(file.modified)}`), own(file.name));
    return make("label", { class: "choice" }, box, about);
  };
  const likely = files.filter((file) => isCued(file) || file.kind === "other");
  const rest = files.filter((file) => !likely.includes(file));
  redraw(
    "recordings",
    files.map(({ name }) => name),
    () => [
      ...likely.map(row),
      !likely.length &&
        make(
          "p",
          { class: "soft" },
          "There is no calibration yet. ",
          make("a", { href: "#calibrate" }, "Record one first."),
        ),
      rest.length > 0 && make("details", {}, make("summary", {}, "Other recordings"), ...rest.map(row)),
    ],
  );
}

function showModels() {
  const { status } = latest;
  const inUse = modelsInUse(status).map(({ name }) => name);
  const comparison = status?.training?.running ? null : status?.training?.comparison;
  // A model that is being compared has its card there, and only there.
  const others = models.filter(({ name }) => !comparison?.options.some(({ model }) => model === name));
  const trained = others.filter(({ name }) => !name.startsWith("builtin:"));
  const newest = trained.slice(0, comparison ? 0 : NEWEST);
  const first = others.filter((listed) => inUse.includes(listed.name) || newest.includes(listed));
  const older = trained.filter((listed) => !first.includes(listed));
  const builtin = others.filter((listed) => !first.includes(listed) && !trained.includes(listed));
  const none = make("p", { class: "soft" }, comparison ? "The new models are above." : "No model has been trained yet.");
  const list = (/** @type {string} */ id, /** @type {ListedModel[]} */ group) =>
    redraw(id, [group, inUse, none.textContent], () => (group.length ? group.map((listed) => modelCard(listed, status)) : [none]));
  list("models", first);
  list("older-models", older);
  list("builtin-models", builtin);
  [$("older").hidden, $("builtin").hidden] = [!older.length, !builtin.length];
  $("comparison").hidden = !comparison;
  const cards = () => (comparison ? comparisonCards(comparison, status, models) : []);
  redraw("comparison", [comparison, inUse, models.map(({ name }) => name)], cards);
}

/**
 * @param {Training} training
 * @returns {ReturnType<Parameters<typeof showOutcome>[2]>}
 */
function outcome({ error, comparison }) {
  const recommended = comparison?.recommended;
  if (error) return { tone: "bad", title: "Training did not finish", lines: [error] };
  if (!comparison)
    return {
      tone: "none",
      title: "The model is saved",
      lines: ["It is the first under Models. Read its grade before you use it."],
    };
  if (!recommended) {
    const advice =
      "Check the contact, record another calibration, perhaps with other tasks or a face gesture, and train again.";
    return { tone: "wait", title: "No model could be trained", lines: [advice] };
  }
  const name = CONTROLS[recommended.control] + (recommended.switch ? ", with the face switch" : "");
  const works = comparison.options.some(({ model, grade }) => model === recommended.model && grade !== "not_yet");
  return {
    tone: works ? "none" : "wait",
    title: `${works ? "Recommended" : "Best to practise with"}: ${name}`,
    lines: [recommended.text],
  };
}

onNewPerson(() => ([files, models, field("model-label").value, field("by-hand").checked] = [[], [], "", false]));

on("status", (status, before) => {
  if (!status) return;
  const { training } = status;
  $("training-start").hidden = training?.running ?? false;
  $("training-progress").hidden = !training?.running;
  field("training-bar").value = String(training?.fraction ?? 0);
  say("training-doing", training?.doing || "Starting");
  const ended = training && !training.running ? training : null;
  showOutcome($("training-outcome"), ended, () => outcome(/** @type {Training} */ (ended)));
  showRecordings();
  showModels();
  if (ended && before && JSON.stringify(ended) !== JSON.stringify(before.training)) focusOutcome($("training-outcome"));
});

$("by-hand").onchange = showRecordings;
$("training-cancel").onclick = () => call("DELETE", "/v1/training");
onSubmit("training-form", () => {
  if (byHand() && !ticked().length) return complain("Tick at least one recording to train on.");
  const pipeline = field("pipeline").value;
  const request = { ...(pipeline ? { pipeline } : { compare: true }), label: field("model-label").value };
  return call("POST", "/v1/training", byHand() ? { ...request, recordings: ticked() } : request);
});
