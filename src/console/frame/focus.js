// Keeps the keyboard's place when screens change and controls come and go.

/** @type {{control: HTMLElement, card: Element | null} | undefined} */
let last;

addEventListener("focusin", ({ target }) => {
  if (target instanceof HTMLElement) last = { control: target, card: target.closest(".card") };
});

/** @param {Element} element */
const isVisible = (element) => element.getClientRects().length > 0;

/**
 * @param {ParentNode | null | undefined} within
 * @param {string} selector
 */
function focusFirst(within, selector, preventScroll = true) {
  const found = [...(within?.querySelectorAll(selector) ?? [])].find(isVisible);
  if (!(found instanceof HTMLElement)) return false;
  if (found.tabIndex < 0) found.tabIndex = -1;
  found.focus({ preventScroll });
  return true;
}

/**
 * @param {Element} screen
 * @param {boolean} toOutcome Whether to go to the result of what has just ended, if there is one.
 */
export function focusScreen(screen, toOutcome) {
  if (!(toOutcome && focusFirst(screen, ".outcome h2"))) focusFirst(screen, "h1");
}

/**
 * Goes to a result that has just come, unless it is on another screen.
 * @param {Element} outcome
 */
export function focusOutcome(outcome) {
  focusFirst(outcome, "h2", false);
}

/** If the focused control has gone or been disabled, goes to the heading above where it was. */
export function rescueFocus() {
  if (!last || (isVisible(last.control) && !last.control.matches(":disabled"))) return;
  if (!focusFirst(last.card, "h2")) focusFirst(document, "h1");
}
