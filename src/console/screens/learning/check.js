// Today's check: a returning person's model is tested on a few fresh cues, and trained again with them.

import { focusOutcome } from "../../frame/focus.js";
import { mount } from "../../frame/router.js";
import { on } from "../../link/stream.js";
import { $, field, make, redraw, say, sayIf, table } from "../../parts/dom.js";
import { reportLink } from "../../parts/models.js";
import { nextLink, showOutcome } from "../../parts/next.js";
import { endedRun, planForm } from "../../parts/plan.js";
import { taskInstructions } from "../../parts/tasks.js";
import { offerToGoOnWithout } from "../../parts/signal/without.js";
import { CONTROLS, FACE_NOTE, gradeBadge, scoreLines } from "../../parts/words.js";

await mount("learning/check", { enter: () => estimate() });

const estimate = planForm("check");
offerToGoOnWithout($("check-without"));

/** @param {Check} check */
function outcome({ phase, works, text, models }) {
  if (phase !== "done") return { tone: /** @type {Tone} */ ("wait"), title: "The check is not done", lines: [text] };
  const fit = works && models.every(({ after }) => after?.grade === "fit_to_drive");
  return {
    tone: /** @type {Tone} */ (fit ? "good" : "wait"),
    title: fit ? "Fit to drive today" : "For practice only today",
    lines: [text],
    next: nextLink("feedback"),
  };
}

/** @param {Check["models"]} models */
function figures(models) {
  const scored = (/** @type {Score | null | undefined} */ score) =>
    score?.attempts
      ? make("span", {}, make("b", {}, scoreLines(score)[0]), make("br"), scoreLines(score).slice(1).join(". "))
      : "Could not be tested";
  const rows = models.map(({ control, before, today, after }) => [
    CONTROLS[control],
    scored(before?.score),
    scored(today),
    scored(after?.score),
    after && make("span", { class: "row" }, gradeBadge(after.grade), reportLink(after.model, CONTROLS[control])),
  ]);
  return table(
    "Each tested on cues that it had not learnt from",
    ["Control", "Earlier model, today", "Trained again, today", "Trained again, all days", "Now in use"],
    rows,
  );
}

on("status", (status, before) => {
  const [check, tasks] = [status?.clinic?.check, status?.clinic?.person?.tasks];
  if (!status || !check || !tasks) return;
  const lines = [
    "Sit still, and look at the centre of the screen throughout.",
    ...taskInstructions(tasks),
    "At the square, rest.",
  ];
  redraw("check-instructions", lines, () => lines.map((line) => line && make("li", {}, line)));
  sayIf("check-face", tasks.face && FACE_NOTE);

  const testing = check.phase === "testing";
  $("check-testing").hidden = !testing;
  say("check-doing", status.training?.doing || "Starting");
  field("check-bar").value = String(status.training?.fraction ?? 0);
  field("check-start").disabled = testing;
  say("check-start", check.phase === "due" ? "Start today's check" : "Do the check again");
  $("check-start").classList.toggle("primary", check.phase !== "done");

  const cutShort = check.phase === "due" && endedRun(status, "check")?.outcome;
  const over = ["done", "failed"].includes(check.phase) || cutShort;
  showOutcome($("check-outcome"), over && [check, cutShort], () =>
    outcome(cutShort ? { ...check, text: cutShort.text } : check),
  );
  $("check-figures").hidden = check.phase !== "done" || !check.models.length;
  redraw("check-figures", check.models, () => [figures(check.models)]);
  if (over && before?.clinic?.check?.phase === "testing") focusOutcome($("check-outcome"));
});
