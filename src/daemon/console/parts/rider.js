// The rider's view: what is on offer or under way, large, and spoken if wanted. The course and the real drive share it.

import { make, markCurrent, redraw, say } from "./dom.js";
import { holdButton } from "./hold.js";
import { sign } from "./signs.js";
import { speak } from "./sound.js";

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

/**
 * @param {Offer | null} offer
 * @param {Mode | null} mode
 * @returns {{look: string, picture: import("./signs.js").Sign, word: string, hint: string} | undefined}
 *   Nothing in the blank after an offer, when a late press still chooses it.
 */
function describe(offer, mode) {
  if (!offer) return { look: "still", picture: "rest", word: "Still", hint: "" };
  const { phase, option, on_break } = offer;
  const hint = offer.reason ?? "";
  if (phase === "moving" && option) {
    return {
      look: "moving",
      picture: MOVES[option][0],
      word: MOVES[option][2],
      hint: mode === "steer" ? "" : "Press to stop.",
    };
  }
  if (on_break) return { look: "still", picture: "pause", word: MOVES.break[2], hint };
  if (phase === "disarmed" || hint) return { look: "still", picture: "rest", word: "Still", hint };
  if (option) return { look: "offer", picture: MOVES[option][0], word: MOVES[option][1], hint: "Press to choose." };
  return mode === "scan" ? undefined : { look: "still", picture: "rest", word: "Ready", hint: HOW[mode ?? "scan"] };
}

/**
 * @param {HTMLElement} view Becomes the picture and its words.
 * @param {HTMLElement} controls Gets the attendant's key and the choice of speech.
 */
export function riderView(view, controls) {
  const [picture, word, hint, order] = [make("div"), make("strong"), make("p"), make("ol")];
  const clock = make("span", { class: "fill" });
  view.append(order, picture, make("div", {}, word, make("span", { class: "track" }, clock), hint));
  const speech = /** @type {HTMLInputElement} */ (make("input", { type: "checkbox" }));
  const mute = make("p", { class: "soft", role: "status" });
  const hold = holdButton();
  controls.append(hold.element, make("label", { class: "tick" }, speech, "Speak the options"), mute);
  const onMute = () => say(mute, "This browser has no voice to speak with.");
  speech.onchange = () => speak(speech.checked ? "Speech is on" : "", onMute);

  let said = "";
  /**
   * @param {Offer | null} offer Null when there is none, or it has gone stale.
   * @param {Mode | null} mode
   * @param {Move[]} options In the order in which they are offered.
   */
  return (offer, mode, options) => {
    hold.enable(mode === "steer" && offer !== null && offer.phase !== "disarmed", mode === "steer");
    const now = describe(offer, mode);
    view.dataset.look = now?.look ?? "blank";
    clock.style.width = `${offer?.length_s ? (100 * (offer.remaining_s ?? 0)) / offer.length_s : 100}%`;
    if (speech.checked && now && now.word !== said) speak(offer ? now.word : "", onMute);
    said = now?.word ?? "";
    if (!now) return;
    redraw(picture, now.picture, () => [sign(now.picture)]);
    const round = mode === "scan" ? options : [];
    redraw(order, round, () => round.map((option) => make("li", {}, MOVES[option][1])));
    round.forEach((option, index) => markCurrent(order.children[index], option === offer?.option));
    say(word, now.word);
    say(hint, now.hint);
  };
}
