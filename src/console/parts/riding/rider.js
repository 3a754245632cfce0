// The rider's view: what is on offer or under way, large, and spoken if wanted. The course and the real drive share it.

import { latest } from "../../link/stream.js";
import { make, markCurrent, redraw, say } from "../dom.js";
import { holdButton } from "./hold.js";
import { sign } from "./signs.js";
import { speak } from "../sound.js";
import { usesFace } from "../words.js";

const WEIGHED_HINT = "Imagine if you want this. If not, rest.";

/** Each option's sign, its name on offer, and its name under way. @type {Record<Move, [import("./signs.js").Sign, string, string]>} */
export const MOVES = {
  forward: ["forward", "Forward", "Going forward"],
  left: ["left", "Left", "Turning left"],
  right: ["right", "Right", "Turning right"],
  back: ["back", "Back", "Going back"],
  break: ["pause", "Break", "On a break"],
};

/** @type {Record<Mode, string>} */
const HOW = {
  scan: "",
  steer: "Imagine left or right to turn.",
  steer_and_switch: "Imagine left or right to turn. Press to go forward.",
};

/** @typedef {{look: string, picture: import("./signs.js").Sign, word: string, hint: string}} Picture */

/**
 * @param {Offer} offer
 * @param {Way} way
 * @returns {Picture}
 */
function question({ asking, option, on_break }, { choose }) {
  const [picture, word] = option ? MOVES[option] : /** @type {const} */ (["task", "Go on"]);
  const offer = (/** @type {string} */ hint) => ({ look: "offer", picture, word, hint });
  // The model compares the offers, so they must differ in nothing else.
  if (choose === "weigh") return offer(WEIGHED_HINT);
  if (asking === "confirm") return { ...offer(`Press again for ${word.toLowerCase()}.`), look: "sure", word: "Sure?" };
  if (on_break) return offer(option ? "Imagine this now, to end the break." : "Press now, to end the break.");
  return offer("Press to choose.");
}

/**
 * @param {Offer | null} offer
 * @param {Way} way
 * @returns {Picture}
 */
function describe(offer, way) {
  if (!offer) return { look: "still", picture: "rest", word: "Still", hint: "" };
  const { phase, option, on_break, closeness } = offer;
  const hint = offer.reason ?? "";
  if (phase === "moving" && option) {
    const stop = usesFace(latest.status) ? "Make your gesture to stop." : "";
    return { look: "moving", picture: MOVES[option][0], word: MOVES[option][2], hint: stop };
  }
  if (offer.length_s) return question(offer, way);
  if (closeness) {
    const nearest = closeness.option ? MOVES[closeness.option][1] : "Go on";
    return { look: "between", picture: "dot", word: "\u00a0", hint: `Nearest: ${nearest}` };
  }
  if (on_break) return { look: "still", picture: "pause", word: MOVES.break[2], hint };
  if (option) return { look: "offer", picture: MOVES[option][0], word: "Let go", hint: "" };
  if (phase === "disarmed" || hint) return { look: "still", picture: "rest", word: "Still", hint };
  if (way.mode === "scan") return { look: "blank", picture: "dot", word: "\u00a0", hint: "" };
  return { look: "still", picture: "rest", word: "Ready", hint: HOW[way.mode ?? "scan"] };
}

/**
 * @param {HTMLElement} view Becomes the picture and its words.
 * @param {HTMLElement} controls Gets the attendant's keys and the choice of speech.
 */
export function riderView(view, controls) {
  const [picture, word, hint, order] = [make("div"), make("strong"), make("p"), make("ol")];
  const bar = make("span", { class: "fill" });
  view.append(order, picture, make("div", {}, word, make("span", { class: "track" }, bar), hint));
  const speech = /** @type {HTMLInputElement} */ (make("input", { type: "checkbox" }));
  const mute = make("p", { class: "soft", role: "status" });
  const [hold, turns] = [holdButton(false), holdButton(true)];
  controls.append(hold.element, turns.element, make("label", { class: "tick" }, speech, "Speak the options"), mute);
  const onMute = () => say(mute, "This browser has no voice to speak with.");
  speech.onchange = () => speak(speech.checked ? "Speech is on" : "", onMute);

  let said = "";
  /**
   * @param {Offer | null} offer Null when there is none, or it has gone stale.
   * @param {Way} way
   */
  return (offer, way) => {
    const { mode, choose, options, hold_to_move } = way;
    const armed = offer !== null && offer.phase !== "disarmed";
    hold.enable(armed, mode === "steer" ? "go forward" : hold_to_move && "allow moves");
    turns.enable(armed, mode === "steer" && hold_to_move && "allow turns");
    const now = describe(offer, way);
    view.dataset.look = now.look;
    const left = offer?.length_s ? (offer.remaining_s ?? 0) / offer.length_s : 1;
    bar.style.width = `${100 * (offer?.closeness?.share ?? left)}%`;
    if (speech.checked && now.word !== said && now.word.trim()) speak(offer ? now.word : "", onMute);
    said = now.word;
    redraw(picture, now.picture, () => [sign(now.picture)]);
    const round = mode === "scan" && choose !== "weigh" ? options : [];
    redraw(order, round, () => round.map((option) => make("li", {}, MOVES[option][1])));
    round.forEach((option, index) => markCurrent(order.children[index], option === offer?.option));
    say(word, now.word);
    say(hint, now.hint);
  };
}
