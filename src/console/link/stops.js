// A stop or a disarming is sent again until it lands, or until someone withdraws it.
// It waits in localStorage, so that it outlives a reload or a closed tab, and every tab knows of it.

import { $ } from "../parts/dom.js";
import { attempt } from "./api.js";

const ORDERS = /** @type {const} */ (["stop", "disarm"]);
const PATIENCE_MS = 1500;
const RETRY_MS = 250;

/** @typedef {typeof ORDERS[number]} Order */

/** @type {Set<Order>} What this tab owes, which holds even if the browser refuses to store it. */
const owed = new Set();
/** @type {Set<Order>} */
const sending = new Set();
/** Why the last try failed: empty if nobody answered, null if none has failed yet. @type {string | null} */
let failure = null;
let presses = 0;
let onChange = () => {};

/** @returns {{order: Order, failure: string | null} | undefined} The weightiest order that has not landed. */
export function unsent() {
  const order = ORDERS.find((order) => owed.has(order));
  return order && { order, failure };
}

/** @param {Order} order */
export function insist(order) {
  presses += 1;
  owed.add(order);
  send(order);
  store(() => localStorage.setItem(`unsent-${order}`, "1"));
  onChange();
}

export function withdraw() {
  ORDERS.forEach(settle);
}

/** @param {Order} order */
function settle(order) {
  owed.delete(order);
  store(() => localStorage.removeItem(`unsent-${order}`));
  if (!owed.size) failure = null;
  onChange();
}

/** @param {Order} order */
async function send(order) {
  if (sending.has(order)) return;
  sending.add(order);
  while (owed.has(order)) {
    const answering = presses;
    const { status, error } = await attempt("POST", `/v1/${order}`, undefined, PATIENCE_MS);
    // A press that came meanwhile may follow a resume, and needs a request of its own.
    if (!error && presses !== answering) continue;
    if (!error) settle(order);
    if (!owed.has(order)) break;
    failure = status ? (error ?? "") : "";
    onChange();
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
  sending.delete(order);
}

/** @param {() => void} use */
function store(use) {
  try {
    use();
  } catch {
    // Storage is full or switched off. The order is still sent for as long as this page is open.
  }
}

/**
 * Wires STOP and Esc, takes up what an earlier page left unsent, and follows the other tabs.
 * @param {() => void} listen Called whenever `unsent` may have changed.
 */
export function watchStops(listen) {
  onChange = listen;
  // A finger that slides or stays, or one beside another, makes no click.
  $("stop").onpointerdown = $("stop").onclick = () => insist("stop");
  addEventListener("keydown", ({ key, repeat }) => key === "Escape" && !repeat && insist("stop"), { capture: true });
  for (const order of ORDERS) {
    const key = `unsent-${order}`;
    store(() => localStorage.getItem(key) && insist(order));
    addEventListener("storage", (event) => {
      if (event.key !== key) return;
      // The event may be old, if this tab was asleep.
      if (localStorage.getItem(key)) owed.add(order);
      else owed.delete(order);
      send(order);
      onChange();
    });
  }
}
