//! The models in use, and switching between them.

pub mod shelf;

use super::visit::{Journal, Turn, Visit};
use crate::error::Result;
use crate::live::Live;
use crate::live::decider::Order;
use crate::live::pause::Clearance;
use crate::live::recorder::Entry;
use crate::model::Model;
use crate::model::card::Card;
use crate::model::control::Control;
use crate::os::threads::lock;
use crate::os::threads::off_thread;
use crate::people::person::Kept;
use shelf::{Loaded, ModelInfo};
use std::sync::{Arc, Mutex};

#[derive(Clone, Default)]
pub struct InUse {
    pub model: Option<ModelInfo>,
    /// A second model, whose presses go into the same decisions.
    pub switch: Option<ModelInfo>,
    /// The name of the model before `model`.
    pub previous: Option<String>,
    /// Why the person's kept models are not in use.
    pub trouble: Option<String>,
}

impl InUse {
    pub fn both(&self) -> impl Iterator<Item = &ModelInfo> {
        self.model.iter().chain(&self.switch)
    }

    pub fn cards(&self) -> Vec<&Card> {
        self.both().map(|model| &model.card).collect()
    }
}

/// A model and a switch model, taken apart for the engine, the status and the recording. The default is no model.
pub struct Pair {
    pub for_engine: [Option<Model>; 2],
    pub in_use: InUse,
    pub notes: Vec<String>,
}

impl Default for Pair {
    fn default() -> Self {
        Self { for_engine: [None, None], in_use: InUse::default(), notes: vec![note("model", None)] }
    }
}

impl Pair {
    /// A switch model that is named alone becomes the model.
    pub fn load(visit: &Visit, model: Option<&str>, switch: Option<&str>) -> Result<Self> {
        let mut loaded = model.into_iter().chain(switch).map(|name| Loaded::named(visit, name));
        let (model, switch) = (loaded.next().transpose()?, loaded.next().transpose()?);
        let switch_note = switch.as_ref().map(|switch| note("switch_model", Some(switch)));
        let notes = [note("model", model.as_ref())].into_iter().chain(switch_note).collect();
        let [(first, model), (second, switch)] =
            [model, switch].map(|loaded| loaded.map(|loaded| (loaded.model, loaded.info)).unzip());
        Ok(Self { for_engine: [first, second], in_use: InUse { model, switch, ..InUse::default() }, notes })
    }
}

fn note(kind: &str, loaded: Option<&Loaded>) -> String {
    let name = serde_json::json!(loaded.map(|loaded| &loaded.info.name));
    format!("{{\"type\":\"{kind}\",\"name\":{name},\"file\":{}}}", loaded.map_or("null", |loaded| &loaded.text))
}

/// A restart goes back to the config's models. A person's are kept in their folder.
#[derive(Clone)]
pub struct Models {
    in_use: Arc<Mutex<InUse>>,
    journal: Journal,
    live: Live,
}

impl Models {
    pub fn new(live: Live, journal: Journal, in_use: InUse) -> Self {
        live.drive.set_models(&in_use.cards());
        Self { in_use: Arc::new(Mutex::new(in_use)), journal, live }
    }

    pub fn in_use(&self) -> InUse {
        lock(&self.in_use).clone()
    }

    /// With no word on the switch model, the one in use stays beside any imagery model.
    pub async fn choose(self, name: Option<String>, switch: Option<Option<String>>) -> Result<Option<ModelInfo>> {
        let visit = self.journal.required()?;
        let turn = self.journal.turn().await;
        let present = self.in_use().switch.map(|switch| switch.name);
        let shared = visit.clone();
        let pair = off_thread(move || {
            let stays = |name: &str| Loaded::named(&shared, name).is_ok_and(|new| new.info.control != Control::Face);
            let switch = switch.unwrap_or_else(|| present.filter(|_| name.as_deref().is_some_and(stays)));
            Pair::load(&shared, name.as_deref(), switch.as_deref())
        });
        self.adopt(&turn, &visit, pair.await?).await?;
        Ok(self.in_use().model)
    }

    /// Puts a visit's models to use, and keeps them for its person. If they do not fit the signal, those in use go
    /// on undisturbed.
    pub async fn adopt(&self, turn: &Turn<'_>, visit: &Arc<Visit>, pair: Pair) -> Result<()> {
        let kept = keep(pair.in_use.both());
        self.install(turn, visit, pair).await?;
        let visit = visit.clone();
        off_thread(move || {
            visit.attendee.iter().try_for_each(|person| person.change_profile(|profile| profile.kept = kept.clone()))
        })
        .await
    }

    /// Loads the models that are kept for the person. If that fails there are none, and an alarm says why.
    pub async fn restore(&self, turn: &Turn<'_>, visit: &Arc<Visit>) {
        let Some(kept) = visit.attendee.as_ref().and_then(|attendee| attendee.profile().kept) else { return };
        let shared = visit.clone();
        let pair = off_thread(move || Pair::load(&shared, Some(&kept.model), kept.switch.as_deref()));
        if let Err(error) = async { self.install(turn, visit, pair.await?).await }.await {
            lock(&self.in_use).trouble = Some(format!("This person's model is not in use. {}", error.for_console()));
        }
    }

    /// Opens the models in use again, since their grades depend on the person's pace.
    pub async fn regrade(&self, turn: &Turn<'_>, visit: &Arc<Visit>) -> Result<()> {
        let InUse { model: Some(model), switch, .. } = self.in_use() else { return Ok(()) };
        let shared = visit.clone();
        let pair =
            off_thread(move || Pair::load(&shared, Some(&model.name), switch.as_ref().map(|switch| &*switch.name)));
        self.install(turn, visit, pair.await?).await
    }

    /// Leaves no trace of whose models were in use.
    pub async fn unload(&self, _turn: &Turn<'_>) -> Result<()> {
        self.swap(Pair::default()).await?;
        lock(&self.in_use).previous = None;
        self.live.holds.set_clearance(Clearance::Cleared);
        Ok(())
    }

    /// Works out afresh what the models in use may do.
    pub fn reassess(&self, visit: &Visit) {
        self.live.holds.set_clearance(clearance(visit, &self.in_use()));
    }

    /// Puts them to use for this visit alone.
    pub async fn install(&self, _turn: &Turn<'_>, visit: &Visit, pair: Pair) -> Result<()> {
        visit.require_under_way()?;
        // Held first, so that a model that is due for its check never makes a decision.
        self.live.holds.set_clearance(self.live.holds.clearance().min(clearance(visit, &pair.in_use)));
        let outcome = self.swap(pair).await;
        self.reassess(visit);
        outcome
    }

    async fn swap(&self, Pair { for_engine, in_use: new, notes }: Pair) -> Result<()> {
        self.live.engine.order(Order::Switch(Box::new(for_engine))).await?;
        self.live.drive.set_models(&new.cards());
        self.live.recorder.send(Entry::Models(notes));
        let name = |in_use: &InUse| in_use.model.as_ref().map(|model| model.name.clone());
        tracing::info!("The model is now {}.", name(&new).unwrap_or("none".into()));
        let old = &mut *lock(&self.in_use);
        let previous = if name(old) == name(&new) { old.previous.take() } else { name(old) };
        *old = InUse { previous, ..new };
        self.live.changes.announce();
        Ok(())
    }
}

/// What a person's folder says of a model, and of the switch model that follows it.
pub fn keep<'a>(mut models: impl Iterator<Item = &'a ModelInfo>) -> Option<Kept> {
    let (model, switch) = (models.next()?, models.next().map(|switch| switch.name.clone()));
    Some(Kept { model: model.name.clone(), switch, control: model.control, grade: model.grade, grade_is_earned: true })
}

fn clearance(visit: &Visit, in_use: &InUse) -> Clearance {
    in_use.both().map(|model| visit.clearance(&model.card)).min().unwrap_or(Clearance::Cleared)
}
