// The attendant's key: what it allows lasts only while it is held. The daemon lets go by itself if the repeats stop.

import { attempt, call } from "../../link/api.js";
import { make, say } from "../dom.js";

const REPEAT_MS = 100;

/**
 * @param {boolean} turns_only Whether it is the second key, with which steering can turn on the spot.
 * @param {() => unknown} onHeld Called once the daemon knows that it is down.
 */
export function holdButton(turns_only, onHeld = () => {}) {
  const [name, arrow] = turns_only ? ["ArrowDown", "↓"] : ["ArrowUp", "↑"];
  const [attributes, words] = [{ type: "button", class: "hold", "aria-keyshortcuts": name, hidden: true }, make("span")];
  const element = /** @type {HTMLButtonElement} */ (make("button", attributes, words, " ", make("kbd", {}, arrow)));
  /** @type {{key: number, timer: number} | undefined} */
  let held;

  const isUsable = () => !element.disabled && element.getClientRects().length > 0;

  function press() {
    if (held || !isUsable()) return;
    const key = Date.now();
    const down = { key, held: true, turns_only };
    const repeat = () => (isUsable() ? attempt("PUT", "/v1/hold", down, 3 * REPEAT_MS) : release());
    held = { key, timer: setInterval(repeat, REPEAT_MS) };
    element.classList.add("primary");
    call("PUT", "/v1/hold", down).then((heard) => heard && held?.key === key && onHeld());
  }

  function release() {
    if (!held) return;
    clearInterval(held.timer);
    attempt("PUT", "/v1/hold", { key: held.key, held: false });
    held = undefined;
    element.classList.remove("primary");
  }

  addEventListener("keydown", (event) => {
    const ours = event.key === name || (event.target === element && [" ", "Enter"].includes(event.key));
    // In a field an arrow changes the value, and whoever is typing does not expect the wheels to turn.
    const isTyping = event.target instanceof Element && event.target.matches("select, textarea, input:not([type=checkbox])");
    if (!ours || isTyping || !isUsable()) return;
    event.preventDefault();
    // A key that was already down when driving began must start nothing.
    if (!event.repeat) press();
  });
  element.onpointerdown = (event) => event.button === 0 && press();
  element.oncontextmenu = (event) => event.preventDefault();
  addEventListener("contextmenu", (event) => held && event.preventDefault());
  // After any of these the key's own release might never be heard.
  for (const type of ["keyup", "blur", "pointerup", "pointercancel", "pagehide"]) addEventListener(type, release);
  document.addEventListener("visibilitychange", release);
  element.addEventListener("pointerleave", () => element.matches(":active") && release());

  /**
   * @param {boolean} usable
   * @param {string | false | undefined} purpose Hidden without one.
   */
  function enable(usable, purpose) {
    [element.disabled, element.hidden] = [!usable, !purpose];
    say(words, `Attendant: hold to ${purpose || "move"}`);
    if (!usable) release();
  }
  return { element, enable };
}
