// Lists the headsets and streams in sight, and chooses one.

import { go, mount } from "../../frame/router.js";
import { call, finishStep } from "../../link/api.js";
import { person } from "../../link/stream.js";
import { $, button, field, make, own, redraw, say } from "../../parts/dom.js";

await mount("visit/headset", { enter: look });

/** @typedef {{name: string, detail: string, source: Source}} Sighting */

let looking = false;

async function look() {
  if (looking) return;
  looking = true;
  say("sources-state", "Looking. This takes a few seconds.");
  /** @type {{sources: Sighting[], problems: string[]} | undefined} */
  const found = await call("GET", "/v1/sources");
  looking = false;
  const real = found?.sources.some(({ source }) => source.kind !== "simulator");
  say(
    "sources-state",
    !found
      ? ""
      : real
        ? "Choose the one that the person will wear."
        : "No headset is in sight, but you can rehearse on the simulator.",
  );
  if (!found) return;
  redraw("sources", found.sources, () => found.sources.map(row));
  const problems = make(
    "details",
    {},
    make("summary", {}, "For whoever set up this computer"),
    ...found.problems.map((problem) => make("p", {}, problem)),
  );
  redraw("source-problems", found.problems, () => [found.problems.length > 0 && problems]);
}

/** @param {Sighting} sighting */
function row({ name, detail, source }) {
  const use = button("Use this", () => choose(source), {
    class: "primary",
    "aria-label": `Use this: ${name}, ${detail}`,
  });
  return make("li", {}, make("div", {}, make("b", {}, own(name)), make("span", { class: "soft" }, own(detail))), use);
}

/** @param {Source} source */
async function choose(source) {
  const simulated = source.kind === "simulator";
  if (simulated && !field("simulate-person").reportValidity()) return;
  const rehearsal = {
    person: Number(field("simulate-person").value),
    gain_spread: field("simulate-gains").checked ? 0.4 : 0,
    dead: field("simulate-dead").checked ? ["T7"] : [],
  };
  if (!(await finishStep("PUT", "/v1/source", simulated ? { ...source, ...rehearsal } : source))) return;
  go(person() ? "#contact" : "#people");
}

$("sources-again").onclick = look;
