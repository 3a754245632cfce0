//! What came of each visit. A visit's file is written when it has its first result.

use super::person::{PersonFolder, Profile};
use super::stored;
use super::tasks::Tasks;
use crate::error::Result;
use crate::model::card::Card;
use crate::model::card::figures::CommandFigures;
use crate::model::card::grade::Grade;
use crate::model::card::riding::Choosing;
use crate::model::control::{Choose, Control};
use crate::pilot::course::Layout;
use crate::pilot::{Mode, Preferences};
use crate::recording::folder;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const FILES: &[&str] = &["json"];

/// How cued attempts went. Those that are neither hits nor wrong gave nothing.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Score {
    pub attempts: usize,
    pub hits: usize,
    pub wrong: usize,
    /// Commands or presses during rest.
    pub false_commands: usize,
    pub rest_s: f64,
    pub false_per_min: Option<f64>,
    /// The median seconds from cue to hit.
    pub delay_s: Option<f64>,
    /// For an imagery switch: how far a task stands from a rest, in standard deviations.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub separation: Option<f64>,
    /// For a new switch: how a ride went that was spliced from the attempts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub choosing: Option<Choosing>,
}

impl Score {
    pub fn of(figures: &CommandFigures) -> Self {
        let &CommandFigures { trials, hit, wrong, delay_s, rest_minutes, false_per_min, separation, .. } = figures;
        let count = |share: f64| (share * trials as f64).round() as usize;
        let false_commands = (false_per_min.unwrap_or(0.0) * rest_minutes).round() as usize;
        let rest_s = 60.0 * rest_minutes;
        let (attempts, hits, wrong) = (trials, count(hit), count(wrong));
        Self { attempts, hits, wrong, false_commands, rest_s, false_per_min, delay_s, separation, choosing: None }
    }

    pub fn of_model(card: &Card) -> Self {
        Self { choosing: card.riding.map(|riding| riding.choosing), ..Self::of(&card.figures.commands) }
    }

    /// As part of a sentence.
    pub fn words(&self) -> String {
        let Self { attempts, hits, wrong, false_commands, rest_s, .. } = self;
        match (self.choosing, self.separation) {
            (Some(choosing), Some(_)) => {
                return format!("In a ride spliced from {attempts} attempts, {}", choosing.words());
            }
            (None, Some(separation)) => {
                return format!(
                    "{attempts} attempts stood out from rest by {separation:.1}, where 0 is chance and 2.5 or more can drive"
                );
            }
            _ => {}
        }
        let wrong = if *wrong > 0 { format!(" and {wrong} went the wrong way") } else { String::new() };
        let commands = if *false_commands == 1 { "command" } else { "commands" };
        format!(
            "{hits} of {attempts} attempts worked{wrong}, with {false_commands} false {commands} in {rest_s:.0} s of rest"
        )
    }
}

/// How a course was driven. Only runs with the same are compared.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Setup {
    pub control: Control,
    pub mode: Mode,
    pub choose: Choose,
    pub preferences: Preferences,
}

/// A run of cued trials.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Cued {
    pub recording: String,
    /// What its cues meant.
    pub tasks: Tasks,
    pub trials_done: usize,
    pub trials: usize,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Outcome {
    Calibration {
        #[serde(flatten)]
        cued: Cued,
        /// Whether it holds enough to train on by itself.
        usable: bool,
    },
    Feedback {
        #[serde(flatten)]
        cued: Cued,
        model: String,
        control: Control,
        /// The highest that was used.
        sensitivity: f64,
        score: Score,
    },
    /// The score is on the day's trials, by a model that had not learnt from them.
    Check {
        #[serde(flatten)]
        cued: Cued,
        model: String,
        control: Control,
        score: Option<Score>,
        works: Option<bool>,
    },
    /// A new model, on trials held out from it.
    Training { model: String, control: Control, grade: Grade, score: Score },
    Course {
        layout: Layout,
        seconds: f64,
        finished: bool,
        collisions: u32,
        unwanted_moves: u32,
        model: Option<String>,
        /// Absent from results of earlier releases.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        setup: Option<Setup>,
    },
}

impl Outcome {
    pub fn cued(&self) -> Option<&Cued> {
        match self {
            Self::Calibration { cued, .. } | Self::Feedback { cued, .. } | Self::Check { cued, .. } => Some(cued),
            Self::Training { .. } | Self::Course { .. } => None,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct VisitResult {
    /// Unix time.
    pub time: u64,
    /// Whether the signal came from the simulator.
    pub simulated: bool,
    #[serde(flatten)]
    pub outcome: Outcome,
}

/// A visit lasts from choosing a person until another is chosen, or intentd ends.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct VisitRecord {
    /// Its file's name, without `.json`.
    pub id: String,
    /// Unix time.
    pub started: u64,
    pub results: Vec<VisitResult>,
    /// The person as the visit found them, less their name, for discarding it. The API leaves this out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schemars(skip)]
    pub before: Option<Profile>,
}

impl VisitRecord {
    pub fn begin(person: &PersonFolder, profile: &Profile) -> Self {
        let stem = folder::new_stem("visit", "");
        let path = folder::free_place(&person.results(), &stem, "json").ok();
        let id = path.and_then(|path| Some(path.file_stem()?.to_str()?.to_owned())).unwrap_or(stem);
        let before = Some(Profile { name: String::new(), ..profile.clone() });
        Self { id, before, started: crate::os::clock::unix() as u64, results: Vec::new() }
    }

    pub fn save(&self, person: &PersonFolder) -> Result<()> {
        stored::write(&person.results().join(&self.id).with_added_extension("json"), self)
    }
}

/// When each visit that counts began, from the files' names alone.
pub fn times(person: &PersonFolder, profile: &Profile) -> Result<Vec<u64>> {
    let counts = |file: &&folder::FileInfo| !profile.discarded.contains(file.name.trim_end_matches(".json"));
    Ok(folder::list(&person.results(), FILES)?.iter().filter(counts).map(folder::FileInfo::made_at).collect())
}

/// The visits, oldest first, and a sentence for each that cannot be read.
pub fn read(person: &PersonFolder) -> Result<(Vec<VisitRecord>, Vec<String>)> {
    let (mut visits, mut problems) = (Vec::<VisitRecord>::new(), Vec::new());
    for file in folder::list(&person.results(), FILES)? {
        match stored::read(&person.results().join(file.name)) {
            Ok(visit) => visits.push(visit),
            Err(error) => problems.push(error.to_string()),
        }
    }
    visits.sort_by(|a, b| (a.started, &a.id).cmp(&(b.started, &b.id)));
    Ok((visits, problems))
}
