//! Which recordings a model learns from.

use crate::clinic::models::shelf::ModelInfo;
use crate::clinic::visit::Visit;
use crate::error::{Result, fail};
use crate::model::activity::Activity;
use crate::model::control::Control;
use crate::people::results::{self, Outcome, VisitResult};
use crate::people::tasks::Tasks;
use crate::recording::folder::{self, RecordingKind};
use crate::recording::{self, ReadOptions};
use crate::schedule::Cue;
use std::collections::BTreeSet;
use std::path::PathBuf;

/// Unless recordings are named, a model learns from the newest calibrations and the newest checks and feedback
/// trials. Training then takes no longer in the tenth week than in the second.
const CALIBRATIONS: usize = 4;
const SHORT_RUNS: usize = 8;
/// Cues that ask for no imagery.
const IDLE: [Cue; 6] = [Cue::Ready, Cue::Rest, Cue::Break, Cue::PrepareRest, Cue::EyesClosed, Cue::Switch];

/// The paths of the recordings that a request names, or `None` to use the person's own.
pub fn find(visit: &Visit, names: Option<Vec<String>>) -> Result<Option<Vec<PathBuf>>> {
    let Some(dir) = &visit.recordings else {
        fail!(
            Output,
            "There are no recordings to train on; add a [recording] table with a dir to the config, and restart."
        );
    };
    match names.as_ref() {
        None if visit.attendee.is_some() => Ok(None),
        Some(names) if let Some(name) = names.iter().find(|name| visit.has_discarded(name)) => {
            fail!(Output, "{name} is from a visit that was discarded; leave it out, or count that visit again.")
        }
        Some(names) if !names.is_empty() => {
            names.iter().map(|name| folder::find(dir, name, folder::RECORDINGS)).collect::<Result<_>>().map(Some)
        }
        _ => fail!(Config, "No recording is named; choose at least one to train on."),
    }
}

/// Those of a model's recordings that are still in the folder.
pub fn learnt_by(visit: &Visit, model: &ModelInfo) -> Result<Vec<PathBuf>> {
    let dir = visit.recordings.clone().unwrap_or_default();
    let found = model
        .card
        .recordings
        .iter()
        .filter(|origin| !visit.has_discarded(&origin.name))
        .filter_map(|origin| folder::find(&dir, &origin.name, folder::RECORDINGS).ok());
    let found: Vec<PathBuf> = found.collect();
    if found.is_empty() {
        fail!(Training, "The recordings that this model learnt from are not in the person's folder; calibrate afresh.");
    }
    Ok(found)
}

pub struct Piece {
    pub path: PathBuf,
    labels: BTreeSet<String>,
    /// What its cues meant, and whether it came from the simulator, where a result says.
    tasks: Option<Tasks>,
    pub simulated: Option<bool>,
}

impl Piece {
    fn has(&self, cue: Cue) -> bool {
        self.labels.contains(cue.label())
    }

    fn has_imagery(&self) -> bool {
        self.labels
            .iter()
            .any(|label| IDLE.iter().all(|cue| cue.label() != label) && Activity::labelled(label).is_none())
    }
}

pub struct Material {
    pieces: Vec<Piece>,
    /// The person's tasks, if the recordings were chosen for them rather than named.
    tasks: Option<Tasks>,
}

impl Material {
    /// The `named` recordings, or else the person's latest that are simulated, or not, as the session is.
    pub fn gather(visit: &Visit, by_simulator: bool, named: Option<Vec<PathBuf>>) -> Result<Self> {
        let visits = visit.attendee.as_ref().map(|attendee| results::read(&attendee.folder)).transpose()?;
        let results: Vec<VisitResult> =
            visits.into_iter().flat_map(|(visits, _)| visits).flat_map(|visit| visit.results).collect();
        let open = |path: PathBuf| {
            let (name, events) =
                (folder::name_of(&path), recording::open_quietly(&path, &ReadOptions::default())?.events);
            let known = results.iter().find_map(|result| {
                result
                    .outcome
                    .cued()
                    .filter(|cued| cued.recording == name)
                    .map(|cued| (cued.tasks.clone(), result.simulated))
            });
            let (tasks, simulated) = known.unzip();
            let tasks = tasks.or_else(|| visit.attendee.as_ref()?.profile().taken_in_with);
            Ok(Piece { path, labels: events.into_iter().map(|event| event.label).collect(), tasks, simulated })
        };
        if let Some(paths) = named {
            return Ok(Self { pieces: paths.into_iter().map(open).collect::<Result<_>>()?, tasks: None });
        }
        let dir = visit.recordings.clone().unwrap_or_default();
        let mut files = folder::list(&dir, folder::RECORDINGS)?;
        files.retain(|file| !visit.has_discarded(&file.name));
        let has_calibration =
            files.iter().any(|file| file.kind == RecordingKind::Calibration && !failed(file, &results));
        files.retain(|file| match file.kind {
            RecordingKind::Course | RecordingKind::Session => false,
            // Recordings from elsewhere, and calibrations cut short, are used unasked only for want of a whole one.
            RecordingKind::Other => !has_calibration,
            RecordingKind::Calibration => !(has_calibration && failed(file, &results)),
            _ => !failed(file, &results),
        });
        let is_like_now = |piece: &Piece| piece.simulated.is_none_or(|simulated| simulated == by_simulator);
        let pieces = files.into_iter().filter_map(|file| open(dir.join(file.name)).ok()).filter(is_like_now);
        Ok(Self { pieces: pieces.collect(), tasks: visit.tasks() })
    }

    /// With `more`, and without any that this makes too old to learn from.
    pub fn followed_by(mut self, more: Self) -> Self {
        self.pieces.extend(more.pieces);
        Self { pieces: newest(self.pieces, |piece| &piece.path), ..self }
    }

    /// The control that the cues leave no choice about.
    pub fn natural_control(&self) -> Option<Control> {
        match self.suited_to(Some(Control::Switch)) {
            Ok(pieces) => is_one_sided(&pieces).then_some(Control::Switch),
            Err(_) => self.pieces.iter().any(|piece| piece.has(Cue::Switch)).then_some(Control::Face),
        }
    }

    /// Those that hold trials for `control`.
    pub fn suited_to(&self, control: Option<Control>) -> Result<Vec<&Piece>> {
        let learning = control.unwrap_or_default();
        let holds_trials = |piece: &&Piece| match control {
            Some(Control::Face) => piece.has(Cue::Switch),
            // A named file with no trials at all gets training's own, exact complaint.
            None if self.tasks.is_none() => piece.has_imagery() || !piece.has(Cue::Switch),
            _ => piece.has_imagery(),
        };
        let same_tasks = |piece: &&Piece| {
            self.tasks.as_ref().zip(piece.tasks.as_ref()).is_none_or(|(now, then)| now.still_mean(then, learning))
        };
        let mut pieces: Vec<&Piece> = self.pieces.iter().filter(holds_trials).filter(same_tasks).collect();
        if self.tasks.is_some() {
            pieces = newest(pieces, |piece| &piece.path);
        }
        match learning {
            Control::Face if pieces.is_empty() => {
                fail!(Training, "No face gesture has been recorded; add one to the tasks, and calibrate.")
            }
            _ if pieces.is_empty() => {
                fail!(Training, "No trials of the imagined tasks have been recorded; calibrate first.")
            }
            _ if control == Some(Control::Steer) && is_one_sided(&pieces) => {
                fail!(Training, "Steering needs two imagined tasks, and one was recorded; add another, and calibrate.")
            }
            _ => Ok(pieces),
        }
    }
}

/// Whether it is a calibration too short to train on, or a check on a day when the control did not work.
fn failed(file: &folder::FileInfo, results: &[VisitResult]) -> bool {
    results.iter().any(|result| match &result.outcome {
        Outcome::Calibration { cued, usable: false } | Outcome::Check { cued, works: Some(false), .. } => {
            cued.recording == file.name
        }
        _ => false,
    })
}

fn is_one_sided(pieces: &[&Piece]) -> bool {
    let [left, right] = [Cue::Left, Cue::Right].map(|side| pieces.iter().any(|piece| piece.has(side)));
    left != right
}

/// As many of `all` as a model should learn from, oldest first.
fn newest<T>(mut all: Vec<T>, path: impl Fn(&T) -> &PathBuf) -> Vec<T> {
    let info = |item: &T| folder::FileInfo::of(path(item));
    all.sort_by_cached_key(|item| std::cmp::Reverse((info(item).map(|file| file.made_at()), path(item).clone())));
    let mut room = [CALIBRATIONS, SHORT_RUNS];
    all.retain(|item| {
        let is_short =
            info(item).is_some_and(|file| matches!(file.kind, RecordingKind::Check | RecordingKind::Feedback));
        let room = &mut room[usize::from(is_short)];
        room.checked_sub(1).map(|less| *room = less).is_some()
    });
    all.reverse();
    all
}
