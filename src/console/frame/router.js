// Shows one screen at a time, with the steps above it. The address is #screen or #screen/argument.

import { latest, on } from "../link/stream.js";
import { $, make, markCurrent, redraw } from "../parts/dom.js";
import { focusScreen, rescueFocus } from "./focus.js";
import { STEPS, allowed, steps } from "./journey.js";

/**
 * @typedef {object} Screen
 * @property {(argument: string) => unknown} [enter]
 * @property {() => unknown} [leave]
 * @property {() => unknown} [load] Fetches what it lists: on entering, and whenever the daemon's files change.
 * @property {boolean} [stage] Whether it is for the person's eyes, and so hides all but the header.
 */

/** @type {Map<string, Screen>} */
const screens = new Map();
let shown = { name: "connecting", argument: "" };

/**
 * Adds screens/PATH.html to the page.
 * @param {string} path Its folder and its name.
 * @param {Screen} screen
 */
export async function mount(path, screen = {}) {
  const name = path.split("/")[1];
  const section = make("section", { id: `screen-${name}`, hidden: true });
  section.innerHTML = await (await fetch(`/console/screens/${path}.html`)).text();
  $("screens").append(section);
  screens.set(name, screen);
}

/** @param {string} name */
export const isShowing = (name) => shown.name === name;

/**
 * @param {string} name
 * @param {string} [argument]
 */
export const address = (name, argument) => (argument ? `#${name}/${encodeURIComponent(argument)}` : `#${name}`);

/**
 * Moves on once a request is done. The screen may be showing already, and setting location.hash would drop its focus.
 * @param {string} to An address.
 * @param {"pushState" | "replaceState"} how
 */
export function go(to, how = "pushState") {
  history[how](null, "", to);
  route();
}

function asked() {
  const [name, argument = ""] = location.hash.slice(1).split("/");
  try {
    return { name, argument: decodeURIComponent(argument) };
  } catch {
    return { name, argument: "" };
  }
}

function route() {
  const { status } = latest;
  const wanted = asked();
  // Without the daemon the screen stays, but a cue or an offer must not: it would be stale.
  const name = status ? allowed(wanted.name, status) : screens.get(shown.name)?.stage ? "connecting" : shown.name;
  const argument = name === wanted.name ? wanted.argument : "";
  if (name !== shown.name || (status && argument !== shown.argument)) show(name, argument);
  if (status) showSteps(status);
}

/**
 * @param {string} name
 * @param {string} argument
 */
function show(name, argument) {
  screens.get(shown.name)?.leave?.();
  $(`screen-${shown.name}`).hidden = true;
  const fromStage = screens.get(shown.name)?.stage ?? false;
  shown = { name, argument };
  const screen = screens.get(name);
  $(`screen-${name}`).hidden = false;
  document.body.dataset.screen = name;
  document.body.classList.toggle("staged", screen?.stage ?? false);
  screen?.enter?.(argument);
  screen?.load?.();
  scrollTo(0, 0);
  focusScreen($(`screen-${name}`), fromStage);
}

/** @param {Status} status */
function showSteps(status) {
  const { clinic } = status;
  $("steps").hidden = Boolean(clinic && !(clinic.source && clinic.person));
  const list = steps(status);
  redraw("steps", list, () =>
    list.map((step, index) => make("a", { href: address(step) }, make("b", {}, `${index + 1}`), ` ${STEPS[step]}`)),
  );
  for (const link of document.querySelectorAll("nav a")) {
    markCurrent(link, link.getAttribute("href") === address(shown.name, shown.argument));
  }
}

/** Call once every screen listens to the daemon, so that each is up to date before it is shown. */
export function startRouting() {
  addEventListener("hashchange", () => {
    route();
    // A screen's name may also be an element's id, and the browser then drops the focus to go there.
    if (document.activeElement === document.body) focusScreen($(`screen-${shown.name}`), false);
  });
  on("status", (status, before) => {
    const name = shown.name;
    route();
    const changed = status && (status.changes !== before?.changes || status.recording !== before?.recording);
    if (changed && name === shown.name) screens.get(name)?.load?.();
    rescueFocus();
  });
}
