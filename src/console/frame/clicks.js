// A double click does a thing once. Its second half is dropped, whatever has taken the button's place. STOP always works.

const DOUBLE_MS = 500;
const NEAR_PX = 24;

let last = { time: -Infinity, x: 0, y: 0 };
let isSecond = false;

/** @param {Event} event */
function drop(event) {
  event.preventDefault();
  event.stopImmediatePropagation();
}

/**
 * @param {Event} event
 * @param {string} selector
 */
const isOn = ({ target }, selector) => target instanceof Element && target.closest(selector) !== null;

/** @param {MouseEvent} event */
const isNearLast = ({ clientX, clientY }) => Math.hypot(clientX - last.x, clientY - last.y) < NEAR_PX;

const first = { capture: true };

addEventListener(
  "pointerdown",
  (event) => {
    isSecond = event.timeStamp - last.time < DOUBLE_MS && isNearLast(event) && !isOn(event, "#stop");
    if (isSecond) drop(event);
  },
  first,
);
addEventListener(
  "click",
  (event) => {
    // A click from the keyboard has no count. Someone whose double click is slow may have told the system so.
    if (!event.detail || isOn(event, "#stop")) return;
    if (isSecond || (event.detail > 1 && isNearLast(event))) drop(event);
    else if (isOn(event, "button:not(.hold), a")) last = { time: event.timeStamp, x: event.clientX, y: event.clientY };
  },
  first,
);
// Enter repeats while it is held.
addEventListener("keydown", (event) => event.repeat && event.key === "Enter" && event.preventDefault(), first);
