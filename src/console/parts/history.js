// A person's results by visit, as charts and as a table.

import { visitChart } from "./chart.js";
import { make, table } from "./dom.js";
import { CONTROLS, LAYOUTS, count, day, gradeBadge, moment, scoreLines, stopwatch } from "./words.js";

/** The share of attempts that a model needs to be fit to drive. */
const FIT_HITS = 70;
const FIT_CHOICES = 85;

/**
 * The controls that have been scored.
 * @param {Visit[]} visits
 */
export function controlsTried(visits) {
  const tried = visits.flatMap(({ results }) =>
    results.flatMap((result) => ("score" in result && result.score ? [result.control] : [])),
  );
  return /** @type {Control[]} */ (Object.keys(CONTROLS)).filter((control) => tried.includes(control));
}

/**
 * A visit's last score of a kind. Feedback at another sensitivity cannot be compared with the rest.
 * @param {Visit} visit
 * @param {Result["kind"]} kind
 * @param {Control | undefined} control
 */
function lastScore({ results }, kind, control) {
  const scores = results.flatMap((result) => {
    const counts = result.kind === kind && "score" in result && result.control === control;
    return counts && result.score?.attempts && !("sensitivity" in result && result.sensitivity !== 1)
      ? [result.score]
      : [];
  });
  return scores.at(-1);
}

/**
 * @param {Visit[]} visits
 * @param {Control | undefined} control
 * @param {Progress["courses"]} courses
 */
export function historyCharts(visits, control, courses) {
  const dates = visits.map(({ started }) => day(started).replace(/ \d+$/, ""));
  const kinds = /** @type {const} */ ([
    ["training", "Training test"],
    ["check", "Today's check"],
    ["feedback", "Feedback"],
  ]);
  const series = (/** @type {(score: Score) => number | null} */ figure) =>
    kinds.map(([kind, name]) => {
      const scores = visits.map((visit) => lastScore(visit, kind, control));
      return { name, values: scores.map((score) => (score ? figure(score) : null)) };
    });
  const weighed = [
    visitChart({
      title: "Correct choices",
      note: `Spliced from the attempts. Driving needs ${FIT_CHOICES}% or more`,
      dates,
      series: series(({ choosing }) => (choosing ? 100 * choosing.correct : null)).slice(0, 1),
      format: (value) => `${Math.round(value)}%`,
      top: 100,
      goal: FIT_CHOICES,
    }),
    visitChart({
      title: "How far the task stands from rest",
      note: "0 is chance; about 2.5 can drive",
      dates,
      series: series(({ separation }) => (separation === undefined ? null : Math.max(0, separation))).slice(0, 2),
      format: (value) => String(Number(value.toFixed(1))),
    }),
  ];
  const isWeighed = visits.some((visit) => lastScore(visit, "training", control)?.separation !== undefined);
  return [
    ...(isWeighed ? weighed : []),
    visitChart({
      title: "Attempts that worked",
      note: isWeighed ? "Each by itself; weighing needs fewer" : `Driving needs over ${FIT_HITS}%`,
      dates,
      series: series(({ hits, attempts }) => (100 * hits) / attempts),
      format: (value) => `${Math.round(value)}%`,
      top: 100,
      goal: isWeighed ? undefined : FIT_HITS,
    }),
    visitChart({
      title: "False commands",
      note: "In a minute of rest; fewer is better",
      dates,
      series: series(({ false_per_min }) => false_per_min),
      format: (value) => String(Number(value.toFixed(1))),
    }),
    visitChart({
      title: "Course time",
      note: "The fastest clean finish, with the latest control and settings",
      dates,
      series: courses.map(({ layout, by_visit }) => ({ name: LAYOUTS[layout], values: by_visit })),
      format: stopwatch,
    }),
  ];
}

/** @param {Score | null} score */
const scored = (score) => (score?.attempts ? `${scoreLines(score).join(". ")}.` : "Not tested.");

/**
 * @param {Result} result
 * @returns {[string, string]} What was done, and how it went.
 */
function describe(result) {
  switch (result.kind) {
    case "calibration":
      return [
        "Calibration",
        `${result.trials_done} of ${count(result.trials, "cue")}${result.usable ? "" : "; too few to train on"}.`,
      ];
    case "training":
      return [`Training test: ${CONTROLS[result.control]}`, scored(result.score)];
    case "check":
      return [`Today's check: ${CONTROLS[result.control]}`, scored(result.score)];
    case "feedback": {
      const aside = result.sensitivity === 1 ? "" : ` Not charted: the sensitivity was ${result.sensitivity}.`;
      return [`Feedback: ${CONTROLS[result.control]}`, scored(result.score) + aside];
    }
    case "course":
      return [
        LAYOUTS[result.layout],
        `${result.finished ? "Finished in" : "Ended early, after"} ${stopwatch(result.seconds)}. ${mishaps(result)}`,
      ];
  }
}

/** @param {{collisions: number, unwanted_moves: number}} course */
export const mishaps = ({ collisions, unwanted_moves }) =>
  `${count(collisions, "collision")}, ${count(unwanted_moves, "unwanted move")}.`;

/**
 * One table for each visit, the newest first.
 * @param {Visit[]} visits
 * @param {string[]} discarded
 * @param {(model: string) => Node | false} report A link to a model's report, where there is one.
 * @param {(visit: Visit, title: string) => Node} undoing The way to discard it, or to count it again.
 */
export function historyTables(visits, discarded, report, undoing) {
  const row = (/** @type {Result} */ result) => {
    const [what, how] = describe(result);
    const model =
      result.kind === "training" && make("span", { class: "row" }, gradeBadge(result.grade), report(result.model));
    return [what, how, model];
  };
  const counted = visits.filter(({ id }) => !discarded.includes(id));
  const tables = visits.map((visit) => {
    const simulated = visit.results.some((result) => result.simulated) ? " (simulated signal)" : "";
    const which = counted.includes(visit) ? `Visit ${counted.indexOf(visit) + 1}` : "Discarded visit";
    const title = `${which}, ${moment(visit.started)}${simulated}`;
    const caption = make("span", { class: "row spread" }, title, undoing(visit, title));
    return table(caption, ["What", "How it went", "Model"], visit.results.map(row));
  });
  return tables.reverse();
}
