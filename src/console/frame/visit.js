// Whose visit it is, and the ways to end it.

import { finishStep } from "../link/api.js";
import { on } from "../link/stream.js";
import { $, say } from "../parts/dom.js";
import { address, go } from "./router.js";

on("status", (status) => {
  if (!status) return;
  const { clinic } = status;
  $("visit").hidden = !clinic;
  say("visit-headset", clinic?.source_name ?? "None chosen");
  say("visit-person", clinic?.person?.name ?? "Nobody chosen");
  $("visit-actions").hidden = !clinic?.person;
  $("visit-progress").setAttribute("href", address("progress", clinic?.person?.id));
  $("visit-discard").setAttribute("href", address("discard", `${clinic?.person?.id}/${clinic?.visit}`));
});

$("visit-end").onclick = async () => {
  if (await finishStep("PUT", "/v1/person", { id: null })) go("#people");
};
