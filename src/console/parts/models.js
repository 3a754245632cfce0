// Cards for models, and for the comparison of the three controls.

import { address, go } from "../frame/router.js";
import { call, finishStep } from "../link/api.js";
import { button, make, own, redraw } from "./dom.js";
import { ACTIVITIES, CONTROLS, FACE_NOTE, GRADES, count, gradeBadge, modelsInUse, scoreLines } from "./words.js";

/**
 * @param {string} name
 * @param {string | null} beside A switch model to run beside it.
 */
async function useModel(name, beside) {
  if (await finishStep("PUT", "/v1/model", { name, switch: beside })) go("#feedback");
}

/**
 * @param {string} name
 * @param {string} title
 */
export function reportLink(name, title) {
  return make(
    "a",
    { class: "button", href: address("report", name), "aria-label": `Read the report: ${title}` },
    "Read the report",
  );
}

/**
 * @param {string | null} name
 * @param {Status | null} status
 */
const isInUse = (name, status) => modelsInUse(status).some((model) => model.name === name);

/** @param {(string | false)[]} words */
const tags = (...words) => make("p", { class: "tags" }, words.filter(Boolean).join(" · "));

/**
 * @param {HTMLElement} place
 * @param {Status} status
 */
export function showModelsInUse(place, status) {
  const models = modelsInUse(status);
  const line = (/** @type {ModelInfo} */ { title, grade }) =>
    make("p", { class: "row spread" }, make("b", {}, own(title)), gradeBadge(grade));
  redraw(place, models, () => (models.length ? models.map(line) : [make("p", {}, "No model is in use.")]));
}

/**
 * One button. A face switch can go beside the steering in use, and then has a tick for that.
 * @param {string} name
 * @param {string} title
 * @param {Control} control
 * @param {Status | null} status
 */
function useButton(name, title, control, status) {
  const inUse = isInUse(name, status);
  const steering = !inUse && control === "face" && status?.model?.control === "steer" && status.model.name;
  const beside = /** @type {HTMLInputElement} */ (make("input", { type: "checkbox", checked: true }));
  const words = inUse ? "Use alone" : "Use this";
  const use = () => (steering && beside.checked ? useModel(steering, name) : useModel(name, null));
  return [
    !(inUse && !status?.switch_model) && button(words, use, { "aria-label": `${words}: ${title}` }),
    steering && make("label", { class: "tick" }, beside, "Beside steering"),
  ];
}

/** @param {ModelInfo["card"]} card */
function activityList({ activities }) {
  const lines = activities.map(({ activity, seconds, presses }) => {
    const result = presses > 1 ? `${presses} presses` : `${presses || "no"} press`;
    return make("li", {}, `${ACTIVITIES[activity]}: ${result} in ${count(Math.round(seconds), "second")}`);
  });
  return lines.length > 0 && make("details", {}, make("summary", {}, "In ordinary life"), make("ul", {}, ...lines));
}

/** @param {ModelInfo["card"] | undefined} card */
const pressedBy = (card) => (card?.activities ?? []).filter(({ presses }) => presses > 0);

/** @param {ModelInfo["card"] | undefined} card */
const otherGestureLink = (card) =>
  pressedBy(card).length > 0 && make("a", { class: "button", href: "#calibrate" }, "Try another gesture");

/**
 * @param {ListedModel} listed
 * @param {Status | null} status
 */
export function modelCard({ name, model, error, has_report }, status) {
  if (!model)
    return make("div", { class: "model", "data-tone": "bad" }, make("h3", {}, own(name)), make("p", {}, `✕ ${error}`));
  const { title, grade, control, card } = model;
  const rest = card.verdict.replace(card.summary, "").trim();
  const isOutdated = control !== "steer" && !card.choose && !name.startsWith("builtin:");
  const trainAgain = () => call("POST", "/v1/training", { again: name });
  return make(
    "div",
    { class: "model", "data-tone": GRADES[grade].tone },
    make("div", { class: "row spread" }, make("h3", {}, own(title)), gradeBadge(grade)),
    tags(isInUse(name, status) && "In use"),
    make("p", {}, card.summary),
    isOutdated && make("p", {}, "⚠ With this older switch one press starts a move. Trained again, it asks first."),
    ...card.warnings.map((warning) => make("p", {}, `⚠ ${warning}`)),
    rest && make("details", {}, make("summary", {}, "The statistics"), make("p", {}, rest)),
    activityList(card),
    make(
      "div",
      { class: "row" },
      ...useButton(name, title, control, status),
      has_report && reportLink(name, title),
      isOutdated && button("Train it again", trainAgain, { "aria-label": `Train it again: ${title}` }),
      otherGestureLink(card),
    ),
  );
}

/**
 * @param {Comparison} comparison
 * @param {Status | null} status
 * @param {ListedModel[]} models
 */
export function comparisonCards({ options, recommended }, status, models) {
  const rank = (/** @type {typeof options[0]} */ { model }) =>
    model ? [recommended?.switch, recommended?.model].indexOf(model) : -2;
  const useRecommended = (/** @type {string} */ model, /** @type {string} */ title) => {
    const words = "Use the recommended control";
    const act = () => useModel(model, recommended?.switch ?? null);
    return [button(words, act, { class: "primary", "aria-label": `${words}: ${title}` })];
  };
  const ranked = [...options].sort((a, b) => rank(b) - rank(a));
  return ranked.map(({ control, model, grade, score, text, error }) => {
    const title = CONTROLS[control];
    const chosen = model !== null && [recommended?.model, recommended?.switch].includes(model);
    const card = models.find(({ name }) => name === model)?.model?.card;
    const strays = pressedBy(card).map(({ activity }) => ACTIVITIES[activity].toLowerCase());
    const delay = control !== "switch" && score?.delay_s && `Answers after ${score.delay_s.toFixed(1)} seconds`;
    const [figure, ...lines] = score ? scoreLines(score) : [];
    const facts = score && [...lines, score.wrong > 0 && `${score.wrong} went the wrong way`, delay || null];
    return make(
      "div",
      { class: "model", "data-tone": grade ? GRADES[grade].tone : "none" },
      make("div", { class: "row spread" }, make("h3", {}, title), grade && gradeBadge(grade)),
      tags(chosen && "Recommended", isInUse(model, status) && "In use"),
      score ? make("p", { class: "figure" }, figure) : make("p", {}, error ?? text),
      facts && make("ul", {}, ...facts.map((fact) => fact && make("li", {}, fact))),
      strays.length > 0 && make("p", {}, `⚠ Also pressed by ${new Intl.ListFormat("en-GB").format(strays)}.`),
      card && make("details", {}, make("summary", {}, "What to do next"), make("p", {}, card.summary)),
      ...(card?.warnings ?? []).map((warning) => make("p", {}, `⚠ ${warning}`)),
      card && activityList(card),
      control === "face" && make("p", { class: "soft" }, FACE_NOTE),
      model &&
        make(
          "div",
          { class: "row" },
          ...(model === recommended?.model ? useRecommended(model, title) : useButton(model, title, control, status)),
          reportLink(model, title),
          otherGestureLink(card),
        ),
    );
  });
}
