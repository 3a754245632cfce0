//! Checks all of a session that needs nothing started, and gives each of its parts its handles.

use super::http::Server;
use super::session::Session;
use crate::clinic::Clinic;
use crate::clinic::admission::Admission;
use crate::clinic::chair::Chair;
use crate::clinic::models::shelf::{CONFIGURED, CONFIGURED_SWITCH};
use crate::clinic::models::{InUse, Pair};
use crate::clinic::sources::{self, SourceChoice};
use crate::clinic::visit::{Journal, Visit};
use crate::config::Config;
use crate::engine::Engine;
use crate::error::Result;
use crate::live::Live;
use crate::live::output::Outputs;
use crate::os::clock;
use crate::people::People;
use crate::people::installed::Installed;
use crate::pilot::Controls;
use crate::source::config::{Prepared, SourceConfig};
use std::net::SocketAddr;
use std::path::Path;
use std::sync::Arc;

/// A session that has passed every check that needs nothing started.
pub struct Daemon {
    pub(super) parts: Parts,
    pub(super) engine: Engine,
    pub(super) model_notes: Vec<String>,
    pub(super) server: Server,
}

pub(super) struct Parts {
    pub config: Config,
    source: Option<Prepared>,
    in_use: InUse,
    /// The one visit of a session without people.
    visit: Visit,
    /// The people, and the source that was chosen last.
    clinic: Option<(People, Option<SourceChoice>)>,
}

impl Daemon {
    pub fn prepare(mut config: Config) -> Result<Self> {
        let installed = config.session.person_dir.as_deref().map(Installed::read).transpose()?.flatten();
        if let Some(person) = &installed {
            config.model = Some(person.models()?);
            config.pilot = config.pilot.map(|configured| person.profile.pilot_settings(&configured));
        }
        let visit = Visit::configured(&config, installed);
        let source = config.source.as_ref().map(SourceConfig::prepare).transpose()?;
        let model = config.model.as_ref().map(|_| CONFIGURED);
        let switch = config.model.as_ref().and_then(|model| model.switch.as_ref()).map(|_| CONFIGURED_SWITCH);
        let Pair { for_engine: [model, switch], in_use, notes } = Pair::load(&visit, model, switch)?;
        let mut engine = Engine::with_switch(model, switch, config.engine.clone())?;
        if let Some(stream) = source.as_ref().and_then(|source| source.stream.as_ref()) {
            engine.open(stream, clock::now())?;
        }
        let server = Server::prepare(&config.server)?;
        Ok(Self { parts: Parts { config, source, in_use, visit, clinic: None }, engine, model_notes: notes, server })
    }

    /// The source is the one chosen last. Nobody is chosen, since someone else may be wearing the headset by now.
    pub fn prepare_clinic(mut config: Config, dir: &Path) -> Result<Self> {
        let people = People::open(dir)?;
        let choice = sources::recall(dir).filter(|choice| choice.config().prepare().is_ok());
        config.source = choice.as_ref().map(SourceChoice::config);
        let mut daemon = Self::prepare(config)?;
        daemon.parts.clinic = Some((people, choice));
        Ok(daemon)
    }

    /// What `check` tells the user.
    pub fn describe(&self) -> Vec<String> {
        let Parts { config, source, in_use, visit, .. } = &self.parts;
        let recording =
            config.recording.as_ref().map(|recording| format!("Recordings go to {}.", recording.dir.display()));
        let model = in_use.model.as_ref().map(|model| model.describe());
        let mut lines = Vec::from_iter(visit.profile().map(|profile| format!("The rider is {}.", profile.name)));
        lines.push(model.unwrap_or("There is no model, so the command is always rest.".into()));
        lines.extend(in_use.switch.as_ref().map(|switch| format!("A switch runs beside it. {}", switch.describe())));
        let warnings = in_use.both().flat_map(|model| model.warnings(&config.engine));
        let of_pilot = config.pilot.as_ref().and_then(|pilot| Controls::warning(&in_use.cards(), pilot.choose));
        lines.extend(warnings.chain(of_pilot.map(String::from)).map(|warning| format!("Warning: {warning}")));
        lines.push(recording.unwrap_or("Nothing is recorded.".into()));
        lines.push(format!("The console will be at {}", self.server.url(config.server.listen)));
        if in_use.model.is_some() && source.as_ref().is_some_and(|source| source.stream.is_none()) {
            lines.push("The source's channels are checked against the model when it connects.".into());
        }
        lines
    }
}

impl Parts {
    /// The server listens at `address`.
    pub fn assemble(self, outputs: Arc<Outputs>, address: SocketAddr) -> Session {
        let journal = Journal::new(self.clinic.is_none().then_some(self.visit));
        let live = Live::new(self.config, self.source, outputs);
        let clinic = Clinic::new(&live, journal, self.in_use);
        let chair = self.clinic.as_ref().map(|(people, _)| Chair::open(live.clone(), people.dir().into(), address));
        let admission =
            self.clinic.map(|(people, source)| Admission::new(live.clone(), clinic.clone(), people, source));
        Session { live, clinic, admission, chair, listeners: Default::default(), tablet: Default::default() }
    }
}
