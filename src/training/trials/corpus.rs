//! The recordings of one training or evaluation, read once.

use super::labels::{Classes, Labels, Trial};
use super::{control, doubts, overlap};
use crate::error::{Result, fail};
use crate::model::card::Origin;
use crate::model::control::{Control, SWITCH};
use crate::recording::{self, Event, Recording};
use crate::signal::{Chunk, StreamInfo, channels, units};
use crate::sync::lock;
use crate::training::options::{Channels, Options};
use crate::training::progress::{Progress, in_parallel};
use sha2::{Digest, Sha256};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

/// The electrodes beside the eyes, read whenever a file has them.
pub const EYES: [&str; 2] = ["F7", "F8"];

/// One recording, cut down to the channels in use.
pub struct Run {
    pub origin: Origin,
    /// Its place in [`Corpus::subjects`].
    pub subject: usize,
    pub stream: StreamInfo,
    pub chunks: Vec<Chunk>,
    pub trials: Vec<Trial>,
    /// All that the file has, whether they start a trial or not.
    pub events: Vec<Event>,
    /// Unix seconds, if the file says.
    pub started: Option<f64>,
    /// Its place among the files as they were given.
    pub given: usize,
    /// A sentence on what is wrong with its rate, unit or clock.
    doubt: Option<String>,
}

impl Run {
    pub fn cues_switch(&self) -> bool {
        self.events.iter().any(|event| event.label.eq_ignore_ascii_case(SWITCH))
    }
}

pub struct Corpus {
    /// In an order that depends neither on the arguments' nor on the folders.
    pub runs: Vec<Run>,
    pub subjects: Vec<String>,
    pub control: Control,
    pub classes: Classes,
    pub channels: Vec<String>,
    /// Electrodes that were chosen, but proved bad.
    pub left_out: Vec<String>,
    /// Those that stay in though they were bad through most of one run, each with that run.
    pub bad_in_one: Vec<(String, usize)>,
    /// The model's rate.
    pub rate: f64,
}

impl Corpus {
    pub fn read(paths: &[PathBuf], options: &Options, progress: Progress) -> Result<Self> {
        options.validate()?;
        if paths.is_empty() {
            fail!(Training, "There is no recording to learn from; name at least one.");
        }
        let owners = owners(paths, options.subjects.as_deref())?;
        let files = in_parallel(paths, |path| recording::open(path, &options.read))?;
        let streams: Vec<StreamInfo> = files.iter().map(|file| file.stream.clone()).collect();
        let events: Vec<&[Event]> = files.iter().map(|file| file.events.as_slice()).collect();
        let mut labels = Labels::resolve(options.labels.as_deref(), &events)?;
        let control = control::choose(options.control, &mut labels, options.labels.is_some())?;
        let mut channels = choose_channels(&options.channels, &streams)?;
        let offered: Vec<&str> = channels.iter().map(String::as_str).collect();
        let unwanted: Vec<String> = options.without.iter().map(|name| channels::canonical(name)).collect();
        let unwanted = channels::pick(&unwanted, &offered, "the choice of channels")?;
        channels = (0..channels.len()).filter(|k| !unwanted.contains(k)).map(|k| channels[k].clone()).collect();
        let files: Vec<(usize, Mutex<Recording>)> = files.into_iter().map(Mutex::new).enumerate().collect();
        let runs = in_parallel(&files, |&(given, ref file)| {
            let read = || read_run(&paths[given], given, &mut lock(file), options, &labels, &channels);
            progress.one_of(paths.len()).step(&format!("Reading {}.", file_name(&paths[given])), read)
        })?;
        refuse_repeats(&runs, paths)?;

        let mut runs: Vec<(Run, String)> = runs.into_iter().zip(owners).collect();
        runs.sort_by_cached_key(|(run, _)| (run.origin.name.clone(), run.origin.samples_sha256.clone()));
        let mut subjects: Vec<String> = Vec::new();
        for (run, owner) in &mut runs {
            run.subject = subjects.iter().position(|known| known == owner).unwrap_or(subjects.len());
            if run.subject == subjects.len() {
                subjects.push(owner.clone());
            }
        }
        let all_fast = streams.iter().all(|stream| (stream.rate - 256.0).abs() < 1.0);
        let rate = options.model_rate.unwrap_or(if all_fast { 256.0 } else { 128.0 });
        let (mut runs, mut classes): (Vec<Run>, _) = (runs.into_iter().map(|(run, _)| run).collect(), labels.classes());
        runs.iter_mut().filter(|_| control != Control::Face).for_each(super::activities::leave_out);
        if control.is_switch() {
            runs.iter_mut().flat_map(|run| &mut run.trials).for_each(|trial| control::merge(trial, &classes));
            classes = control::merged();
        }
        Ok(Self { runs, subjects, control, classes, channels, left_out: Vec::new(), bad_in_one: Vec::new(), rate })
    }

    /// Numbers the trials by a model's classes, and drops those of any other.
    pub fn adopt_classes(&mut self, known: &[String]) -> Result<()> {
        let places: Vec<Option<usize>> =
            self.classes.0.iter().map(|class| known.iter().position(|name| name == class)).collect();
        if places.iter().flatten().count() < 2 {
            let (found, known) = (self.classes.0.join(", "), known.join(", "));
            fail!(Training, "The recordings' classes ({found}) are not the model's ({known}); record the same tasks.");
        }
        for run in &mut self.runs {
            run.trials =
                run.trials.iter().filter_map(|trial| Some(Trial { class: places[trial.class]?, ..*trial })).collect();
        }
        self.classes = Classes(known.into());
        Ok(())
    }

    pub fn all_runs(&self) -> Vec<usize> {
        (0..self.runs.len()).collect()
    }

    pub fn runs_of(&self, subject: usize) -> Vec<usize> {
        (0..self.runs.len()).filter(|&run| self.runs[run].subject == subject).collect()
    }

    /// What is wrong with the rate, unit or clock of one of `runs`, and the remedy. Say this before blaming the electrodes.
    pub fn doubt(&self, runs: &[usize]) -> Option<&str> {
        runs.iter().find_map(|&run| self.runs[run].doubt.as_deref())
    }

    pub fn origins(&self) -> Vec<Origin> {
        self.runs.iter().map(|run| run.origin.clone()).collect()
    }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Whose each file is: as given, or its folder's name, or the whole folder where two share a name.
fn owners(paths: &[PathBuf], given: Option<&[String]>) -> Result<Vec<String>> {
    match given {
        Some([one]) => return Ok(vec![one.clone(); paths.len()]),
        Some(names) if names.len() == paths.len() => return Ok(names.to_vec()),
        Some(names) => fail!(
            Config,
            "--subjects has {} names for {} files; give one name a file, or one for all.",
            names.len(),
            paths.len()
        ),
        None => {}
    }
    let folder = |path: &PathBuf| {
        let parent = crate::files::folder_of(path);
        parent.canonicalize().unwrap_or_else(|_| parent.into())
    };
    let folders: Vec<PathBuf> = paths.iter().map(folder).collect();
    let clash = folders.iter().any(|a| folders.iter().any(|b| a != b && a.file_name() == b.file_name()));
    Ok(folders.iter().map(|folder| if clash { folder.display().to_string() } else { file_name(folder) }).collect())
}

fn choose_channels(choice: &Channels, streams: &[StreamInfo]) -> Result<Vec<String>> {
    let in_all = |names: &[&str]| streams.iter().all(|stream| channels::pick(names, &stream.labels(), "").is_ok());
    match choice {
        Channels::Named(names) => return Ok(names.clone()),
        Channels::Automatic if in_all(&channels::EPOC) => return Ok(channels::EPOC.map(String::from).into()),
        Channels::Automatic | Channels::All => {}
    }
    // The least of the files' lists, so that the order of the files does not matter.
    let mut shared = streams.iter().map(StreamInfo::labels).min().unwrap_or_default();
    shared.retain(|name| !name.is_empty() && in_all(&[*name]));
    if shared.len() < 2 {
        fail!(
            Training,
            "The recordings share fewer than two named channels; use ones from the same headset, or name the channels with --channel-names."
        );
    }
    Ok(shared.into_iter().map(channels::canonical).collect())
}

fn read_run(
    path: &Path,
    given: usize,
    file: &mut Recording,
    options: &Options,
    labels: &Labels,
    wanted: &[String],
) -> Result<Run> {
    let (offered, width) = (file.stream.labels(), file.stream.channels.len());
    let mut columns = channels::pick(wanted, &offered, &path.display().to_string())?;
    for eye in channels::pick(&EYES, &offered, "").unwrap_or_default() {
        if !columns.contains(&eye) {
            columns.push(eye);
        }
    }
    let kept = columns.iter().map(|&column| file.stream.channels[column].clone()).collect();
    let stream = StreamInfo { channels: kept, ..file.stream.clone() };
    if let Some(channel) = stream.channels.iter().find(|channel| units::microvolts_per(&channel.unit).is_none()) {
        fail!(Signal, "{}", units::describe_unknown(&path.display().to_string(), &channel.unit));
    }

    let (mut chunks, mut digest, mut seconds) = (Vec::new(), Sha256::new(), 0.0_f64);
    while let Some(mut chunk) = file.samples.next_chunk()? {
        let frames = chunk.samples.chunks_exact(width);
        chunk.samples = frames.flat_map(|frame| columns.iter().map(|&column| frame[column])).collect();
        chunk.contact = columns.iter().filter_map(|&column| chunk.contact.get(column).copied()).collect();
        digest.update(chunk.samples.iter().flat_map(|&value| (value as f32).to_le_bytes()).collect::<Vec<u8>>());
        seconds = chunk.times.last().map_or(seconds, |last| seconds.max(last + 1.0 / stream.rate));
        chunks.push(chunk);
    }
    let trials = labels.trials(&file.events, options.trial_s, seconds);
    let doubt =
        doubts::find(&stream, &chunks, &file.events, seconds).map(|doubt| format!("{}: {doubt}", file_name(path)));
    if trials.is_empty() {
        let unlabelled =
            format!("{} has no event that starts a trial; leave it out, or check --labels.", path.display());
        let has_cues = file.events.iter().any(|event| labels.starts_trial(event));
        fail!(Training, "{}", doubt.filter(|_| has_cues).unwrap_or(unlabelled));
    }
    let samples_sha256 = hex::encode(digest.finalize());
    let origin = Origin { name: file_name(path), samples_sha256, seconds, trials: trials.len() };
    let (events, started) = (std::mem::take(&mut file.events), file.started);
    Ok(Run { origin, subject: 0, stream, chunks, trials, events, started, given, doubt })
}

/// A recording given twice, whole or in part, would be tested on itself.
fn refuse_repeats(runs: &[Run], paths: &[PathBuf]) -> Result<()> {
    let twin = |later: usize| {
        runs[..later].iter().position(|run| run.origin.samples_sha256 == runs[later].origin.samples_sha256)
    };
    let identical = (0..runs.len()).find_map(|later| Some((twin(later)?, later)));
    if let Some((earlier, later)) =
        identical.or_else(|| overlap::find(runs.iter().map(|run| (run.stream.rate, run.chunks.as_slice()))))
    {
        let (earlier, later) = (paths[earlier].display(), paths[later].display());
        fail!(
            Training,
            "{earlier} and {later} are the same recording, at least in part, so the model would be tested on what it learnt; give it once."
        );
    }
    Ok(())
}
