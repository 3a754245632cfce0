//! `intentd inspect`

use super::output;
use crate::error::Result;
use crate::model::{Model, builtin};
use crate::recording::text::{list, printable};
use crate::recording::{self, Event, LabelFrom, LeftOut, ReadOptions, Recording};
use crate::signal::continuity::Timeline;
use crate::signal::pace::SURVEYED;
use crate::signal::units::Swing;
use crate::training::report;
use serde::Serialize;
use serde_json::json;
use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Args {
    /// A recording or a model
    file: PathBuf,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
    /// List what a session's pilot asked and did, with its reasons
    #[arg(long, conflicts_with = "json")]
    ride: bool,
    #[command(flatten)]
    read: ReadOptions,
}

pub fn run(args: Args) -> Result<()> {
    if is_model(&args.file) {
        return show_model(&Model::load(&args.file)?, args.json);
    }
    let mut summary = Summary::of(recording::open_quietly(&args.file, &args.read)?)?;
    let named = LabelFrom::ALL.into_iter().find_map(|from| Some((from.option(), from.likely_class(&args.file)?)));
    if let Some((option, class)) = named.filter(|_| summary.events.is_empty()) {
        summary.warnings.push(format!("It has no events; if it is one trial of {class}, {option} says so."));
    }
    match (args.json, args.ride) {
        (true, _) => output::json(&summary),
        (_, true) if summary.ride.is_empty() => output::line("No pilot was armed in this recording."),
        (_, true) => {
            let line = |event: &Event| format!("{:9.2} s  {}", event.onset, event.label.replace(char::is_control, " "));
            summary.ride.iter().map(line).try_for_each(output::line)
        }
        _ => output::line(summary.text()),
    }
}

fn is_model(path: &Path) -> bool {
    let mut start = [0; 24];
    let is_read = path.is_file() && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok();
    is_read && &start == br#"{"format":"intentd-model"#
        || builtin::name_in(path).is_some()
        || path.extension().is_some_and(|extension| extension == "model")
}

fn show_model(model: &Model, as_json: bool) -> Result<()> {
    let (pipeline, channels, rate, classes) = (&model.pipeline_name, model.channels(), model.rate(), model.classes());
    if as_json {
        return output::json(&json!({
            "kind": "model", "pipeline": pipeline, "channels": channels, "rate": rate, "classes": classes,
            "settings": model.pipeline.settings(), "card": model.card,
        }));
    }
    let heading = table([
        ("Pipeline", pipeline.clone()),
        ("Channels", names(channels)),
        ("Rate", format!("{rate} Hz")),
        ("Classes", names(classes)),
    ]);
    output::line(format!("{heading}\n\n{}", report::card_text(&model.card)))
}

#[derive(Default, Serialize)]
struct Summary {
    kind: &'static str,
    channels: Vec<String>,
    units: Vec<String>,
    rate: f64,
    samples: u64,
    /// Seconds, gaps included.
    duration: f64,
    gaps: u64,
    lost_samples: u64,
    /// For each channel, the share of samples without contact; `None` if the file does not say.
    no_contact: Option<Vec<f64>>,
    /// Unix seconds.
    started: Option<f64>,
    left_out: Vec<LeftOut>,
    events: Vec<Event>,
    ride: Vec<Event>,
    warnings: Vec<String>,
}

impl Summary {
    /// Reads every sample, so that a file which passes here is whole.
    fn of(recording: Recording) -> Result<Self> {
        let Recording { stream, sample_count, events, ride, mut samples, warnings, left_out, started, .. } = recording;
        let mut summary = Self { kind: "recording", started, left_out, events, ride, warnings, ..Self::default() };
        (summary.rate, summary.samples) = (stream.rate, sample_count);
        let (mut timeline, mut swing) = (Timeline::at(stream.rate), Swing::new(stream.rate));
        let (mut no_contact, mut seen) = (None, 0);
        while let Some(chunk) = samples.next_chunk()? {
            summary.gaps += timeline.breaks_in(&chunk).len() as u64;
            chunk.frames().take(SURVEYED.saturating_sub(seen)).for_each(|(_, frame)| swing.see(frame));
            seen += chunk.times.len();
            summary.duration = chunk.times.last().map_or(summary.duration, |last| last + 1.0 / stream.rate);
            summary.lost_samples = summary.lost_samples.saturating_add(chunk.lost);
            for (channel, contact) in chunk.contact.iter().enumerate() {
                let counts = no_contact.get_or_insert_with(|| vec![0; stream.channels.len()]);
                counts[channel] += if contact.is_lost() { chunk.times.len() } else { 0 };
            }
        }
        let doubt = swing.doubt(Swing::POSSIBLE_UV).filter(|_| stream.is_voltage());
        summary.warnings.extend(doubt.map(|doubt| doubt.to_string()));
        let share = |count: usize| count as f64 / sample_count as f64;
        summary.no_contact = no_contact.map(|counts| counts.into_iter().map(share).collect());
        (summary.channels, summary.units) = stream.channels.into_iter().map(|own| (own.label, own.unit)).unzip();
        Ok(summary)
    }

    fn text(&self) -> String {
        let mut units = self.units.clone();
        units.dedup();
        let mut lines = vec![
            ("Channels", format!("{}: {}", self.channels.len(), names(&self.channels))),
            ("Units", names(&units)),
            ("Rate", format!("{} Hz", self.rate)),
            ("Length", format!("{:.1} s, {} samples", self.duration, self.samples)),
            ("Gaps", format!("{}; {} samples reported lost", self.gaps, self.lost_samples)),
        ];
        if let Some(shares) = &self.no_contact {
            let lost = self.channels.iter().zip(shares).filter(|(_, share)| **share > 0.0);
            let lost: Vec<_> = lost.map(|(name, share)| format!("{name} {:.1}%", share * 100.0)).collect();
            let text = if lost.is_empty() { "never lost".into() } else { format!("lost on {}", names(&lost)) };
            lines.push(("Contact", text));
        }
        let mut by_reason = BTreeMap::<_, Vec<_>>::new();
        self.left_out.iter().for_each(|LeftOut { name, reason }| by_reason.entry(reason).or_default().push(name));
        let left_out = by_reason.into_iter().map(|(reason, names)| format!("{} ({reason})", list(names)));
        lines.extend(std::iter::once("Left out").chain(std::iter::repeat("")).zip(left_out));
        let mut counts = BTreeMap::new();
        self.events.iter().for_each(|event| *counts.entry(&event.label).or_insert(0) += 1);
        lines.push(("Events", self.events.len().to_string()));
        const SHOWN: usize = 30;
        lines.extend(counts.iter().take(SHOWN).map(|(label, count)| ("", format!("{count} × {}", printable(label)))));
        lines.extend((counts.len() > SHOWN).then(|| ("", "and more, which --json lists".into())));
        lines.extend(
            (!self.ride.is_empty()).then(|| ("Pilot", format!("{} events, which --ride lists", self.ride.len()))),
        );
        lines.extend(self.warnings.iter().map(|warning| ("Warning", warning.clone())));
        table(lines)
    }
}

fn names(names: &[String]) -> String {
    names.iter().map(|name| printable(name)).collect::<Vec<_>>().join(", ")
}

fn table(lines: impl IntoIterator<Item = (&'static str, String)>) -> String {
    lines.into_iter().map(|(heading, text)| format!("{heading:10}{text}")).collect::<Vec<_>>().join("\n")
}
