// Asks before a visit is discarded. The address is #discard/PERSON%2FVISIT.

import { address, go, mount } from "../../frame/router.js";
import { call, finishStep, personPath } from "../../link/api.js";
import { latest } from "../../link/stream.js";
import { $, onSubmit, say } from "../../parts/dom.js";
import { moment } from "../../parts/words.js";

await mount("visit/discard", { enter });

let [id, visit] = ["", ""];

const isUnderWay = () => id === latest.status?.clinic?.person?.id && visit === latest.status.clinic.visit;

/** @param {string} argument */
async function enter(argument) {
  [id, visit = ""] = argument.split("/");
  say("discard-name", "…");
  say("discard-which", "");
  /** @type {PersonRecord | undefined} */
  const person = await call("GET", personPath(id));
  const started = person?.visits.find((one) => one.id === visit)?.started;
  if (person?.id !== id) return;
  say("discard-name", person.name);
  say("discard-which", isUnderWay() ? "The visit under way will end." : `The visit of ${moment(started ?? 0)}.`);
}

onSubmit("discard-form", async () => {
  const next = isUnderWay() ? "#people" : address("progress", id);
  if (await finishStep("POST", personPath(id, "/discard"), { visit })) go(next, "replaceState");
});
$("discard-keep").onclick = () => history.back();
