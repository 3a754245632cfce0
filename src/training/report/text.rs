//! Results for a terminal.

use super::tables::{self, Table};
use crate::model::card::Card;
use crate::model::card::figures::{Figures, RunFigures};
use crate::model::card::grade::Grade;
use crate::model::card::summary::AsSwitch;
use crate::training::evaluate::Evaluation;
use crate::training::figures::gaze::Gaze;
use crate::training::verdict::words;

/// The verdict first, then the figures behind it.
pub fn card_text(card: &Card) -> String {
    let mut text = verdict(&card.full_verdict(), card.grade, card.as_switch.as_ref(), &card.warnings);
    text.extend(evidence(&card.split, &card.figures, &card.runs, None));
    text.join("\n\n")
}

pub fn evaluation_text(evaluation: &Evaluation) -> String {
    let mut text = Vec::new();
    for outcome in &evaluation.results {
        text.push(format!("== {}, {} ==", tables::title(outcome), evaluation.scheme));
        let (figures, runs) = (&outcome.figures, outcome.shown_runs());
        text.extend(verdict(&outcome.verdict, outcome.grade, outcome.as_switch.as_ref(), &outcome.warnings));
        text.extend(evidence(&outcome.split, figures, runs, outcome.gaze.as_ref()));
        text.push(format!("{}\nKappa {:.2}", aligned(&tables::classes(figures)), figures.kappa));
        text.push(aligned(&tables::confusion(figures)));
        if !outcome.subjects.is_empty() {
            text.push(format!("{}\n{}", aligned(&tables::subjects(outcome)), tables::STAR));
        }
    }
    if evaluation.results.len() > 1 {
        text.push("== Side by side ==".into());
        text.push(format!("{}\n{}", aligned(&tables::pipelines(&evaluation.results)), tables::STAR));
    }
    text.join("\n\n")
}

fn verdict(verdict: &str, grade: Grade, as_switch: Option<&AsSwitch>, warnings: &[String]) -> Vec<String> {
    let mut text = vec![plain(verdict), format!("Grade: {}.", grade.words().to_lowercase())];
    text.extend(
        as_switch.map(|switch| format!("With an imagery switch (--control switch), {}", words::as_switch(switch))),
    );
    text.extend(warnings.iter().map(|warning| format!("Warning: {}", plain(warning))));
    text
}

fn evidence(split: &str, figures: &Figures, runs: &[RunFigures], gaze: Option<&Gaze>) -> [String; 3] {
    [
        format!("Tested on {}.", plain(split)),
        aligned(&tables::contrasts(figures, gaze)),
        aligned(&tables::commands(figures, runs)),
    ]
}

/// A name from a file must not steer the terminal.
fn plain(text: &str) -> String {
    text.replace(|c: char| c.is_control() || c == '\u{a0}', " ")
}

fn aligned(table: &Table) -> String {
    let width = |column: usize| table.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let cell = |(column, text): (usize, &String)| match column {
        0 => format!("{:<1$}", plain(text), width(0)),
        _ => format!("{:>1$}", plain(text), width(column)),
    };
    let line = |row: &Vec<String>| row.iter().enumerate().map(cell).collect::<Vec<_>>().join("  ");
    table.iter().map(line).collect::<Vec<_>>().join("\n")
}
