// Who wears the headset, and whether a chair can move: in sight on every console and on the rider's tablet.

import { on } from "../link/stream.js";
import { $, say, sayIf } from "../parts/dom.js";
import { chairWords } from "../parts/words.js";

on("status", (status) => {
  const name = status?.rider?.name;
  $("whose").hidden = !name;
  say("whose-name", name ?? "");
  const chair = status?.pilot && chairWords(status.chair);
  sayIf("chair-state", chair?.name);
  $("chair-state").dataset.tone = chair?.tone;
});
