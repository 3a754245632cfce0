// Arms the pilot, and shows the live command with the evidence behind it.

import { mount } from "../../frame/router.js";
import { call, personPath } from "../../link/api.js";
import { insist, unsent } from "../../link/stops.js";
import { latest, on, person } from "../../link/stream.js";
import { showBars } from "../../parts/signal/bars.js";
import { $, field, make, markCurrent, redraw, say, sayIf } from "../../parts/dom.js";
import { drivingInstructions, showListeners } from "../../parts/riding/driving.js";
import { showModelsInUse } from "../../parts/models.js";
import { pointToMissingStep } from "../../parts/next.js";
import { listNetworks, offerPairing } from "../../parts/riding/pairing.js";
import { sign } from "../../parts/riding/signs.js";
import { CONTROLS, chairWords, count, modelsInUse, usesFace } from "../../parts/words.js";

await mount("driving/drive", { enter: () => (presses = 0), load: listNetworks });

/** The models last heard of, kept so that the bars show dashes rather than nothing. @type {ModelInfo[]} */
let models = [];
let presses = 0;

const switchModel = () => models.find(({ control }) => control !== "steer");

/** @param {Decision | null} decision */
function showCommand(decision) {
  const turns = !models.length || models[0].control === "steer";
  const tiles = /** @type {const} */ ([turns && "left", "rest", turns && "right", switchModel() && "press"]).filter(
    (tile) => !!tile,
  );
  const picture = switchModel()?.control === "face" ? "face" : "task";
  redraw("commands", [tiles, picture], () =>
    tiles.map((tile) => make("div", {}, sign(tile === "press" ? picture : tile), make("span", {}, tile))),
  );
  const current = decision?.switch ? "press" : decision?.command;
  tiles.forEach((tile, index) => markCurrent($("commands").children[index], tile === current));
  sayIf("presses", switchModel() && `The switch was pressed ${count(presses, "time")} while this screen was open.`);
}

/** @param {Decision | null} decision */
function showEvidence(decision) {
  const [first, pressing] = [models[0], switchModel()];
  const place = (/** @type {string} */ name) => (name === "left" ? -1 : Number(name === "right"));
  const classes = [...(first?.classes ?? [])].sort((a, b) => place(a) - place(b));
  const turns = first?.control === "steer" ? classes.filter((name) => name !== "rest") : [];
  showBars($("evidence"), [
    ...turns.map((name) => ({ name, value: decision?.evidence?.[name], threshold: first.threshold })),
    ...(pressing
      ? [{ name: CONTROLS[pressing.control], value: decision?.switch_evidence, threshold: pressing.threshold }]
      : []),
  ]);
  showBars(
    $("probability"),
    classes.map((name) => ({ name, value: decision?.p?.[name] })),
  );
}

on("decision", (decision, before) => {
  if (decision?.switch && before?.switch === false) presses += 1;
  showCommand(decision);
  showEvidence(decision);
});

/** @param {Status} status */
function showArming(status) {
  const { pilot, chair } = status;
  [$("drive-chair").hidden, $("drive-chair-link").hidden] = [!pilot, !status.clinic];
  $("drive-chair").dataset.tone = chairWords(chair).tone;
  say("drive-chair-text", chair.sentence);
  say("drive-chair-link", chair.choice ? "Test or change the chair" : "Connect a chair");
  showListeners($("drive-listeners"), status.listeners);
  [$("no-pilot").hidden, $("arming").hidden] = [Boolean(pilot), !pilot];
  const lines = drivingInstructions(status);
  redraw("drive-instructions", lines, () => lines.map((line) => make("li", {}, line)));
  sayIf("arm-warning", pilot?.warning);
  $("hold-to-move-label").hidden = !status.clinic?.person;
  if (document.activeElement !== $("hold-to-move")) field("hold-to-move").checked = pilot?.hold_to_move ?? true;
  say("arm-state", (pilot?.arming ? pilot.reason : (pilot?.cannot_arm ?? pilot?.reason)) ?? "");
  $("arm-state").className = pilot?.cannot_arm && !pilot.arming ? "caution" : "";
  say("arm", pilot?.arming ? "Cancel" : "Arm");
  field("arm").disabled = !pilot?.arming && Boolean(pilot?.cannot_arm || unsent());
}

on("status", (status) => {
  if (!status) return;
  models = modelsInUse(status);
  showArming(status);
  showModelsInUse($("model-in-use"), status);
  $("gesture").hidden = !usesFace(status);
  $("switch-back").hidden = !status.previous_model;
  $("simulator").hidden = !status.simulated_intent;
  say("imagining", status.simulated_intent === "rest" ? "is resting" : `is imagining ${status.simulated_intent}`);
});

$("arm").onclick = () => (latest.status?.pilot?.arming ? insist("disarm") : call("POST", "/v1/arm?lease=true"));
$("hold-to-move").onchange = () =>
  call("PATCH", personPath(person()?.id), { hold_to_move: field("hold-to-move").checked });
$("switch-back").onclick = () => call("PUT", "/v1/model", { name: latest.status?.previous_model });
for (const button of $("simulator").querySelectorAll("button")) {
  const { intent } = button.dataset;
  button.onclick = () =>
    intent === undefined
      ? call("POST", "/v1/simulator/gesture")
      : call("PUT", "/v1/simulator", { intent: intent || null });
}
pointToMissingStep($("drive-missing"));
offerPairing();
