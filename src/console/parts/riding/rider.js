// The rider's view: what is on offer or under way, large, and spoken if wanted. The course and the real drive share it.

import { latest, rider } from "../../link/stream.js";
import { make, markCurrent, redraw, say } from "../dom.js";
import { speak } from "../sound.js";
import { usesFace } from "../words.js";
import { holdButton } from "./hold.js";
import { howToAnswer, inEnglish, ours, prompt, showWords } from "./prompts.js";
import { sign } from "./signs.js";

const BLANK = ours("\u00a0");

/** Each option's sign, and its name under way. @type {Record<Move, [import("./signs.js").Sign, string]>} */
const MOVES = {
  forward: ["forward", "Going forward"],
  left: ["left", "Turning left"],
  right: ["right", "Turning right"],
  back: ["back", "Reversing"],
  help: ["bell", "Help has been called"],
  break: ["pause", "On a break"],
};

/** @type {Record<Mode, string>} */
const HOW = {
  scan: "",
  steer: "Imagine left or right to turn.",
  steer_and_switch: "Imagine left or right to turn. Press to go forward.",
};

/** @typedef {import("./prompts.js").Words} Words */
/** @typedef {{look: string, picture: import("./signs.js").Sign, word: Words, hint: Words}} Picture */

/**
 * @param {Offer} offer
 * @param {Way} way
 * @returns {Picture}
 */
function question({ asking, option, on_break }, { choose }) {
  const [picture, word] = [option ? MOVES[option][0] : "task", prompt(option ?? "go_on")];
  const offer = (/** @type {Words} */ hint) => ({ look: "offer", picture, word, hint });
  // The model compares the offers, so they must differ in nothing else.
  if (choose === "weigh") {
    const hint = (/** @type {string} */ task) => `If you want this: ${task}. If not, rest.`;
    return offer(howToAnswer(hint, "Imagine if you want this. If not, rest."));
  }
  if (asking === "confirm") {
    const again = `again for ${word.text.toLowerCase()}.`;
    const hint = howToAnswer((task) => `${task} ${again}`, `Press ${again}`);
    return { ...offer(hint), look: "sure", word: prompt("sure") };
  }
  if (!on_break) return offer(howToAnswer((task) => `${task} to choose.`, "Press to choose."));
  const now = (/** @type {string} */ task) => `${task} now, to end the break.`;
  return offer(howToAnswer(now, now(option ? "Imagine this" : "Press"), option));
}

/**
 * @param {Offer | null} offer
 * @param {Way} way
 * @returns {Picture}
 */
function describe(offer, way) {
  const [none, hint] = [ours(""), ours(offer?.reason ?? "")];
  /** @type {Picture} */
  const still = { look: "still", picture: "rest", word: prompt("rest", "Still"), hint };
  if (!offer) return still;
  const { phase, option, on_break, closeness } = offer;
  if (phase === "moving" && option) {
    const stop = inEnglish(usesFace(latest.status) ? "Make your gesture to stop." : "");
    return { look: "moving", picture: MOVES[option][0], word: prompt(option, MOVES[option][1]), hint: stop };
  }
  if (offer.length_s) return question(offer, way);
  if (closeness) {
    const { text, lang } = prompt(closeness.option ?? "go_on");
    return { look: "between", picture: "dot", word: BLANK, hint: { text: inEnglish("Nearest: ").text + text, lang } };
  }
  if (on_break) return { ...still, picture: "pause", word: prompt("break", MOVES.break[1]) };
  if (option) return { look: "offer", picture: MOVES[option][0], word: prompt("let_go"), hint: none };
  if (phase === "disarmed" || hint.text) return still;
  if (way.mode === "scan") return { look: "blank", picture: "dot", word: BLANK, hint: none };
  return { ...still, word: prompt("ready", "Ready"), hint: inEnglish(HOW[way.mode ?? "scan"]) };
}

/**
 * @param {HTMLElement} view Becomes the picture and its words.
 * @param {HTMLElement} controls Gets the choice of speech, and the attendant's keys if it is `attended`.
 */
export function riderView(view, controls, attended = true) {
  const [picture, word, hint, order] = [make("div"), make("strong"), make("p"), make("ol")];
  const bar = make("span", { class: "fill" });
  view.append(order, picture, make("div", {}, word, make("span", { class: "track" }, bar), hint));
  const speech = /** @type {HTMLInputElement} */ (make("input", { type: "checkbox" }));
  const mute = make("p", { class: "soft", role: "status" });
  const [hold, turns] = [holdButton(false), holdButton(true)];
  controls.append(...(attended ? [hold.element, turns.element] : []));
  controls.append(make("label", { class: "tick" }, speech, "Speak the options"), mute);
  const onMute = () => say(mute, "This browser has no voice to speak with.");
  speech.onchange = () => speak(speech.checked ? "Speech is on" : "", onMute);

  let said = "";
  /** @type {boolean | undefined} */
  let usualSpeech;
  /**
   * @param {Offer | null} offer Null when there is none, or it has gone stale.
   * @param {Way} way
   */
  return (offer, way) => {
    const { mode, choose, options, hold_to_move } = way;
    if (usualSpeech !== rider()?.prompts.speak) speech.checked = (usualSpeech = rider()?.prompts.speak) ?? false;
    const armed = offer !== null && offer.phase !== "disarmed";
    hold.enable(armed, mode === "steer" ? "go forward" : hold_to_move && "allow moves");
    turns.enable(armed, mode === "steer" && hold_to_move && "allow turns");
    const now = describe(offer, way);
    view.dataset.look = now.look;
    const left = offer?.length_s ? (offer.remaining_s ?? 0) / offer.length_s : 1;
    bar.style.width = `${100 * (offer?.closeness?.share ?? left)}%`;
    const { text, lang } = now.word;
    if (speech.checked && text !== said && text.trim()) speak(offer ? text : "", onMute, lang);
    said = text;
    redraw(picture, now.picture, () => [sign(now.picture)]);
    const round = mode === "scan" && choose !== "weigh" ? options : [];
    const names = round.map((option) => prompt(option));
    redraw(order, names, () => names.map(({ text, lang }) => make("li", { lang, dir: "auto" }, text)));
    round.forEach((option, index) => markCurrent(order.children[index], option === offer?.option));
    showWords(word, now.word);
    showWords(hint, now.hint);
  };
}
