//! Results for a terminal.

use super::tables::{self, Table};
use crate::model::card::{Card, Figures};
use crate::training::evaluate::Evaluation;
use crate::training::figures::gaze::Gaze;

/// The verdict first, then the figures behind it.
pub fn card_text(card: &Card) -> String {
    let text = paragraphs(&card.verdict, &card.warnings, &card.split, &card.figures, None).join("\n\n");
    format!("{text}\n\nGrade: {}.", card.grade.words())
}

pub fn evaluation_text(evaluation: &Evaluation) -> String {
    let mut text = Vec::new();
    for outcome in &evaluation.results {
        text.push(format!("== {}, {} ==", tables::title(outcome), evaluation.scheme));
        let figures = &outcome.figures;
        text.extend(paragraphs(&outcome.verdict, &outcome.warnings, &outcome.split, figures, outcome.gaze.as_ref()));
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

fn paragraphs(verdict: &str, warnings: &[String], split: &str, figures: &Figures, gaze: Option<&Gaze>) -> Vec<String> {
    let mut text = vec![plain(verdict)];
    text.extend(warnings.iter().map(|warning| format!("Warning: {}", plain(warning))));
    text.push(format!("Tested on {}.", plain(split)));
    text.extend([tables::contrasts(figures, gaze), tables::commands(&figures.commands)].iter().map(aligned));
    text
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
