//! The models that a visit can choose from, and their reports.

use crate::clinic::visit::Visit;
use crate::engine::Settings;
use crate::error::{Error, Result};
use crate::model::card::Card;
use crate::model::card::grade::Grade;
use crate::model::control::Control;
use crate::model::policy::Policy;
use crate::model::{Model, builtin, classes};
use crate::recording::folder;
use crate::training;
use schemars::JsonSchema;
use serde::Serialize;
use std::path::{Path, PathBuf};

/// The names of the models in the config file, wherever they are.
pub const CONFIGURED: &str = "configured";
pub const CONFIGURED_SWITCH: &str = "configured-switch";
const DISCARDED: &str = "It learnt from a visit that was discarded, and so perhaps from someone else.";

#[derive(Clone, Serialize, JsonSchema)]
pub struct ModelInfo {
    /// "configured", "configured-switch", "builtin:" and a name, or a file in the models folder.
    pub name: String,
    /// What to call it on a screen.
    title: String,
    pub control: Control,
    pub grade: Grade,
    /// The evidence at which a command or a press starts.
    threshold: f64,
    /// Unix time of its training; null for an embedded model.
    modified: Option<u64>,
    pub pipeline: String,
    pub channels: Vec<String>,
    rate: f64,
    pub classes: Vec<String>,
    pub card: Card,
    #[serde(skip)]
    pub policy: Policy,
}

impl ModelInfo {
    /// The card's, with those about its classes worked out again for the commands that `settings` map.
    pub fn warnings(&self, settings: &Settings) -> Vec<String> {
        let steered = if self.control == Control::Steer { &self.classes[..] } else { &[] };
        let unmapped = classes::warnings(steered, |_| false);
        let others = self.card.warnings.iter().filter(|text| !unmapped.contains(text)).cloned();
        classes::warnings(steered, |class| settings.commands.contains_key(class)).into_iter().chain(others).collect()
    }

    pub fn describe(&self) -> String {
        let Self { pipeline, channels, rate, classes, card, .. } = self;
        format!(
            "The {pipeline} model tells {} apart on {} channels at {rate} Hz. {}",
            classes.join(", "),
            channels.len(),
            card.verdict
        )
    }
}

/// A control's name, to open a sentence.
pub fn control_name(control: Control) -> &'static str {
    match control {
        Control::Steer => "Steering",
        Control::Switch => "Imagery switch",
        Control::Face => "Face switch",
    }
}

pub struct Loaded {
    pub model: Model,
    pub info: ModelInfo,
    /// The whole file, for the recording.
    pub text: String,
}

impl Loaded {
    pub fn named(visit: &Visit, name: &str) -> Result<Self> {
        let path = match others(visit).into_iter().find(|(other, _)| other == name) {
            Some((_, path)) => path,
            None => folder::find(&visit.models, name, folder::MODELS)?,
        };
        let bytes = Model::read_bytes(&path)?;
        let model = Model::from_bytes(&bytes, &path.display().to_string())?;
        let mut card = model.card.clone();
        card.verdict = card.full_verdict();
        visit.profile().inspect(|profile| profile.regrade(&mut card, &visit.pilot));
        if visit.attendee.as_ref().is_some_and(|attendee| attendee.discarded.taught(&card)) {
            card.warnings.insert(0, DISCARDED.into());
        }
        card.warnings
            .iter_mut()
            .chain([&mut card.verdict, &mut card.summary])
            .for_each(|text| *text = before_flags(text));
        let modified = folder::FileInfo::of(&path).map(|file| file.made_at());
        let info = ModelInfo {
            name: name.into(),
            title: title(&card, &path, modified),
            control: model.control(),
            grade: card.grade,
            threshold: model.policy.enter,
            modified,
            pipeline: model.pipeline_name.clone(),
            channels: model.channels().to_vec(),
            rate: model.rate(),
            classes: model.classes.clone(),
            card,
            policy: model.policy.clone(),
        };
        Ok(Self { model, info, text: String::from_utf8_lossy(&bytes).trim().into() })
    }
}

/// Cards and reports are stored as text. Advice for the command line comes last in it, and is left off here.
fn before_flags(text: &str) -> String {
    let flag = text.match_indices(" --").find(|(at, _)| text[at + 3..].starts_with(char::is_lowercase));
    let end = flag.and_then(|(at, _)| [". ", "; ", ", or "].iter().filter_map(|stop| text[..at].rfind(stop)).max());
    end.map_or(text.into(), |end| format!("{}.", &text[..end]))
}

fn title(card: &Card, path: &Path, made_at: Option<u64>) -> String {
    let control = control_name(card.control);
    let Some(made_at) = made_at else {
        let number = builtin::names().position(|name| builtin::name_in(path) == Some(name)).unwrap_or(0) + 1;
        let whose = if card.simulated { "the simulated person" } else { "other people" };
        return format!("{control}, built-in example {number}, trained on {whose}");
    };
    let label = folder::label_of(&folder::name_of(path)).map_or(String::new(), |label| format!(" ({label})"));
    format!("{control}, {}{label}", folder::local(made_at).strftime("%-d %b %Y %H:%M"))
}

/// The models from outside the folder: the config's, then the embedded ones. A person is offered only their own.
fn others(visit: &Visit) -> Vec<(String, PathBuf)> {
    let configured = visit.configured.iter().flat_map(|model| {
        let switch = model.switch.clone().map(|path| (CONFIGURED_SWITCH.into(), path));
        [(CONFIGURED.into(), model.path.clone())].into_iter().chain(switch)
    });
    let embedded = builtin::names().map(|name| format!("{}{name}", builtin::PREFIX));
    configured.chain(embedded.map(|name| (name.clone(), name.into()))).filter(|_| visit.attendee.is_none()).collect()
}

#[derive(Serialize, JsonSchema)]
pub struct Listed {
    name: String,
    /// Null if it cannot be read.
    model: Option<ModelInfo>,
    /// Why it cannot be read.
    error: Option<String>,
    has_report: bool,
}

/// The folder's models, newest first, then the others.
pub fn list(visit: &Visit) -> Result<Vec<Listed>> {
    let trained = folder::list(&visit.models, folder::MODELS)?.into_iter().map(|file| file.name);
    let listed = |name: String| {
        let info = Loaded::named(visit, &name).map(|loaded| loaded.info);
        Listed {
            error: info.as_ref().err().map(Error::for_console),
            model: info.ok(),
            has_report: report_path(visit, &name).is_ok(),
            name,
        }
    };
    Ok(trained.chain(others(visit).into_iter().map(|(name, _)| name)).map(listed).collect())
}

pub fn report(visit: &Visit, name: &str) -> Result<String> {
    let path = report_path(visit, name)?;
    let page = std::fs::read_to_string(&path).map_err(Error::io("read", &path))?;
    let (head, body) = page.split_at(page.find("<main").unwrap_or(page.len()));
    let plain =
        |piece: &str| piece.split_once('>').map_or(piece.into(), |(tag, text)| format!("{tag}>{}", before_flags(text)));
    // A report is written once, and the rules for grading may have changed since.
    let card = Loaded::named(visit, name).ok().map(|loaded| loaded.info.card).filter(Card::has_fallen);
    let notice = card.map_or(String::new(), |card| training::report::notice(&card.summary));
    Ok(head.to_owned() + &notice + &body.split('<').map(plain).collect::<Vec<_>>().join("<"))
}

/// `anna.model` has its report in `anna.model.html`.
fn report_path(visit: &Visit, name: &str) -> Result<PathBuf> {
    folder::find(&visit.models, name, folder::MODELS)?;
    folder::find(&visit.models, &format!("{name}.html"), &["html"])
}
