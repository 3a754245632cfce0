// Requests to the daemon, with the token, and the sentence to show when one fails.

import { $, field, say } from "../parts/dom.js";

const PATIENCE_MS = 20000;
const NO_ANSWER = "intentd did not answer, so that has not been done. If a chair is moving, use its own stop.";
/** The page sends these by itself, so they are no reason to ask a console that may only watch for another token. */
const UNASKED = ["/v1/calibration/plan", "/v1/lease"];

const token = () => sessionStorage.getItem("token");

/**
 * A path with the token in it, for where a header cannot go.
 * @param {string} path
 */
export function withToken(path) {
  return token() ? `${path}?token=${encodeURIComponent(token() ?? "")}` : path;
}

/**
 * @param {string | undefined} id
 * @param {string} [more]
 */
export const personPath = (id, more = "") => `/v1/people/${encodeURIComponent(id ?? "")}${more}`;

/**
 * Calls the API and shows nothing. `status` is 0 if there was no answer.
 * @param {string} method
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<{status: number, answer?: any, error?: string}>}
 */
export async function attempt(method, path, body, patience = PATIENCE_MS) {
  /** @type {Record<string, string>} */
  const headers = token() ? { Authorization: `Bearer ${token()}` } : {};
  try {
    // A stop must go out even if the page is closed straight after it.
    const keepalive = method === "POST" && !body;
    const signal = AbortSignal.timeout(patience);
    const sent = body instanceof Blob ? body : JSON.stringify(body);
    const response = await fetch(path, { method, headers, body: sent, signal, keepalive });
    const [status, answer] = [response.status, await response.json()];
    if (status === 401 || (status === 403 && method !== "GET" && !UNASKED.includes(path))) $("sign-in").hidden = false;
    return response.ok ? { status, answer } : { status, error: answer.error };
  } catch {
    return { status: 0, error: NO_ANSWER };
  }
}

/**
 * Calls the API. On failure it shows why and returns undefined.
 * @param {string} method
 * @param {string} path
 * @param {object} [body]
 */
export async function call(method, path, body, patience = PATIENCE_MS) {
  const { answer, error } = await attempt(method, path, body, patience);
  if (error || method !== "GET") complain(error ?? "");
  return answer;
}

/**
 * Calls the API, and says whether to go on to the next screen: not if it failed, or the user has gone elsewhere since.
 * @param {string} method
 * @param {string} path
 * @param {object} body
 */
export async function finishStep(method, path, body) {
  const from = location.hash;
  return Boolean(await call(method, path, body)) && location.hash === from;
}

/** @param {string} sentence Empty to clear. */
export function complain(sentence) {
  say("problem-text", sentence);
  $("problem").hidden = !sentence;
}

$("problem-close").onclick = () => complain("");

export function askForToken() {
  $("sign-in").onsubmit = async (event) => {
    event.preventDefault();
    sessionStorage.setItem("token", field("token").value.trim());
    const { error, status } = await attempt("GET", "/v1/status");
    if (error) complain(status === 401 ? "That is not this session's token. Check it, and try again." : error);
    else location.reload();
  };
}
