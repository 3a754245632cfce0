// The words in which a rider is asked: their own, in their language, or else ours.

import { latest, rider } from "../../link/stream.js";
import { gestureWords, taskWords } from "../tasks.js";
import { usesFace } from "../words.js";

/** @type {Record<Exclude<Prompt, "gesture">, string>} */
export const USUAL = {
  forward: "Forward",
  left: "Left",
  right: "Right",
  back: "Back",
  help: "Help",
  break: "Break",
  sure: "Sure?",
  go_on: "Go on",
  let_go: "Let go",
  rest: "Rest",
  ready: "Get ready",
};

/** @typedef {{text: string, lang: string}} Words */

const language = () => rider()?.prompts.language ?? "en";

/** @param {string} text */
export const ours = (text) => ({ text, lang: "en" });

/** @param {string} text */
export const theirs = (text) => ({ text, lang: language() });

/**
 * @param {Prompt} key
 * @param {string} [usual]
 * @returns {Words}
 */
export function prompt(key, usual = key === "gesture" ? "" : USUAL[key]) {
  const own = rider()?.prompts.words[key];
  return own ? theirs(own) : ours(usual);
}

/**
 * Nothing, for someone who may not read it.
 * @param {string} text
 */
export const inEnglish = (text) => ours(/^en\b/i.test(language()) ? text : "");

/**
 * What to do to answer: the person's own words alone, if they have some.
 * @param {(task: string) => string} sentence
 * @param {string} unnamed For when the task is not known.
 * @param {Move | null} side For a rider who answers by steering.
 * @returns {Words}
 */
export function howToAnswer(sentence, unnamed, side = null) {
  const tasks = rider()?.tasks;
  const byFace = !side && usesFace(latest.status) && latest.status?.pilot?.choose !== "weigh";
  if (byFace && rider()?.prompts.words.gesture) return prompt("gesture");
  if (byFace) return inEnglish(tasks?.face ? sentence(gestureWords(tasks.face)) : unnamed);
  const imagined = [side !== "right" && tasks?.left, side !== "left" && tasks?.right].filter((task) => !!task);
  const names = imagined.map(taskWords).join(" / ");
  return imagined.some(({ wording }) => wording) ? theirs(names) : inEnglish(names ? sentence(names) : unnamed);
}

/**
 * @param {HTMLElement} element
 * @param {Words} words
 */
export function showWords(element, { text, lang }) {
  if (element.textContent !== text) element.textContent = text;
  element.lang = lang;
}
