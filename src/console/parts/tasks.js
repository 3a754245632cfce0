// What the person imagines for each side, and their face gesture.

import { $, field, isolated, make } from "./dom.js";

export const SIDES = /** @type {const} */ (["left", "right"]);

/** Each task's name, and how to ask for it. @type {Record<string, [string, string]>} */
const TASKS = {
  left_hand: ["Left hand", "imagine the feeling of squeezing your left hand, again and again"],
  right_hand: ["Right hand", "imagine the feeling of squeezing your right hand, again and again"],
  both_hands: ["Both hands", "imagine the feeling of squeezing both hands, again and again"],
  feet: ["Feet", "imagine the feeling of pedalling with both feet"],
  arithmetic: ["Arithmetic", "count down from a large number in sevens, silently"],
  words: ["Words", "think of as many words as you can that start with one letter, silently"],
  own: ["My own wording", ""],
};

/** Each gesture's name, how to ask for it, and its cue's words. @type {Record<string, string[]>} */
const GESTURES = {
  eyebrows: ["Eyebrows", "raise your eyebrows", "Raise your eyebrows"],
  smile: ["Smile", "smile broadly", "Smile"],
  bite: ["Bite", "bite gently", "Bite"],
};

/** @param {Task} task */
export const taskWords = ({ kind, wording }) => wording ?? TASKS[kind]?.[0];

/** @param {string} gesture */
export const gestureWords = (gesture) => GESTURES[gesture]?.[2];

/** @type {Tasks} */
export const USUAL_TASKS = {
  left: { kind: "left_hand", wording: null },
  right: { kind: "right_hand", wording: null },
  face: null,
};

export function buildTaskFields() {
  const options = (/** @type {typeof GESTURES} */ kinds) =>
    [...Object.entries(kinds), ["", ["None"]]].map(([value, [name]]) => make("option", { value: String(value) }, name));
  for (const side of SIDES) {
    $(`task-${side}`).append(...options(TASKS));
    $(`task-${side}`).addEventListener("input", () => (field(`wording-${side}`).value = ""));
  }
  $("task-face").append(...options(GESTURES));
}

/** @param {Tasks} tasks */
export function writeTasks(tasks) {
  for (const side of SIDES) {
    field(`task-${side}`).value = tasks[side]?.kind ?? "";
    field(`wording-${side}`).value = tasks[side]?.wording ?? "";
  }
  field("task-face").value = tasks.face ?? "";
}

/** @returns {Tasks} */
export function readTasks() {
  const [left, right] = SIDES.map((side) => {
    const kind = field(`task-${side}`).value;
    return kind ? { kind, wording: field(`wording-${side}`).value.trim() || null } : null;
  });
  return { left, right, face: field("task-face").value || null };
}

/** Shows wording only where a task needs it, or has it. */
export function showWordingFields() {
  for (const side of SIDES) {
    const wanted = field(`task-${side}`).value === "own";
    field(`wording-${side}`).required = wanted;
    /** @type {HTMLElement} */ (field(`wording-${side}`).parentElement).hidden = !wanted && !field(`wording-${side}`).value;
  }
}

/**
 * What to say to the person about each of their cues.
 * @param {Tasks} tasks
 */
export function taskInstructions({ left, right, face }) {
  const how = (/** @type {Task} */ { kind, wording }) =>
    wording || kind === "own" ? `imagine this: “${isolated(wording ?? "…")}”` : TASKS[kind]?.[1];
  const only = left && right ? null : (left ?? right);
  return [
    left && right && `At the left arrow, ${how(left)}.`,
    left && right && `At the right arrow, ${how(right)}.`,
    only && `At the star, ${how(only)}.`,
    face && `When the screen says “${GESTURES[face]?.[2]}”, really ${GESTURES[face]?.[1]} for a second, then let go.`,
  ];
}
