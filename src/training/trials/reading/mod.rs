//! Reads the recordings of one training or evaluation into a corpus.

mod clips;
pub mod control;
mod doubts;
mod names;
mod overlap;

use super::corpus::{Corpus, EYES, Run};
use super::dataset::decision_hop;
use super::labels::Labels;
use super::trial::{REACTION_S, Trial};
use super::{advice, rests};
use crate::error::{Result, fail, problem};
use crate::model::card::Origin;
use crate::model::control::Control;
use crate::model::pipeline::Pipeline;
use crate::os::threads::lock;
use crate::recording::folder::name_of;
use crate::recording::{self, Event, LabelFrom, Recording};
use crate::signal::{StreamInfo, channels, units};
use crate::training::options::{Channels, Options};
use crate::training::progress::{Progress, in_parallel};
use sha2::{Digest, Sha256};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

impl Corpus {
    pub fn read(paths: &[PathBuf], options: &Options, progress: Progress) -> Result<Self> {
        options.validate()?;
        if paths.is_empty() {
            fail!(Training, "There is no recording to learn from; name at least one.");
        }
        let owners = owners(paths, options)?;
        let mut files = in_parallel(paths, |path| recording::open(path, &options.read))?;
        if let Some(from) = options.read.label_from {
            names::relabel(from, paths, &mut files, options.labels.as_deref().unwrap_or_default());
        }
        let streams: Vec<StreamInfo> = files.iter().map(|file| file.stream.clone()).collect();
        let events: Vec<&[Event]> = files.iter().map(|file| file.events.as_slice()).collect();
        warn_of_shared_cues(&files);
        let elsewhere = advice::other_labels(paths, &files)
            .filter(|_| options.read.label_from.is_none() && options.read.cues.is_none());
        let mut labels = Labels::resolve(options.labels.as_deref(), &events, elsewhere.as_deref())?;
        let control = control::choose(options.control, &mut labels, options.labels.is_some())?;
        let mut channels = choose_channels(&options.channels, &streams)?;
        let offered: Vec<&str> = channels.iter().map(String::as_str).collect();
        let unwanted: Vec<String> = options.without.iter().map(|name| channels::canonical(name)).collect();
        let unwanted = channels::pick(&unwanted, &offered, "the choice of channels")?;
        channels = (0..channels.len()).filter(|k| !unwanted.contains(k)).map(|k| channels[k].clone()).collect();
        let files: Vec<(usize, Mutex<Recording>)> = files.into_iter().map(Mutex::new).enumerate().collect();
        let runs = in_parallel(&files, |&(given, ref file)| {
            let read = || read_run(&paths[given], given, &mut lock(file), options, &labels, &channels);
            progress.one_of(paths.len()).step(&format!("Reading {}.", name_of(&paths[given])), read)
        })?;
        let mut runs: Vec<Run> = runs.into_iter().flatten().collect();
        refuse_repeats(&runs, paths)?;

        let all_fast = streams.iter().all(|stream| (stream.rate - 256.0).abs() < 1.0);
        let rate = options.model_rate.unwrap_or(if all_fast { 256.0 } else { 128.0 });
        let mut classes = labels.classes();
        runs.iter_mut().filter(|_| control != Control::Face).for_each(super::activities::leave_out);
        if control.is_switch() {
            runs.iter_mut().flat_map(|run| &mut run.trials).for_each(|trial| control::merge(trial, &classes));
            classes = control::merged();
        }
        // A recipe that does not build is reported when it is used.
        let pipelines: Vec<_> =
            options.recipes.iter().filter_map(|recipe| recipe.build(&channels, rate).ok()).collect();
        let fits = |trial: &Trial| pipelines.iter().all(|pipeline| holds_window(trial, &**pipeline));
        let has_short_rests = rests::drop_short(&mut runs, &mut classes, fits);
        runs.sort_by_cached_key(|run| (run.origin.name.clone(), run.origin.samples_sha256.clone()));
        let mut subjects: Vec<String> = Vec::new();
        for run in &mut runs {
            let owner = &owners[run.given];
            run.subject = subjects.iter().position(|known| known == owner).unwrap_or(subjects.len());
            if run.subject == subjects.len() {
                subjects.push(owner.clone());
            }
        }
        let mut runs = clips::join(runs, &classes);
        runs.sort_by_cached_key(|run| (run.origin.name.clone(), run.origin.samples_sha256.clone()));
        let (left_out, bad_in_one) = (Vec::new(), Vec::new());
        Ok(Self { runs, subjects, control, classes, channels, left_out, bad_in_one, has_short_rests, rate })
    }
}

/// Whether one of the windows that are decided on lies in a trial, in a signal without breaks.
fn holds_window(trial: &Trial, pipeline: &dyn Pipeline) -> bool {
    const ROUNDING_S: f64 = 1e-3;
    let hop_s = decision_hop(pipeline) as f64 / pipeline.shape().rate;
    let earliest = trial.onset + REACTION_S + pipeline.shape().window_s();
    (earliest / hop_s).ceil() * hop_s <= trial.end || earliest + hop_s <= trial.end + ROUNDING_S
}

fn warn_of_shared_cues(files: &[Recording]) {
    let tables: Vec<&PathBuf> = files.iter().filter_map(|file| file.cue_file.as_ref()).collect();
    if let Some(shared) = (1..tables.len()).find(|&at| tables[..at].contains(&tables[at])) {
        tracing::warn!(
            "Several recordings take their cues from {}; if each has a table of its own, use --cues beside.",
            tables[shared].display()
        );
    }
}

/// Whose each file is: as given, or its folder's name, or the whole folder where two share a name. Where that
/// folder is a class, the one above it counts.
fn owners(paths: &[PathBuf], options: &Options) -> Result<Vec<String>> {
    if let Some(names) = &options.subjects {
        return match (names.len(), paths.len()) {
            (1, files) => Ok(vec![names[0].clone(); files]),
            (given, files) if given == files => Ok(names.clone()),
            (given, files) => {
                fail!(Config, "--subjects has {given} names for {files} files; give one name a file, or one for all.")
            }
        };
    }
    let folder = |path: &PathBuf| {
        let parent = crate::os::files::folder_of(path);
        let mut folder = crate::os::files::real_path(parent).unwrap_or_else(|_| parent.into());
        if options.read.label_from == Some(LabelFrom::Folder) {
            folder.pop();
        }
        folder
    };
    let folders: Vec<PathBuf> = paths.iter().map(folder).collect();
    let clash = folders.iter().any(|a| folders.iter().any(|b| a != b && a.file_name() == b.file_name()));
    Ok(folders.iter().map(|folder| if clash { folder.display().to_string() } else { name_of(folder) }).collect())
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
        let width = streams[0].channels.len();
        let can_be_named = width >= 2 && streams.iter().all(|stream| stream.channels.len() == width);
        let flags = if can_be_named { "name the channels with --channel-names" } else { "" };
        fail!(
            Training,
            "The recordings share fewer than two named channels", advice: "use ones from the same headset", flags: "{flags}"
        );
    }
    Ok(shared.into_iter().map(channels::canonical).collect())
}

/// `None` for a file that is one trial of a class which is not learnt.
fn read_run(
    path: &Path,
    given: usize,
    file: &mut Recording,
    options: &Options,
    labels: &Labels,
    wanted: &[String],
) -> Result<Option<Run>> {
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
        fail!(Signal => units::describe_unknown(&path.display().to_string(), &channel.unit));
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
    let (trials, repeats) = labels.trials(&file.events, options.trial_s, seconds);
    if repeats > 0 {
        let (name, count) = (path.display(), trials.len());
        tracing::warn!("{name}: {repeats} of its markers only repeat the one before, so its trials are {count}.");
    }
    if matches!(&file.events[..], [only] if !labels.starts_trial(only) && 2.0 * only.duration > seconds) {
        return Ok(None);
    }
    let doubt =
        doubts::find(&stream, &chunks, &file.events, seconds).map(|doubt| doubt.after(&format!("{}:", name_of(path))));
    if trials.is_empty() {
        let by_labels = (!file.events.is_empty()).then(|| "check --labels".into());
        let (path, flags) =
            (path.display(), advice::unused_cues(std::slice::from_ref(file)).or(by_labels).unwrap_or_default());
        let unlabelled = problem!("{path} has no event that starts a trial", advice: "leave it out", flags: "{flags}");
        let has_cues = file.events.iter().any(|event| labels.starts_trial(event));
        fail!(Training => doubt.filter(|_| has_cues).unwrap_or(unlabelled));
    }
    let samples_sha256 = hex::encode(digest.finalize());
    let origin = Origin { name: name_of(path), samples_sha256, seconds, trials: trials.len() };
    let (events, started) = (std::mem::take(&mut file.events), file.started);
    Ok(Some(Run { origin, subject: 0, stream, chunks, trials, events, started, given, clips: Vec::new(), doubt }))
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
        let (earlier, later) = (paths[runs[earlier].given].display(), paths[runs[later].given].display());
        fail!(
            Training,
            "{earlier} and {later} are the same recording, at least in part, so the model would be tested on what it learnt; give it once."
        );
    }
    Ok(())
}
