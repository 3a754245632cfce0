// The live command, with the probabilities and evidence behind it.

import { call, listeners } from "./daemon.js";
import { $, make, markCurrent, redraw, say } from "./dom.js";

/** @type {Status | null} */
let latest = null;

/**
 * @param {string} id
 * @param {Record<string, number> | null | undefined} scores
 */
function showBars(id, scores) {
  const place = (/** @type {string} */ name) => (name === "left" ? -1 : Number(name === "right"));
  const classes = [...(latest?.model?.classes ?? [])].sort((a, b) => place(a) - place(b));
  redraw(id, [classes, scores], () =>
    classes.map((name) => {
      const value = scores?.[name];
      const figure = value === undefined ? "–" : `${Math.round(100 * value)}%`;
      return make("label", {}, make("span", {}, name), make("progress", { value: value ?? 0 }), make("span", {}, figure));
    }),
  );
}

listeners.decision.push((decision) => {
  for (const command of ["left", "rest", "right"]) markCurrent($(`command-${command}`), decision?.command === command);
  showBars("probability", decision?.p);
  showBars("evidence", decision?.evidence);
});

listeners.status.push((status) => {
  latest = status;
  const model = status?.model;
  say("model-in-use", model ? `${model.name}: ${model.card.verdict}` : status ? "None. Calibrate and train one, or choose one in step 3." : "Unknown.");
  $("switch-back").hidden = !status?.previous_model;
  say("switch-back", `Switch back to ${status?.previous_model}`);
  $("simulator").hidden = !status?.simulated_intent;
  say("imagining", status?.simulated_intent === "rest" ? "is resting" : `is imagining ${status?.simulated_intent}`);
});

$("switch-back").onclick = () => call("PUT", "/v1/model", { name: latest?.previous_model });
for (const button of $("simulator").querySelectorAll("button")) {
  button.onclick = () => call("PUT", "/v1/simulator", { intent: button.dataset.intent || null });
}
