// The link to the daemon. Whatever it can no longer vouch for is passed on as null.

import { $, field, say } from "./dom.js";

/** The daemon sends its status three times a second. */
const SILENCE_MS = 1200;
const RETRY_MS = 1000;

export const listeners = {
  /** @type {((status: Status | null) => void)[]} */
  status: [],
  /** @type {((decision: Decision | null) => void)[]} */
  decision: [],
  /** @type {((rows: (number | null)[][]) => void)[]} */
  samples: [],
};

const token = () => sessionStorage.getItem("token");

/**
 * A path with the token in it, for where a header cannot go.
 * @param {string} path
 */
export function withToken(path) {
  return token() ? `${path}?token=${encodeURIComponent(token() ?? "")}` : path;
}

/**
 * @param {string} method
 * @param {string} path
 * @param {object} [body]
 */
function send(method, path, body) {
  /** @type {Record<string, string>} */
  const headers = token() ? { Authorization: `Bearer ${token()}` } : {};
  return fetch(path, { method, headers, body: JSON.stringify(body), signal: AbortSignal.timeout(15000) });
}

/**
 * Calls the API. On failure it shows why and returns undefined.
 * @param {string} method
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<any>}
 */
export async function call(method, path, body) {
  try {
    const response = await send(method, path, body);
    const answer = await response.json();
    if (response.ok && method !== "GET") complain("");
    if (response.ok) return answer;
    if (response.status === 401 || response.status === 403) $("sign-in").hidden = false;
    complain(answer.error);
  } catch {
    complain("intentd did not answer, so that has not been done. If a chair is moving, use its own stop.");
  }
  return undefined;
}

/** @param {string} sentence Empty to clear. */
export function complain(sentence) {
  say("problem-text", sentence);
  $("problem").hidden = !sentence;
}

let expiry = 0;

/** @param {Decision | null} decision */
function passOn(decision) {
  clearTimeout(expiry);
  if (decision) expiry = setTimeout(() => passOn(null), decision.valid_ms);
  listeners.decision.forEach((listen) => listen(decision));
}

function connect() {
  const socket = new WebSocket(location.origin.replace("http", "ws") + withToken("/v1/stream"));
  let silence = setTimeout(lose, 3 * SILENCE_MS);
  function lose() {
    clearTimeout(silence);
    socket.onmessage = socket.onclose = null;
    socket.close();
    listeners.status.forEach((listen) => listen(null));
    passOn(null);
    // A WebSocket does not say why it was refused.
    send("GET", "/v1/status").then((response) => ($("sign-in").hidden = response.status !== 401), () => {});
    setTimeout(connect, RETRY_MS);
  }
  socket.onclose = lose;
  socket.onmessage = (event) => {
    clearTimeout(silence);
    silence = setTimeout(lose, SILENCE_MS);
    const message = JSON.parse(event.data);
    if (message.type === "status") listeners.status.forEach((listen) => listen(message));
    if (message.type === "decision") passOn(message);
    if (message.type === "samples") listeners.samples.forEach((listen) => listen(message.microvolts));
  };
}

export function start() {
  $("problem-close").onclick = () => complain("");
  $("sign-in").onsubmit = async (event) => {
    event.preventDefault();
    sessionStorage.setItem("token", field("token").value.trim());
    if (await call("GET", "/v1/status")) location.reload();
  };
  connect();
}
