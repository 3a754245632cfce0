// The card that pairs a tablet as the rider's screen.

import { attempt, call } from "../../link/api.js";
import { on } from "../../link/stream.js";
import { $, field, make, onSubmit, redraw, say } from "../dom.js";

/** Scanners need this many light modules around a code. */
const QUIET_ZONE = 4;

/** @type {Record<Status["tablet"], string>} */
const STATES = {
  off: "The rider uses this page, unless a tablet is paired. A tablet can show offers and stop, and can open no records.",
  waiting: "A code is out. It serves once, for three minutes.",
  away: "A tablet is paired, but its page is closed or asleep, so nothing is offered. Open it, or pair again.",
  showing: "A tablet is the rider's screen. Offers end if its page closes.",
};

/** @param {string[]} rows */
function qrCode(rows) {
  const squares = rows.flatMap((row, y) => [...row].map((dark, x) => (dark === "1" ? `M${x} ${y}h1v1h-1z` : "")));
  const size = rows.length + 2 * QUIET_ZONE;
  const frame = { class: "qr", viewBox: `${-QUIET_ZONE} ${-QUIET_ZONE} ${size} ${size}`, role: "img" };
  return make("svg:svg", { ...frame, "aria-label": "The QR code" }, make("svg:path", { d: squares.join("") }));
}

export async function listNetworks() {
  /** @type {{answer?: {name: string, address: string}[]}} */
  const { answer = [] } = await attempt("GET", "/v1/tablet");
  const option = (/** @type {typeof answer[0]} */ { name, address }) =>
    make("option", { value: address }, address.startsWith("127.") ? "This computer only" : `${name}, ${address}`);
  redraw("tablet-network", answer, () => answer.map(option));
}

export function offerPairing() {
  onSubmit("tablet-form", async () => {
    const invitation = await call("POST", "/v1/tablet", { address: field("tablet-network").value });
    if (!invitation) return;
    $("tablet-qr").replaceChildren(qrCode(invitation.qr));
    say("tablet-url", invitation.url);
    say("tablet-fingerprint", invitation.fingerprint.toUpperCase().replace(/..(?!$)/g, "$& "));
  });
  $("tablet-withdraw").onclick = () => call("DELETE", "/v1/tablet");
  on("status", (status, before) => {
    if (!status) return;
    const { tablet, pilot } = status;
    $("tablet-form").hidden = !pilot;
    say("tablet-state", STATES[tablet]);
    if (before?.tablet === "waiting" && tablet !== "waiting") say("tablet-url", "");
    $("tablet-code").hidden = tablet !== "waiting" || !$("tablet-url").textContent;
    $("tablet-withdraw").hidden = tablet === "off";
    say("tablet-withdraw", tablet === "waiting" ? "Withdraw the code" : "Unpair the tablet");
    say("tablet-pair", tablet === "off" ? "Pair a tablet" : "Pair again");
  });
}
