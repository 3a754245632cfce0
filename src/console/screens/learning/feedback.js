// Starts feedback training, and says how it went.

import { missingStep } from "../../frame/journey.js";
import { mount } from "../../frame/router.js";
import { attempt, personPath } from "../../link/api.js";
import { on, onNewPerson, person } from "../../link/stream.js";
import { $, field, say } from "../../parts/dom.js";
import { showModelsInUse } from "../../parts/models.js";
import { nextLink, pointToMissingStep, showOutcome } from "../../parts/next.js";
import { endedRun, planForm } from "../../parts/plan.js";
import { attemptsWorked, falseCommands, modelsInUse } from "../../parts/words.js";

await mount("learning/feedback", { enter: () => estimate(), load });

/** @type {Progress["feedback"]} */
let scored = null;

async function load() {
  if (person()) scored = (await attempt("GET", personPath(person()?.id))).answer?.progress.feedback ?? null;
}

/** @param {NonNullable<Progress["feedback"]>} scored */
function standing({ points, best_before }) {
  if (best_before === null) return "That is the first score with these settings, and so the best so far.";
  return points > best_before ? `A new best! The last was ${best_before}.` : `The best so far is ${best_before}.`;
}

const sensitivity = () => Number(field("sensitivity").value);
const showSensitivity = () => say("sensitivity-value", `× ${sensitivity().toFixed(1)}`);
const estimate = planForm("feedback", () => ({ sensitivity: sensitivity() }));

$("sensitivity").oninput = showSensitivity;
pointToMissingStep($("feedback-missing"));

onNewPerson(() => (field("sensitivity").value = "1"));

on("status", (status) => {
  if (!status) return;
  showSensitivity();
  const models = modelsInUse(status);
  field("feedback-start").disabled = !models.length;
  $("feedback-start").classList.toggle("primary", !missingStep(status));
  showModelsInUse($("feedback-model"), status);

  const run = endedRun(status, "feedback");
  const feedback = run?.feedback;
  const points = scored?.recording === run?.recording ? scored : null;
  const worked = feedback?.score.attempts ? attemptsWorked(feedback.score) : "Feedback ended early";
  showOutcome($("feedback-outcome"), run && [run, points], () => ({
    tone: "none",
    title: points ? `Score: ${points.points} out of 100` : worked,
    lines: [
      points && standing(points),
      points && `${worked}. Each that went wrong, and each false command, takes one away.`,
      feedback && feedback.score.attempts > 0 && `${falseCommands(feedback.score)}.`,
      feedback &&
        feedback.sensitivity !== 1 &&
        `That was at a sensitivity of ${feedback.sensitivity}; the course and driving use 1.`,
      "Do it again, train again with these cues, or go on to the course.",
    ],
    next: nextLink("practice"),
  }));
});
