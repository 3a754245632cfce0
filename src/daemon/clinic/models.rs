//! The models that a session can use, and switching between them.

use super::folder;
use crate::daemon::changes::Changes;
use crate::daemon::config::Config;
use crate::daemon::live::decider::{EngineHandle, Order};
use crate::daemon::recorder::{Entry, Recorder};
use crate::daemon::work::off_thread;
use crate::error::{Error, Result};
use crate::model::card::Card;
use crate::model::{Model, builtin};
use crate::sync::lock;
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
    pub card: Card,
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

/// A model, or none, taken apart for the engine, the status and the recording.
pub fn unpack(loaded: Option<Loaded>) -> (Option<Model>, Option<ModelInfo>, Arc<str>) {
    loaded
        .map_or_else(|| (None, None, note(None, "null")), |loaded| (Some(loaded.model), Some(loaded.info), loaded.note))
}

#[derive(Clone, Default)]
pub struct InUse {
    pub model: Option<ModelInfo>,
    /// The name of the model before it.
    pub previous: Option<String>,
    /// Rises at each switch.
    pub switches: u64,
}

/// Which model is in use. A restart goes back to the config's.
#[derive(Clone)]
pub struct Models {
    in_use: Arc<Mutex<InUse>>,
    turn: Arc<tokio::sync::Mutex<()>>,
    config: Arc<Config>,
    engine: EngineHandle,
    recorder: Recorder,
    changes: Changes,
}

impl Models {
    pub fn new(in_use: InUse, config: Arc<Config>, engine: EngineHandle, recorder: Recorder, changes: Changes) -> Self {
        Self { in_use: Arc::new(Mutex::new(in_use)), turn: Arc::default(), config, engine, recorder, changes }
    }

    pub fn in_use(&self) -> InUse {
        lock(&self.in_use).clone()
    }

    pub fn switches(&self) -> u64 {
        lock(&self.in_use).switches
    }

    /// If the model is damaged or does not fit the signal, the one in use goes on undisturbed.
    pub async fn switch(self, name: Option<String>) -> Result<Option<ModelInfo>> {
        let _turn = self.turn.lock().await;
        let config = self.config.clone();
        let (model, info, note) =
            unpack(off_thread(move || name.map(|name| Loaded::named(&config, &name)).transpose()).await?);
        self.engine.order(Order::Switch(model.map(Box::new))).await?;
        self.recorder.send(Entry::Model(note));
        tracing::info!("The model is now {}.", info.as_ref().map_or("none", |info| &info.name));
        let InUse { model, previous, switches } = &mut *lock(&self.in_use);
        let replaced = std::mem::replace(model, info.clone()).map(|old| old.name);
        if replaced.as_ref() != info.as_ref().map(|new| &new.name) {
            *previous = replaced;
        }
        *switches += 1;
        self.changes.announce();
        Ok(info)
    }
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
