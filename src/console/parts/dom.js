// Small helpers. Text only ever enters the page as text, never as markup.

/** @typedef {Node | string | false | null | undefined} Child What is false or missing is left out. */

/** @param {string} id */
export function $(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} id */
export function field(id) {
  return /** @type {HTMLInputElement} */ ($(id));
}

/**
 * Leaves unchanged text alone, so that screen readers do not repeat it.
 * @param {string | Element} target An element, or its id.
 * @param {string} text
 */
export function say(target, text) {
  const element = typeof target === "string" ? $(target) : target;
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Shows a sentence, or hides its element when there is none.
 * @param {string | HTMLElement} target An element, or its id.
 * @param {string | false | null | undefined} text
 */
export function sayIf(target, text) {
  const element = typeof target === "string" ? $(target) : target;
  element.hidden = !text;
  say(element, text || "");
}

/** @param {Child[]} children */
const present = (children) => /** @type {(Node | string)[]} */ (children.filter(Boolean));

/**
 * @param {string} tag An HTML tag, or an SVG one after "svg:".
 * @param {Record<string, string | number | boolean>} attributes Those that are false are left out.
 * @param {Child[]} children
 */
export function make(tag, attributes = {}, ...children) {
  const element = tag.startsWith("svg:")
    ? document.createElementNS("http://www.w3.org/2000/svg", tag.slice(4))
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false) element.setAttribute(name, String(value));
  }
  element.append(...present(children));
  return /** @type {HTMLElement} */ (element);
}

/**
 * @param {string} text
 * @param {() => unknown} act
 * @param {Record<string, string | boolean>} attributes
 */
export function button(text, act, attributes = {}) {
  return Object.assign(make("button", { type: "button", ...attributes }, text), { onclick: act });
}

/**
 * Someone's own text. In a right-to-left script it must not turn the words around it.
 * @param {string} text
 */
export const own = (text) => make("bdi", {}, text);

/**
 * The same, within a plain string.
 * @param {string} text
 */
export const isolated = (text) => `\u2068${text}\u2069`;

/** @type {WeakMap<Element, string>} */
const drawn = new WeakMap();

/**
 * Rebuilds an element's children only when `data` has changed. The focus stays on the control of the same name.
 * @param {string | Element} target An element, or its id.
 * @param {unknown} data
 * @param {() => Child[]} build
 */
export function redraw(target, data, build) {
  const [element, key] = [typeof target === "string" ? $(target) : target, JSON.stringify([data])];
  if (drawn.get(element) === key) return;
  drawn.set(element, key);
  const nameOf = (/** @type {Element} */ control) => control.getAttribute("aria-label") ?? control.textContent;
  const focused = element.contains(document.activeElement) ? document.activeElement : null;
  element.replaceChildren(...present(build()));
  const isTwin = (/** @type {Element} */ one) => focused && (one.matches("h2") || nameOf(one) === nameOf(focused));
  const twin = focused && [...element.querySelectorAll(focused.tagName)].find(isTwin);
  if (!(twin instanceof HTMLElement)) return;
  if (twin.tabIndex < 0) twin.tabIndex = -1;
  twin.focus({ preventScroll: true });
}

/**
 * @param {Element} element
 * @param {boolean} current
 */
export function markCurrent(element, current) {
  if (current) element.setAttribute("aria-current", "true");
  else element.removeAttribute("aria-current");
}

/**
 * Takes a form's submissions one at a time, so that a double press does not act twice.
 * @param {string} id
 * @param {() => unknown} act
 */
export function onSubmit(id, act) {
  let busy = false;
  $(id).onsubmit = async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    try {
      await act();
    } finally {
      busy = false;
    }
  };
}

/**
 * @param {Child} caption
 * @param {string[]} headings
 * @param {Child[][]} rows The first cell of each is its heading.
 */
export function table(caption, headings, rows) {
  const row = (/** @type {Child[]} */ [first, ...rest]) =>
    make("tr", {}, make("th", { scope: "row" }, first), ...rest.map((cell) => make("td", {}, cell)));
  const head = make("tr", {}, ...headings.map((heading) => make("th", { scope: "col" }, heading)));
  return make("table", {}, make("caption", {}, caption), make("thead", {}, head), make("tbody", {}, ...rows.map(row)));
}
