// The electrodes' condition, the live traces, and what to do about them.

import { afterContact } from "../../frame/journey.js";
import { mount } from "../../frame/router.js";
import { on } from "../../link/stream.js";
import { $, redraw, say } from "../../parts/dom.js";
import { headMap } from "../../parts/signal/head.js";
import { nextLink } from "../../parts/next.js";
import { showTraces } from "../../parts/signal/traces.js";
import { offerToGoOnWithout } from "../../parts/signal/without.js";

const LOW_BATTERY = 20;

await mount("visit/contact");

/** @param {Signal | null | undefined} signal */
function advice(signal) {
  if (!signal?.arriving) return "No signal is arriving. Check that the headset is on and in range.";
  if (signal.off_head) return "The headset does not seem to be on a head. Put it on, then wet and seat each electrode.";
  const used = signal.electrodes.filter(({ name }) => !signal.without.includes(name));
  const named = (/** @type {Electrode["condition"][]} */ ...conditions) =>
    used
      .filter(({ condition }) => conditions.includes(condition))
      .map(({ name }) => name)
      .join(", ");
  if (named("bad", "poor")) return `Wet and reseat ${named("bad", "poor")}.`;
  if (named("fair")) return `Usable; a little saline would help ${named("fair")}.`;
  if (named("unknown"))
    return "Contact is not known: this source does not report it. Check it in the headset's own program, and see that a blink makes the top trace jump.";
  return `Every electrode${signal.without.length ? " in use" : ""} has good contact.`;
}

/** The last layout, kept so that the map shows question marks rather than nothing. @type {Electrode[]} */
let layout = [];

on("status", (status) => {
  const signal = status?.signal;
  layout = signal?.electrodes ?? layout;
  const trusted = signal?.arriving;
  const electrodes = trusted ? layout : layout.map((one) => ({ ...one, condition: /** @type {const} */ ("unknown") }));
  redraw("electrodes", [electrodes, signal?.without], () => headMap(electrodes, signal?.without ?? []));
  say("contact-advice", advice(signal));
  const battery = signal?.battery ?? null;
  say(
    "battery",
    battery === null
      ? "Battery: not reported"
      : `Battery: ${battery}%${battery < LOW_BATTERY ? ". ⚠ Charge it soon." : ""}`,
  );
  if (status) redraw("contact-next", afterContact(status), () => [nextLink(afterContact(status))]);
});

showTraces(/** @type {HTMLCanvasElement} */ ($("traces")));
offerToGoOnWithout($("contact-without"));
