// What the daemon pushes. Whatever it can no longer vouch for is passed on as null.

import { attempt, withToken } from "./api.js";

/** The daemon sends its status three times a second. */
const SILENCE_MS = 1200;
const RETRY_MS = 1000;
/** A course message has no validity of its own, and comes ten times a second. */
const COURSE_VALID_MS = 500;

/** @type {Messages} */
export const latest = { status: null, decision: null, motion: null, course: null, samples: null };
/** @type {Record<string, ((message: any, before: any) => void)[]>} */
const listeners = { status: [], decision: [], motion: [], course: [], samples: [] };
/** @type {Record<string, number>} */
const expiries = {};

/**
 * @template {keyof Messages} Type
 * @param {Type} type
 * @param {(message: Messages[Type], before: Messages[Type]) => void} listen
 */
export function on(type, listen) {
  listeners[type].push(listen);
}

/** The person of the clinic's visit, whose records can be opened. */
export const person = () => latest.status?.clinic?.person;

/** Who wears the headset. A paired tablet and a chair's own computer know this too. */
export const rider = () => latest.status?.rider;

/**
 * For forgetting whatever belongs to the last person. A change that came while the link was down counts too.
 * @param {() => void} listen
 */
export function onNewPerson(listen) {
  /** @type {string | null | undefined} */
  let whose;
  on("status", (status) => {
    if (!status) return;
    const last = whose;
    whose = status.rider?.id ?? null;
    if (last !== undefined && last !== whose) listen();
  });
}

/**
 * @param {keyof Messages} type
 * @param {any} message
 */
function passOn(type, message) {
  clearTimeout(expiries[type]);
  const valid = type === "course" && message ? COURSE_VALID_MS : message?.valid_ms;
  if (valid) expiries[type] = setTimeout(() => passOn(type, null), valid);
  const before = latest[type];
  latest[type] = message;
  listeners[type].forEach((listen) => listen(message, before));
}

/** @param {(path: string) => WebSocket | EventSource} open */
export function connect(open) {
  const socket = open(withToken("/v1/stream"));
  const listening = new AbortController();
  let silence = setTimeout(lose, 3 * SILENCE_MS);
  function lose() {
    clearTimeout(silence);
    listening.abort();
    socket.close();
    for (const type of /** @type {const} */ (["decision", "motion", "course", "status"])) passOn(type, null);
    // A WebSocket does not say why it was refused; this asks for the token if that was why.
    attempt("GET", "/v1/status", undefined, RETRY_MS);
    setTimeout(connect, RETRY_MS, open);
  }
  /** @param {Event} event */
  function hear(event) {
    clearTimeout(silence);
    silence = setTimeout(lose, SILENCE_MS);
    const message = JSON.parse(/** @type {MessageEvent} */ (event).data);
    if (message.type in listeners) passOn(message.type, message);
  }
  for (const type of ["close", "error"]) socket.addEventListener(type, lose, listening);
  socket.addEventListener("message", hear, listening);
}
