// What belongs to the rider: the pace, the lengths of moves, the options, and the words that ask them.

import { mount } from "../../frame/router.js";
import { call, complain, personPath } from "../../link/api.js";
import { latest, on, person } from "../../link/stream.js";
import { $, field, make, onSubmit, say, sayIf } from "../../parts/dom.js";
import { showModelsInUse } from "../../parts/models.js";
import { USUAL } from "../../parts/riding/prompts.js";
import { speak } from "../../parts/sound.js";
import { SIDES, gestureWords, taskWords } from "../../parts/tasks.js";
import { modelsInUse } from "../../parts/words.js";

const OPTIONS = /** @type {const} */ (["forward", "left", "right", "back", "help", "break"]);
const PLACES = ["First", "Second", "Third", "Fourth", "Fifth", "Sixth"];
const NOTES = {
  weigh: "Weighed offers keep the pace of the calibration, and their own order. The time to answer is not used.",
  steer: "Steering has no offers, so only the length of a turn counts, and that of forward if a switch starts it. Without a switch, this person cannot call for help.",
  scan: "A faster pace than the model was graded at is only for practice, until it is trained again.",
};

await mount("driving/settings", { enter });

/** What each form was last filled with. */
const filled = { pace: "", words: "" };

function enter() {
  filled.pace = filled.words = "";
  show(latest.status);
}

/** @param {string} id */
const inputsIn = (id) => [...$(id).querySelectorAll("input")];
const selects = () => [...$("pace-options").querySelectorAll("select")];
/** @param {object} change */
const keep = (change) => call("PATCH", personPath(person()?.id), change);

/**
 * @param {string} label
 * @param {string} name
 * @param {string} placeholder
 * @param {string | null | undefined} value
 */
function wordField(label, name, placeholder, value) {
  const attributes = { name, placeholder, value: value ?? "", maxlength: 80, dir: "auto", autocomplete: "off" };
  return make("label", {}, label, make("input", attributes));
}

/** @param {Preferences} preferences */
function fillPace({ options, ...lengths }) {
  for (const input of inputsIn("pace-form")) input.value = String(lengths[/** @type {"offer_s"} */ (input.name)]);
  selects().forEach((select, place) => (select.value = options[place] ?? ""));
}

/** @param {Person} person */
function fillWords({ tasks, prompts: { language, speak, words } }) {
  // The wording of a task of their own is that task, and is changed where they calibrate.
  const reworded = SIDES.flatMap((side) => {
    const task = tasks[side];
    if (!task || task.kind === "own") return [];
    return [wordField(`The task for ${side}`, side, taskWords({ ...task, wording: null }), task.wording)];
  });
  $("task-words").replaceChildren(...reworded);
  const usual = Object.entries({ ...(tasks.face ? { gesture: gestureWords(tasks.face) } : {}), ...USUAL });
  const fields = usual.map(([key, text]) => wordField(`“${text}”`, key, text, words[/** @type {Prompt} */ (key)]));
  $("prompt-words").replaceChildren(...fields);
  [field("prompt-language").value, field("prompt-speak").checked] = [language ?? "", speak];
}

/** @param {Status | null} status */
function show(status) {
  const [pilot, here] = [status?.pilot, person()];
  if (!status || !pilot || !here) return;
  const [pace, words] = [pilot.preferences, [here.tasks, here.prompts]].map((own) => JSON.stringify([here.id, own]));
  if (pace !== filled.pace) fillPace(pilot.preferences);
  if (words !== filled.words) fillWords(here);
  Object.assign(filled, { pace, words });
  say("pace-note", NOTES[pilot.choose === "weigh" ? "weigh" : pilot.mode?.startsWith("steer") ? "steer" : "scan"]);
  showModelsInUse($("pace-model"), status);
  const warnings = modelsInUse(status).flatMap(({ card }) => card.warnings);
  sayIf("pace-warning", warnings.filter((warning) => warning.includes("at that pace")).join(" "));
}

$("pace-options").append(
  ...PLACES.map((place) => {
    const choices = OPTIONS.map((option) => make("option", { value: option }, USUAL[option]));
    return make("label", {}, place, make("select", {}, ...choices, make("option", { value: "" }, "Nothing")));
  }),
);

onSubmit("pace-form", async () => {
  const lengths = Object.fromEntries(inputsIn("pace-form").map((input) => [input.name, input.valueAsNumber]));
  const options = selects().flatMap(({ value }) => value || []);
  say("pace-kept", (await keep({ preferences: { ...lengths, options } })) ? "✓ Kept" : "");
});
$("pace-usual").onclick = async () => {
  say("pace-kept", (await keep({ preferences: null })) ? "✓ Kept" : "");
  filled.pace = "";
};

onSubmit("words-form", async () => {
  const typed = (/** @type {string} */ id) => Object.fromEntries(inputsIn(id).map(({ name, value }) => [name, value]));
  const [tasks, wordings] = [structuredClone(person()?.tasks), typed("task-words")];
  for (const side of SIDES) if (tasks?.[side] && side in wordings) tasks[side].wording = wordings[side];
  const [language, speak] = [field("prompt-language").value, field("prompt-speak").checked];
  const isKept = await keep({ tasks, prompts: { language, speak, words: typed("prompt-words") } });
  say("words-kept", isKept ? "✓ Kept" : "");
});
$("prompt-hear").onclick = () => {
  const words = inputsIn("words-form").find(({ name, value }) => name && value)?.value ?? USUAL.forward;
  const onMute = () => complain("This browser has no voice for that language. Add one in the computer's settings.");
  speak(words, onMute, field("prompt-language").value.trim() || "en");
};

for (const form of ["pace", "words"]) $(`${form}-form`).addEventListener("input", () => say(`${form}-kept`, ""));
on("status", show);
