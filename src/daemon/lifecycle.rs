//! Checks, starts and ends a session.

use super::changes::Changes;
use super::clinic::calibration::Calibration;
use super::clinic::models::{self, InUse, Loaded, Models};
use super::clinic::trainer::Trainer;
use super::config::Config;
use super::drive::Drive;
use super::ending::Ending;
use super::holds::Holds;
use super::http::Server;
use super::live::Feed;
use super::live::acquisition::Acquisition;
use super::live::decider::{Decider, Drill, EngineHandle};
use super::live::headset::Headset;
use super::live::outlets::Outlets;
use super::live::outputs::Outputs;
use super::recorder::{self, Recorder};
use super::session::Session;
use super::supervisor;
use crate::engine::{Command, Decision, Engine, State};
use crate::error::{Error, Result};
use crate::source::clock;
use crate::source::config::Prepared;
use crate::source::lsl::network;
use ringbuf::HeapRb;
use ringbuf::traits::Split;
use sd_notify::NotifyState;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;
use tokio::signal::unix::{Signal, SignalKind, signal};

/// Chunks: four seconds even of single samples at 256 Hz, and anything older is dropped anyway.
const RING: usize = 1024;
const RECORDER_PATIENCE: Duration = Duration::from_secs(10);
const OUTPUT_PATIENCE: Duration = Duration::from_secs(1);

/// Sees each decision, with what the simulated person is imagining.
pub type Observer = Box<dyn FnMut(&Decision, Option<Command>) + Send>;

#[derive(Default)]
pub struct Launch {
    pub drill: Option<Drill>,
    /// Runs on a thread of its own, and misses decisions if it is slow.
    pub observer: Option<Observer>,
    /// After this many seconds the simulated person drives the practice course, until someone takes over.
    pub show_course_after_s: Option<f64>,
}

/// A session that has passed every check that needs nothing started.
pub struct Daemon {
    config: Config,
    source: Prepared,
    engine: Engine,
    models: InUse,
    model_note: Arc<str>,
    server: Server,
}

impl Daemon {
    pub fn prepare(config: Config) -> Result<Self> {
        let source = config.source.prepare()?;
        let loaded = config.model.as_ref().map(|model| Loaded::configured(&model.path)).transpose()?;
        let (model, info, model_note) = models::unpack(loaded);
        let mut engine = Engine::new(model, config.engine.clone())?;
        if let Some(stream) = &source.stream {
            engine.open(stream, clock::now())?;
        }
        Ok(Self {
            server: Server::prepare(&config.server)?,
            config,
            source,
            engine,
            models: InUse { model: info, ..InUse::default() },
            model_note,
        })
    }

    /// What `check` tells the user.
    pub fn describe(&self) -> Vec<String> {
        let model = &self.models.model;
        let recording =
            self.config.recording.as_ref().map(|recording| format!("Recordings go to {}.", recording.dir.display()));
        let mut lines = vec![
            model.as_ref().map_or("There is no model, so the command is always rest.".into(), |model| model.describe()),
            recording.unwrap_or("Nothing is recorded.".into()),
            format!("The console will be at {}", self.server.url(self.config.server.listen)),
        ];
        if model.is_some() && self.source.stream.is_none() {
            lines.push("The source's channels are checked against the model when it connects.".into());
        }
        lines
    }

    /// Runs until a signal or a failure.
    pub fn run(self, launch: Launch) -> Result<()> {
        network::configure(self.config.lsl.scope, &self.config.lsl.peers)?;
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().max_blocking_threads(8).build();
        let runtime = runtime.map_err(system_error)?;
        let outcome = runtime.block_on(self.serve(launch));
        runtime.shutdown_background();
        outcome
    }

    async fn serve(self, launch: Launch) -> Result<()> {
        let Self { config, source, engine, models, model_note, server } = self;
        let [mut terminate, mut interrupt, mut hang_up] = catch_signals().map_err(system_error)?;
        let (listener, address) = server.bind()?;
        let (outlets, outlet_thread) = Outlets::start(&config, address)?;
        let (recorder, recorder_thread) = Recorder::start(&config, model_note)?;
        let session = assemble(config, Headset::new(source.mind), Outputs::new(outlets, recorder), models);
        let Session { config, ending, headset, engine: handle, outputs, recorder, .. } = &*session;
        let (producer, consumer) = HeapRb::<Feed>::new(RING).split();
        launch.observer.map(|observer| observe(&session, observer)).transpose()?;
        tokio::spawn(session.drive.clone().run(outputs.publisher.subscribe()));
        launch.show_course_after_s.inspect(|&after_s| session.drive.start_showing(after_s));
        Decider::new(engine, handle.clone(), outputs.clone(), ending.clone(), consumer).start(launch.drill)?;
        let acquisition = Acquisition::new(headset.clone(), handle.clone(), outputs.clone(), ending.clone(), producer);
        let source_thread = acquisition.start(source.source)?;
        if config.recording.as_ref().is_some_and(|recording| recording.lsl_markers) {
            recorder::markers::start(recorder.clone(), ending.clone())?;
        }

        tracing::info!("The console is at {}", server.url(address));
        let clients = server.clients();
        tokio::spawn(server.serve(listener, session.clone()));
        supervisor::notify(NotifyState::Ready);
        let failure = tokio::select! {
            biased;
            failure = ending.ended() => failure,
            failure = supervisor::watch(&session) => Some(failure),
            _ = terminate.recv() => None,
            _ = interrupt.recv() => None,
            _ = hang_up.recv() => None,
        };

        ending.end(None);
        session.engine.wake();
        say_stopped(&session, failure.as_ref().map_or("The session was ended.".into(), ToString::to_string));
        supervisor::notify(NotifyState::Stopping);
        session.calibration.cut_short();
        let threads: Vec<JoinHandle<()>> = outlet_thread.into_iter().chain([source_thread]).collect();
        wait_until(OUTPUT_PATIENCE, || clients.count() == 0 && threads.iter().all(JoinHandle::is_finished)).await;
        session.recorder.send(recorder::Entry::Finish);
        wait_until(RECORDER_PATIENCE, || recorder_thread.as_ref().is_none_or(JoinHandle::is_finished)).await;
        let unsaved = session.recorder.loss().map(Error::Output);
        failure.or(unsaved).map_or(Ok(()), Err)
    }
}

/// Gives each part the handles that it needs.
fn assemble(config: Config, headset: Headset, outputs: Arc<Outputs>, in_use: InUse) -> Arc<Session> {
    let (config, recorder) = (Arc::new(config), outputs.recorder.clone());
    let (ending, changes, engine) = (Ending::default(), Changes::default(), EngineHandle::new());
    let holds = Holds::new(&config.latch, engine.clone(), changes.clone());
    let models = Models::new(in_use, config.clone(), engine.clone(), recorder.clone(), changes.clone());
    let calibration =
        Calibration::new(headset.clone(), recorder.clone(), holds.clone(), models.clone(), changes.clone());
    let trainer = Trainer::new(config.clone(), headset.clone(), changes.clone());
    let drive = Drive::new(&config, holds.clone(), models.clone(), headset.clone(), recorder.clone(), changes.clone());
    Arc::new(Session {
        config,
        ending,
        changes,
        headset,
        engine,
        outputs,
        recorder,
        holds,
        models,
        calibration,
        trainer,
        drive,
        listeners: Default::default(),
    })
}

/// The signals that end a session.
fn catch_signals() -> std::io::Result<[Signal; 3]> {
    // Once caught, a file that outgrows its limit is an error for the recorder instead of the end of us all.
    drop(signal(SignalKind::from_raw(rustix::process::Signal::XFSZ.as_raw()))?);
    Ok([signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?, signal(SignalKind::hangup())?])
}

fn system_error(error: std::io::Error) -> Error {
    Error::Output(format!("Cannot start the session ({error}); check the limits on open files and memory."))
}

/// Sent from here rather than by the engine, which may be what failed.
fn say_stopped(session: &Session, reason: String) {
    let latest = session.outputs.publisher.latest();
    let (t, valid_ms) = latest.map_or((0.0, 0), |message| (message.decision.t, message.decision.valid_ms));
    let decision = Decision { latency_us: Some(0), ..Decision::resting(0, t, State::Stopped, Some(reason), valid_ms) };
    session.outputs.publish(decision, clock::now());
}

async fn wait_until(patience: Duration, done: impl Fn() -> bool) {
    let poll = async {
        while !done() {
            tokio::time::sleep(Duration::from_millis(10)).await;
        }
    };
    let _ = tokio::time::timeout(patience, poll).await;
}

fn observe(session: &Arc<Session>, mut observer: Observer) -> Result<()> {
    let (session, (queue, seen)) = (session.clone(), crossbeam_channel::bounded(16));
    let mut decisions = session.outputs.publisher.subscribe();
    tokio::spawn(async move {
        while let Some(message) = decisions.next().await {
            let _ = queue.try_send((message, session.headset.mind().map(|mind| mind.intent())));
        }
    });
    super::spawn("observer", move || seen.iter().for_each(|(message, intent)| observer(&message.decision, intent)))
        .map(drop)
}
