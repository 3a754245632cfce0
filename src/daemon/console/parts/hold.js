// The attendant's key: forward lasts only while it is held. The daemon lets go by itself if the repeats stop.

import { attempt, call } from "../link/api.js";
import { make } from "./dom.js";

const REPEAT_MS = 100;

export function holdButton() {
  const attributes = { type: "button", class: "hold", "aria-keyshortcuts": "ArrowUp", hidden: true };
  const element = /** @type {HTMLButtonElement} */ (
    make("button", attributes, "Attendant: hold to go forward ", make("kbd", {}, "↑"))
  );
  /** @type {{key: number, timer: number} | undefined} */
  let held;

  const isUsable = () => !element.disabled && element.getClientRects().length > 0;

  function press() {
    if (held || !isUsable()) return;
    const key = Date.now();
    const repeat = () => (isUsable() ? attempt("PUT", "/v1/hold", { key, held: true }, 3 * REPEAT_MS) : release());
    held = { key, timer: setInterval(repeat, REPEAT_MS) };
    element.classList.add("primary");
    call("PUT", "/v1/hold", { key, held: true });
  }

  function release() {
    if (!held) return;
    clearInterval(held.timer);
    attempt("PUT", "/v1/hold", { key: held.key, held: false });
    held = undefined;
    element.classList.remove("primary");
  }

  addEventListener("keydown", (event) => {
    const ours = event.key === "ArrowUp" || (event.target === element && [" ", "Enter"].includes(event.key));
    if (!ours || !isUsable()) return;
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
   * @param {boolean} visible
   */
  function enable(usable, visible) {
    [element.disabled, element.hidden] = [!usable, !visible];
    if (!usable) release();
  }
  return { element, enable };
}
