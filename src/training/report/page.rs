//! Lays out the HTML report: the verdict, the evidence for it, the signal itself, and the method.

use super::markup::unescape;
use super::markup::{escape, figure};
use super::rhythms::Rhythms;
use super::tables::{self, Table};
use super::{plots, scalp};
use crate::error::Result;
use crate::model::card::figures::Figures;
use crate::model::card::grade::Grade;
use crate::model::control::Control;
use crate::training::evaluate::Evaluation;
use crate::training::progress::Progress;
use crate::training::trials::corpus::Corpus;
use crate::training::verdict::outcome::Outcome;
use crate::training::verdict::words::{self, percent};
use ndarray::s;

/// Pairs of electrodes over the left and right hand areas, the nearest first.
const HAND_AREAS: [[&str; 2]; 4] = [["C3", "C4"], ["FC5", "FC6"], ["CP3", "CP4"], ["F3", "F4"]];
const BANDS: [(&str, [f64; 2]); 2] = [("mu 8–12 Hz", [8.0, 12.0]), ("beta 14–30 Hz", [14.0, 30.0])];
/// Fixed, so that noise is not stretched to look like a response and reports can be compared.
const MAP_LIMIT_DB: f64 = 5.0;
const SCALP_LIMIT_DB: f64 = 3.0;

/// Whose report it is.
#[derive(Debug, Clone, Default)]
pub struct Heading {
    pub person: Option<String>,
    pub date: Option<String>,
    pub model: Option<String>,
}

pub fn html(evaluation: &Evaluation, corpus: &Corpus, heading: &Heading, progress: Progress) -> Result<String> {
    progress.step("Drawing the report.", || {
        let (results, several) = (&evaluation.results, evaluation.results.len() > 1);
        let mut body: String = results.iter().map(|outcome| verdict(outcome, several)).collect();
        if several {
            let caution = "The best of several pipelines looks a little better than it will prove on new recordings.";
            let content = table(&tables::pipelines(results)) + &note(&format!("{} {caution}", tables::STAR));
            body += &section("Side by side", &content);
        }
        body.extend(results.iter().map(|outcome| evidence(outcome, several)));
        if corpus.control != Control::Face {
            body += &signal(&Rhythms::measure(corpus)?, corpus);
        }
        body += &method(evaluation);
        let trials: usize = evaluation.recordings.iter().map(|origin| origin.trials).sum();
        let minutes = evaluation.recordings.iter().map(|origin| origin.seconds).sum::<f64>() / 60.0;
        let kind = if evaluation.simulated { "simulated signal" } else { "signal" };
        let classes = escape(&evaluation.classes.join(", "));
        let facts = [("Person", &heading.person), ("Date", &heading.date), ("Model", &heading.model)];
        let fact = |(what, text): (&str, &Option<String>)| {
            Some(format!("{what}: <b><bdi>{}</bdi></b>", escape(text.as_ref()?)))
        };
        let facts = facts.into_iter().filter_map(fact).collect::<Vec<_>>().join(" · ");
        Ok(format!(
            include_str!("page.html"),
            whose = if facts.is_empty() { facts } else { format!(r#"<p class="whose">{facts}</p>"#) },
            style = include_str!("page.css"),
            summary = format_args!("{trials} trials in {minutes:.0} minutes of {kind} · {classes}"),
            body = body,
            version = env!("CARGO_PKG_VERSION"),
        ))
    })
}

/// To put above a stored report that is out of date.
pub fn notice(text: &str) -> String {
    format!(r#"<p class="warning"><b>The grade in this report no longer holds.</b> {}</p>"#, escape(text))
}

fn verdict(outcome: &Outcome, named: bool) -> String {
    let figures = &outcome.figures;
    let (tone, mark) = match outcome.grade {
        Grade::FitToDrive => ("good", "✓"),
        Grade::FitToPractise => ("mixed", "!"),
        Grade::NotYet => ("bad", "✕"),
    };
    let (headline, statistics) = (outcome.grade.words(), outcome.verdict.trim_start_matches(&outcome.summary));
    let as_switch =
        outcome.as_switch.as_ref().map(|switch| note(&format!("With an imagery switch, {}", words::as_switch(switch))));
    let name = if named { format!("{}: ", escape(&tables::title(outcome))) } else { String::new() };
    let warning = |text: &String| format!(r#"<p class="warning"><b>Warning.</b> {}</p>"#, escape(text));
    let warnings: String = outcome.warnings.iter().map(warning).collect();
    format!(
        r#"<section class="verdict {tone}"><h2><span aria-hidden="true">{mark}</span>{name}{headline}</h2><p>{}</p>{}<p>{}</p>{}{warnings}</section>"#,
        escape(&outcome.summary),
        tiles(figures),
        escape(statistics.trim()),
        as_switch.unwrap_or_default()
    )
}

fn tiles(figures: &Figures) -> String {
    let (overall, commands) = (&figures.overall, &figures.commands);
    let tiles = [
        Some((percent(commands.hit), "of attempts worked".into())),
        figures.direction().map(|_| (percent(commands.wrong), "went the wrong way".into())),
        commands.false_per_min.map(|rate| (format!("{rate:.1}"), "false commands per minute of rest".into())),
        commands.delay_s.map(|delay| (format!("{delay:.1} s"), "from cue to command".into())),
        Some((percent(overall.balanced_accuracy), format!("accuracy; guessing gives {}", percent(overall.chance)))),
    ];
    let tiles: String =
        tiles.iter().flatten().map(|(value, meaning)| format!("<li><b>{value}</b>{meaning}</li>")).collect();
    format!(r#"<ul class="tiles">{tiles}</ul>"#)
}

fn evidence(outcome: &Outcome, named: bool) -> String {
    let figures = &outcome.figures;
    let mut content = table(&tables::commands(figures, outcome.shown_runs()))
        + &table(&tables::contrasts(figures, outcome.gaze.as_ref()));
    content += &note(&format!(
        "Tested on {}. Kappa is {:.2}. {} of windows were left out for poor signal, and {} were too unlike the training data to steer on.",
        outcome.split,
        figures.kappa,
        percent(figures.poor_signal),
        percent(figures.unfamiliar)
    ));
    let mut charts = figure(
        &plots::confusion(figures),
        "What was cued, and what was decoded",
        "Each row is one cue's windows. A model that works is darkest along the diagonal.",
    );
    charts.extend(plots::trade_off(outcome).map(|plot| {
        let caption = "Lower thresholds give more commands, wanted or not. The rings mark the budget in use.";
        figure(&plot, "Hits against false commands", caption)
    }));
    content += &format!(r#"<div class="pair">{charts}</div>{}"#, table(&tables::classes(figures)));
    if !outcome.subjects.is_empty() {
        content += &(table(&tables::subjects(outcome)) + &note(tables::STAR));
    }
    let title = if named { format!("The evidence for {}", tables::title(outcome)) } else { "The evidence".into() };
    section(&title, &content)
}

fn signal(rhythms: &Rhythms, corpus: &Corpus) -> String {
    let find = |name: &str| corpus.channels.iter().position(|channel| channel == name);
    let hands = HAND_AREAS.iter().find_map(|[left, right]| Some([find(left)?, find(right)?]));
    let sides = if hands.is_some() { [" (left of the head)", " (right of the head)"] } else { [""; 2] };
    let (mut maps, mut heads) = (String::new(), String::new());
    for (class, name) in corpus.classes.0.iter().enumerate().filter(|(class, _)| Some(*class) != corpus.classes.rest())
    {
        for (channel, side) in hands.unwrap_or([0, corpus.channels.len() - 1]).into_iter().zip(sides) {
            let change = &rhythms.change.slice(s![class, .., channel, ..]) / MAP_LIMIT_DB;
            maps +=
                &plots::time_frequency(&format!("Cue {name}, at {}{side}", corpus.channels[channel]), change.view());
        }
        for (band, edges) in BANDS {
            let change = (rhythms.in_band(class, edges) / SCALP_LIMIT_DB).to_vec();
            heads.extend(scalp::head(&format!("Cue {name}, {band}"), &corpus.channels, &change));
        }
    }
    let baseline = if corpus.classes.rest().is_some() { "rest" } else { "the mean of all trials" };
    let mut content = figure(
        &format!(r#"<div class="pair">{maps}</div>{}"#, plots::colour_key(MAP_LIMIT_DB)),
        "Rhythms after the cue (ERD/ERS)",
        &format!(
            "Power compared with {baseline}. Imagining a hand usually weakens 8–30 Hz, most on the opposite side of the head."
        ),
    );
    if !heads.is_empty() {
        content += &figure(
            &format!(r#"<div class="heads">{heads}</div>{}"#, plots::colour_key(SCALP_LIMIT_DB)),
            "Scalp patterns",
            &format!(
                "Power compared with {baseline}, seen from above with the nose up. Colour fades where there is no electrode. A change only at the front suggests the eyes; only at the temples, the jaw."
            ),
        );
    }
    section("The signal itself", &content)
}

fn method(evaluation: &Evaluation) -> String {
    let Evaluation { scheme, seed, false_budget, .. } = evaluation;
    let terms = format!(include_str!("method.html"), scheme = scheme, seed = seed, false_budget = false_budget);
    let decoder = |outcome: &Outcome| {
        let (title, count, Outcome { rate, window_s, .. }) = (tables::title(outcome), outcome.channels.len(), outcome);
        note(&format!("The {title} pipeline read {count} channels at {rate} Hz in windows of {window_s} s."))
    };
    let decoders: String = evaluation.results.iter().map(decoder).collect();
    let advanced = format!("<details><summary>Advanced</summary>{decoders}</details>");
    section("How this was measured", &(terms + &table(&tables::recordings(&evaluation.recordings)) + &advanced))
}

fn section(title: &str, content: &str) -> String {
    format!("<section><h2>{}</h2>{content}</section>\n", escape(title))
}

fn note(text: &str) -> String {
    format!(r#"<p class="note">{}</p>"#, escape(text))
}

fn table(table: &Table) -> String {
    let row = |(index, cells): (usize, &Vec<String>)| {
        let tag = if index == 0 { "th" } else { "td" };
        format!("<tr>{}</tr>", cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell))).collect::<String>())
    };
    let rows: String = table.iter().enumerate().map(row).collect();
    format!(r#"<div class="table" tabindex="0"><table>{rows}</table></div>"#)
}

/// A stored page without the line on whose it is, and with all its text put through `reword`.
pub fn reworded(page: &str, reword: impl Fn(&str) -> String) -> String {
    let (head, body) = page.split_at(page.find("<body").unwrap_or(0));
    let whose =
        body.split_once(r#"<p class="whose">"#).and_then(|(before, rest)| Some((before, rest.split_once("</p>")?.1)));
    let body = whose.map_or(body.to_owned(), |(before, after)| [before, after].concat());
    let text = |escaped: &str| escape(&reword(&unescape(escaped)));
    let piece = |piece: &str| {
        let Some((tag, words)) = piece.split_once('>') else { return text(piece) };
        match tag.split_once(r#"aria-label=""#).and_then(|(before, rest)| Some((before, rest.split_once('"')?))) {
            Some((before, (label, after))) => format!(r#"{before}aria-label="{}"{after}>{}"#, text(label), text(words)),
            None => format!("{tag}>{}", text(words)),
        }
    };
    head.to_owned() + &body.split('<').map(piece).collect::<Vec<_>>().join("<")
}
