// Small helpers. Text only ever enters the page as text, never as markup.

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
 * @param {string} id
 * @param {string} text
 */
export function say(id, text) {
  if ($(id).textContent !== text) $(id).textContent = text;
}

/**
 * @param {string} tag An HTML tag, or an SVG one after "svg:".
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function make(tag, attributes = {}, ...children) {
  const element = tag.startsWith("svg:")
    ? document.createElementNS("http://www.w3.org/2000/svg", tag.slice(4))
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @type {Map<string, string>} */
const drawn = new Map();

/**
 * Rebuilds an element's children only when `data` has changed, which keeps focus and ticks in place.
 * @param {string} id
 * @param {unknown} data
 * @param {() => (Node | string)[]} build
 */
export function redraw(id, data, build) {
  const key = JSON.stringify(data);
  if (drawn.get(id) !== key) $(id).replaceChildren(...build());
  drawn.set(id, key);
}

/**
 * @param {Element} element
 * @param {boolean} current
 */
export function markCurrent(element, current) {
  if (current) element.setAttribute("aria-current", "true");
  else element.removeAttribute("aria-current");
}
