//! Trains one model for a visit, and saves it with its report.

use super::material::{Material, Piece};
use crate::clinic::models::shelf::ModelInfo;
use crate::clinic::visit::Visit;
use crate::error::{Result, fail};
use crate::model::card::Card;
use crate::model::control::Control;
use crate::model::pipelines;
use crate::model::recipe::Recipe;
use crate::os::threads::lock;
use crate::people::results::{Outcome, Score};
use crate::recording::folder;
use crate::training::report::Heading;
use crate::training::{self, Channels, Options, Request};
use std::ops::{ControlFlow, Range};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

pub use pipelines::face::NAME as FACE;

#[derive(Default)]
pub struct Progress {
    done: Mutex<(f64, String)>,
    cancelled: AtomicBool,
}

impl Progress {
    /// The share that is done, and the current step.
    pub fn read(&self) -> (f64, String) {
        Some(lock(&self.done).clone()).filter(|(_, doing)| !doing.is_empty()).unwrap_or((0.0, "Starting".into()))
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::SeqCst);
    }
}

/// What kind of model is wanted.
#[derive(Clone, Default)]
pub struct Lesson {
    pub control: Option<Control>,
    pub pipeline: Option<String>,
    /// Those of a model that is trained again.
    pub channels: Option<Vec<String>>,
    pub false_budget: Option<f64>,
    pub label: String,
}

impl Lesson {
    pub fn like(model: &ModelInfo) -> Self {
        Self {
            control: Some(model.control),
            pipeline: Some(model.pipeline.clone()),
            channels: Some(model.channels.clone()),
            false_budget: Some(model.card.false_budget),
            label: String::new(),
        }
    }
}

pub struct Taught {
    pub name: String,
    pub card: Card,
}

pub struct Job {
    pub visit: Arc<Visit>,
    /// Whether the source is the simulator.
    pub simulated: bool,
    /// Electrodes to leave out.
    pub without: Vec<String>,
    /// The person's settings.
    pub pilot: Option<crate::pilot::Settings>,
    pub progress: Arc<Progress>,
}

impl Job {
    pub fn require_wanted(&self) -> Result<()> {
        if self.progress.cancelled.load(Ordering::SeqCst) {
            fail!(Training, "Training was cancelled.");
        }
        self.visit.require_under_way()
    }

    /// Reports progress from 0 to 1 as `part` of the whole job.
    pub fn meter(&self, part: Range<f64>) -> impl Fn(f64, &str) -> ControlFlow<()> + Sync + '_ {
        move |fraction, doing| {
            *lock(&self.progress.done) = (part.start + fraction * (part.end - part.start), doing.into());
            self.require_wanted().map_or(ControlFlow::Break(()), ControlFlow::Continue)
        }
    }

    pub fn gather(&self, named: Option<Vec<PathBuf>>) -> Result<Material> {
        Material::gather(&self.visit, self.simulated, named)
    }

    pub fn request(&self, lesson: &Lesson, material: &Material) -> Result<Request> {
        let by_face = lesson.control == Some(Control::Face) || lesson.pipeline.as_deref() == Some(FACE);
        let control = lesson.control.or(by_face.then_some(Control::Face)).or_else(|| material.natural_control());
        let pieces = material.suited_to(control)?;
        let usual = if control == Some(Control::Face) { FACE } else { pipelines::DEFAULT };
        let simulated = self.simulated || pieces.iter().any(|piece| piece.simulated == Some(true));
        let pipeline = lesson.pipeline.as_deref().unwrap_or(usual);
        let no_pool = pipeline == pipelines::DEFAULT && self.visit.tasks().is_some_and(|tasks| !tasks.are_hands());
        let mut options = Options {
            control,
            simulated,
            without: self.without.clone(),
            pilot: self.pilot.clone(),
            ..Options::default()
        };
        options.channels = lesson.channels.clone().map_or(options.channels, Channels::Named);
        options.false_budget = lesson.false_budget.unwrap_or(options.false_budget);
        Ok(Request {
            recipe: Recipe { no_pool, ..Recipe::new(pipeline) },
            options,
            ..Request::new(pieces.into_iter().map(|piece: &Piece| piece.path.clone()).collect())
        })
    }

    pub fn teach(&self, lesson: &Lesson, material: &Material, part: Range<f64>) -> Result<Taught> {
        let mut request = self.request(lesson, material)?;
        let path = self.free_path(&request, &lesson.label)?;
        request.heading = Heading {
            person: self.visit.attendee.as_ref().map(|attendee| attendee.profile().name),
            date: Some(jiff::ZonedDateTime::now().date().to_string()),
            model: Some(folder::name_of(&path)),
        };
        let (model, report) = training::train_with_report(&request, &self.meter(part))?;
        self.require_wanted()?;
        crate::os::files::replace(&path.with_added_extension("html"), report.as_bytes())?;
        model.save(&path)?;
        let (name, card) = (folder::name_of(&path), model.card);
        if let Some(attendee) = &self.visit.attendee {
            let score = Score::of_model(&card);
            attendee.note(
                Outcome::Training { model: name.clone(), control: card.control, grade: card.grade, score },
                card.simulated,
            );
            attendee.save();
        }
        Ok(Taught { name, card })
    }

    fn free_path(&self, request: &Request, label: &str) -> Result<PathBuf> {
        let kind = match (&self.visit.attendee, request.options.control.unwrap_or_default()) {
            (None, Control::Steer) => &request.recipe.pipeline,
            (_, Control::Steer) => "steer",
            (_, Control::Switch) => "switch",
            (_, Control::Face) => "face",
        };
        folder::free_place(&self.visit.models, &folder::new_stem(kind, label), "model")
    }
}
