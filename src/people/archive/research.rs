//! A person's data for research, with no name. A name can hide anywhere in a file, so none is copied: each is
//! written afresh from the parts that research needs.

use super::anonymous::{Anonymiser, OMITTED};
use super::{Zip, add_file, options};
use crate::error::Result;
use crate::model::Model;
use crate::model::pipeline::Role;
use crate::people::discard::Discarded;
use crate::people::person::{PersonFolder, Profile};
use crate::people::results::{self, VisitRecord};
use crate::recording::folder::{self, FileInfo, RecordingKind};
use crate::recording::{self, ReadOptions};
use crate::signal::channels;
use crate::training::report;
use serde_json::Value;
use std::io::{self, Write};
use std::path::Path;
use zip::ZipWriter;

const README: &str = "One person's cued recordings, models, reports and results, exported by intentd for research.

No file holds the person's name, but EEG itself can still identify a person. Treat these files as personal data.

The recordings keep their EEG, contact and cues, and nothing else. Files are numbered in the order in which they were
made, and times count seconds from the first visit. Discarded visits and rides are left out.
";

pub struct Export {
    person: PersonFolder,
    visits: Vec<VisitRecord>,
    recordings: Vec<String>,
    models: Vec<String>,
    anonymiser: Anonymiser,
}

impl Export {
    pub fn of(person: PersonFolder) -> Result<Self> {
        let (profile, (mut visits, _)) = (person.profile()?, results::read(&person)?);
        let (discarded, Profile { name, former_names, .. }) = (Discarded::among(&visits, &profile), &profile);
        visits.retain(|visit| !profile.discarded.contains(&visit.id));
        let oldest_first = |dir: &Path, extensions| {
            folder::list(dir, extensions).map(|mut files| {
                files.sort_by_key(|file| (file.made_at(), file.name.clone()));
                files
            })
        };
        let is_cued = |file: &FileInfo| !matches!(file.kind, RecordingKind::Course | RecordingKind::Session);
        let mut recordings = oldest_first(&person.recordings(), folder::RECORDINGS)?;
        recordings.retain(|file| is_cued(file) && !discarded.holds(&file.name));
        let (mut models, mut learnt) = (Vec::new(), Vec::new());
        for FileInfo { name, .. } in oldest_first(&person.models(), folder::MODELS)? {
            if let Some(card) = person.card(&name).filter(|card| !discarded.taught(card)) {
                learnt.extend(card.recordings.into_iter().map(|origin| origin.name));
                models.push(name);
            }
        }
        let kind = |file: &FileInfo| format!("{:?}", file.kind).to_lowercase();
        let mut files: Vec<(String, String)> = recordings
            .iter()
            .zip(1..)
            .map(|(file, n)| (file.name.clone(), format!("{n:03}_{}.xdf", kind(file))))
            .collect();
        learnt.retain(|name| recordings.iter().all(|file| file.name != *name));
        files.extend(learnt.into_iter().map(|name| (name, "a recording that is left out".into())));
        files.extend(models.iter().zip(1..).map(|(name, n)| (name.clone(), format!("{n:03}.model"))));
        // The folder keeps the name that they were first given.
        let names = former_names.iter().map(String::as_str).chain([name.as_str(), person.id()]);
        let anonymiser = Anonymiser::new(&names.collect::<Vec<_>>(), files);
        Ok(Self {
            person,
            visits,
            recordings: recordings.into_iter().map(|file| file.name).collect(),
            models,
            anonymiser,
        })
    }

    pub fn write(self, out: impl Write) -> io::Result<()> {
        let (mut zip, scratch, mut readme) = (ZipWriter::new_stream(out), tempfile::tempdir()?, README.to_owned());
        let draft = scratch.path().join("draft.xdf");
        for name in &self.recordings {
            let new = self.anonymiser.file(name);
            match self.rewrite_recording(name, &draft) {
                Ok(()) => add_file(&mut zip, &format!("research/recordings/{new}"), &draft, 0)?,
                Err(crate::Error::Io { source, action: "write", .. }) => return Err(source),
                Err(_) => readme += &format!("\n{new} is left out, since its original cannot be read."),
            }
        }
        for name in &self.models {
            let (path, new) = (self.person.models().join(name), format!("models/{}", self.anonymiser.file(name)));
            add_bytes(&mut zip, &new, &self.rewrite_model(&path).map_err(io::Error::other)?)?;
            if let Ok(page) = std::fs::read_to_string(path.with_added_extension("html")) {
                add_bytes(
                    &mut zip,
                    &format!("{new}.html"),
                    report::reworded(&page, |text| self.anonymiser.text(text)).as_bytes(),
                )?;
            }
        }
        add_bytes(&mut zip, "results.json", format!("{:#}\n", self.results()).as_bytes())?;
        add_bytes(&mut zip, "README.txt", readme.as_bytes())?;
        zip.finish()?.flush()
    }

    fn rewrite_recording(&self, name: &str, to: &Path) -> Result<()> {
        let mut recording = recording::open_quietly(&self.person.recordings().join(name), &ReadOptions::default())?;
        recording.stream.name = "EEG".into();
        let labels =
            recording.events.iter_mut().map(|event| &mut event.label).filter(|label| Role::of(label) == Role::Other);
        labels
            .chain(
                recording
                    .stream
                    .channels
                    .iter_mut()
                    .map(|channel| &mut channel.label)
                    .filter(|label| channels::electrode(label).is_none()),
            )
            .for_each(|label| *label = self.anonymiser.text(label));
        recording::write(to, recording)
    }

    /// It gives the same probabilities.
    fn rewrite_model(&self, path: &Path) -> Result<Vec<u8>> {
        let mut model = Model::load(path)?;
        let card = &mut model.card;
        let classes = model.classes.iter_mut().chain(card.figures.classes.iter_mut().map(|class| &mut class.name));
        let classes = classes.filter(|class| Role::of(class) == Role::Other);
        let names = card
            .recordings
            .iter_mut()
            .map(|origin| &mut origin.name)
            .chain(card.runs.iter_mut().map(|run| &mut run.name));
        let sentences = card.warnings.iter_mut().chain([&mut card.summary, &mut card.verdict, &mut card.split]);
        names.chain(classes).chain(sentences).for_each(|text| *text = self.anonymiser.text(text));
        card.note = None;
        model.to_bytes()
    }

    fn results(&self) -> Value {
        let first = self.visits.first().map_or(0, |visit| visit.started);
        let of_visit = |visit: &VisitRecord| {
            let mut results = serde_json::json!(visit.results);
            self.clean(&mut results, first);
            serde_json::json!({"started": visit.started - first, "results": results})
        };
        self.visits.iter().map(of_visit).collect()
    }

    /// These keys hold all the free text and all the times of a result.
    fn clean(&self, value: &mut Value, first: u64) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(|item| self.clean(item, first)),
            Value::Object(fields) => fields.iter_mut().for_each(|(key, value)| match (key.as_str(), value) {
                ("recording" | "model", Value::String(name)) => *name = self.anonymiser.file(name),
                // It could hold a nickname, which no search would find.
                ("wording", Value::String(text)) => *text = OMITTED.into(),
                ("time", time) => *time = time.as_u64().unwrap_or(0).saturating_sub(first).into(),
                (_, other) => self.clean(other, first),
            }),
            _ => {}
        }
    }
}

fn add_bytes(zip: &mut Zip<impl Write>, name: &str, bytes: &[u8]) -> io::Result<()> {
    zip.start_file(format!("research/{name}"), options())?;
    zip.write_all(bytes)
}
