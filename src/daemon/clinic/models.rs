//! The models that a session can use, and switching between them.

use super::folder;
use crate::daemon::config::Config;
use crate::daemon::live::decider::Order;
use crate::daemon::lock;
use crate::daemon::recorder::Entry;
use crate::daemon::session::{Session, off_thread};
use crate::error::{Error, Result};
use crate::model::card::Card;
use crate::model::{Model, builtin};
use schemars::JsonSchema;
use serde::Serialize;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

/// The name of the model in the config file, wherever it is.
const CONFIGURED: &str = "configured";

#[derive(Clone, Serialize, JsonSchema)]
pub struct ModelInfo {
    /// "configured", "builtin:" and a name, or a file in the models folder.
    name: String,
    pipeline: String,
    channels: Vec<String>,
    rate: f64,
    classes: Vec<String>,
    card: Card,
}

impl ModelInfo {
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

pub struct Loaded {
    model: Model,
    info: ModelInfo,
    /// The whole file as a note for the recording.
    note: Arc<str>,
}

impl Loaded {
    pub fn configured(path: &Path) -> Result<Self> {
        Self::read(CONFIGURED, path)
    }

    fn named(config: &Config, name: &str) -> Result<Self> {
        match &config.model {
            Some(model) if name == CONFIGURED => Self::configured(&model.path),
            _ if builtin_names().any(|builtin| builtin == name) => Self::read(name, Path::new(name)),
            _ => Self::read(name, &folder::find(&config.session.models_dir, name, folder::MODELS)?),
        }
    }

    fn read(name: &str, path: &Path) -> Result<Self> {
        let bytes = Model::read_bytes(path)?;
        let model = Model::from_bytes(&bytes, &path.display().to_string())?;
        let info = ModelInfo {
            name: name.into(),
            pipeline: model.pipeline_name.clone(),
            channels: model.channels().to_vec(),
            rate: model.rate(),
            classes: model.classes.clone(),
            card: model.card.clone(),
        };
        Ok(Self { model, info, note: note(Some(name), String::from_utf8_lossy(&bytes).trim()) })
    }
}

fn note(name: Option<&str>, file: &str) -> Arc<str> {
    format!("{{\"type\":\"model\",\"name\":{},\"file\":{file}}}", serde_json::json!(name)).into()
}

fn builtin_names() -> impl Iterator<Item = String> {
    builtin::names().map(|name| format!("{}{name}", builtin::PREFIX))
}

/// Which model is in use. A restart goes back to the config's.
pub struct Selection {
    current_and_previous: Mutex<(Option<ModelInfo>, Option<String>)>,
    turn: tokio::sync::Mutex<()>,
}

/// A model, or none, taken apart for the engine, the status and the recording.
pub fn unpack(loaded: Option<Loaded>) -> (Option<Model>, Option<ModelInfo>, Arc<str>) {
    loaded
        .map_or_else(|| (None, None, note(None, "null")), |loaded| (Some(loaded.model), Some(loaded.info), loaded.note))
}

impl Selection {
    pub fn new(info: Option<ModelInfo>) -> Self {
        Self { current_and_previous: Mutex::new((info, None)), turn: tokio::sync::Mutex::default() }
    }

    pub fn current_and_previous(&self) -> (Option<ModelInfo>, Option<String>) {
        lock(&self.current_and_previous).clone()
    }
}

/// If the model is damaged or does not fit the signal, the one in use goes on undisturbed.
pub async fn switch(session: Arc<Session>, name: Option<String>) -> Result<Option<ModelInfo>> {
    let _turn = session.models.turn.lock().await;
    let shared = session.clone();
    let (model, info, note) =
        unpack(off_thread(move || name.map(|name| Loaded::named(&shared.config, &name)).transpose()).await?);
    session.engine.order(Order::Switch(model.map(Box::new))).await?;
    session.record(Entry::Model(note));
    tracing::info!("The model is now {}.", info.as_ref().map_or("none", |info| &info.name));
    let (current, previous) = &mut *lock(&session.models.current_and_previous);
    let replaced = std::mem::replace(current, info.clone()).map(|old| old.name);
    if replaced.as_ref() != info.as_ref().map(|new| &new.name) {
        *previous = replaced;
    }
    session.announce_change();
    Ok(info)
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

/// The folder's models, newest first, then the config's, then the embedded ones.
pub fn list(config: &Config) -> Result<Vec<Listed>> {
    let trained = folder::list(&config.session.models_dir, folder::MODELS)?.into_iter().map(|file| file.name);
    let names = trained.chain(config.model.as_ref().map(|_| CONFIGURED.into())).chain(builtin_names());
    let listed = |name: String| {
        let info = Loaded::named(config, &name).map(|loaded| loaded.info);
        Listed {
            error: info.as_ref().err().map(Error::to_string),
            model: info.ok(),
            has_report: report_path(config, &name).is_ok(),
            name,
        }
    };
    Ok(names.map(listed).collect())
}

pub fn report(config: &Config, name: &str) -> Result<String> {
    let path = report_path(config, name)?;
    std::fs::read_to_string(&path).map_err(Error::io("read", &path))
}

/// `anna.model` has its report in `anna.model.html`.
fn report_path(config: &Config, name: &str) -> Result<PathBuf> {
    folder::find(&config.session.models_dir, name, folder::MODELS)?;
    folder::find(&config.session.models_dir, &format!("{name}.html"), &["html"])
}
