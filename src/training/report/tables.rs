//! The tables that the text and the page both show. The first row is the heading.

use crate::model::card::Origin;
use crate::model::card::figures::{CommandFigures, Contrast, Figures, RunFigures};
use crate::training::figures::gaze::Gaze;
use crate::training::verdict::outcome::Outcome;
use crate::training::verdict::words::percent;

pub type Table = Vec<Vec<String>>;

fn table(heading: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> Table {
    [heading.iter().map(|&title| title.into()).collect()].into_iter().chain(rows).collect()
}

fn or_dash(value: Option<String>) -> String {
    value.unwrap_or_else(|| "–".into())
}

fn fine_percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

pub fn title(outcome: &Outcome) -> String {
    format!("{}{}", outcome.pipeline, if outcome.as_published { " as published" } else { "" })
}

pub fn contrasts(figures: &Figures, gaze: Option<&Gaze>) -> Table {
    let row = |(name, contrast): (&str, Option<&Contrast>)| {
        let Contrast { balanced_accuracy, interval: [low, high], chance, p_value, shown } = *contrast?;
        Some(vec![
            name.into(),
            fine_percent(balanced_accuracy),
            format!("{} to {}", percent(low), percent(high)),
            percent(chance),
            if p_value < 0.001 { "< 0.001".into() } else { format!("{p_value:.3}") },
            if shown { "yes" } else { "no" }.into(),
        ])
    };
    let rows = [
        ("All classes", Some(&figures.overall)),
        (if figures.cued_rest { "Task against cued rest" } else { "Task against rest" }, figures.task_rest.as_ref()),
        ("Left against right", figures.left_right.as_ref()),
        ("Between the tasks", figures.between_tasks.as_ref()),
        ("Gaze alone, all classes", gaze.map(|gaze| &gaze.overall)),
        ("Gaze alone, left against right", gaze.and_then(|gaze| gaze.left_right.as_ref())),
    ];
    let heading = ["Question", "Balanced accuracy", "95% interval", "Chance", "p", "Beats chance"];
    table(&heading, rows.into_iter().filter_map(row))
}

pub fn classes(figures: &Figures) -> Table {
    let rows = figures.classes.iter().map(|class| {
        let [sensitivity, specificity] = [class.sensitivity, class.specificity].map(fine_percent);
        vec![class.name.clone(), class.trials.to_string(), sensitivity, specificity]
    });
    table(&["Class", "Trials", "Sensitivity", "Specificity"], rows)
}

pub fn confusion(figures: &Figures) -> Table {
    let names = || figures.classes.iter().map(|class| class.name.as_str());
    let row = |(name, counts): (&str, &Vec<usize>)| {
        [format!("cued {name}")].into_iter().chain(counts.iter().map(usize::to_string)).collect()
    };
    let heading: Vec<&str> = ["Windows decoded as"].into_iter().chain(names()).collect();
    table(&heading, names().zip(&figures.confusion).map(row))
}

const COMMAND_HEADING: [&str; 4] = ["Hits", "Wrong", "Delay", "False per min"];

fn command_cells(commands: &CommandFigures) -> [String; 4] {
    [
        percent(commands.hit),
        percent(commands.wrong),
        or_dash(commands.delay_s.map(|delay| format!("{delay:.1} s"))),
        or_dash(commands.false_per_min.map(|rate| format!("{rate:.2}"))),
    ]
}

/// The commands in all, and for each recording if there are several.
pub fn commands(figures: &Figures, runs: &[RunFigures]) -> Table {
    let row = |name: String, accuracy: Option<f64>, commands: &CommandFigures| {
        let rest = format!("{:.1} min", commands.rest_minutes);
        let extent = [name, commands.trials.to_string(), rest, or_dash(accuracy.map(percent))];
        let bits = or_dash(commands.bits_per_min.map(|bits| format!("{bits:.1}")));
        extent.into_iter().chain(command_cells(commands)).chain([bits]).collect()
    };
    let of_run = |run: &RunFigures| {
        let name = match run.sittings_ago {
            0 => run.name.clone(),
            1 => format!("{} (1 sitting ago)", run.name),
            ago => format!("{} ({ago} sittings ago)", run.name),
        };
        row(name, run.balanced_accuracy, &run.commands)
    };
    let all = row("All".into(), Some(figures.overall.balanced_accuracy), &figures.commands);
    let heading = [&["Recording", "Attempts", "Rest", "Accuracy"][..], &COMMAND_HEADING, &["Bits per min"]].concat();
    table(&heading, runs.iter().filter(|_| runs.len() > 1).map(of_run).chain([all]))
}

/// One line of headline figures for each pipeline or subject.
pub fn side_by_side<'a>(of_what: &str, entries: impl Iterator<Item = (String, &'a Figures)>) -> Table {
    let marked =
        |contrast: &Contrast| fine_percent(contrast.balanced_accuracy) + if contrast.shown { "*" } else { "\u{a0}" };
    let row = |(name, figures): (String, &Figures)| {
        let contrasts = [Some(&figures.overall), figures.task_rest.as_ref(), figures.left_right.as_ref()];
        let scores = contrasts.map(|contrast| or_dash(contrast.map(marked)));
        let kappa = format!("{:.2}", figures.kappa);
        [name].into_iter().chain(scores).chain([kappa]).chain(command_cells(&figures.commands)).collect()
    };
    let heading = [&[of_what, "All classes", "Task/rest", "Left/right", "Kappa"][..], &COMMAND_HEADING].concat();
    table(&heading, entries.map(row))
}

/// Goes with [`side_by_side`].
pub const STAR: &str = "Balanced accuracy; * marks what beat chance.";

pub fn pipelines(results: &[Outcome]) -> Table {
    side_by_side("Pipeline", results.iter().map(|outcome| (title(outcome), &outcome.figures)))
}

pub fn subjects(outcome: &Outcome) -> Table {
    side_by_side("Subject", outcome.subjects.iter().map(|subject| (subject.name.clone(), &subject.figures)))
}

pub fn recordings(origins: &[Origin]) -> Table {
    let row = |origin: &Origin| {
        vec![origin.name.clone(), format!("{:.1} min", origin.seconds / 60.0), origin.trials.to_string()]
    };
    table(&["Recording", "Length", "Trials"], origins.iter().map(row))
}
