//! Starts and ends a session.

use super::session::Session;
use super::setup::Daemon;
use super::supervisor;
use crate::engine::{Command, Decision, State};
use crate::error::{Error, Result};
use crate::live::Live;
use crate::live::decider::{Decider, Drill};
use crate::live::input::acquisition::Acquisition;
use crate::live::input::{Feed, OnFailure};
use crate::live::output::Outputs;
use crate::live::output::outlets::Outlets;
use crate::live::recorder::{self, Recorder};
use crate::os::{clock, service, signals, threads};
use crate::source::lsl::network;
use ringbuf::HeapRb;
use ringbuf::traits::Split;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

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
    /// Is given the console's address once that can be opened.
    pub on_ready: Option<fn(&str)>,
}

impl Daemon {
    /// Runs until a signal or a failure.
    pub fn run(self, launch: Launch) -> Result<()> {
        network::configure(self.parts.config.lsl.scope, &self.parts.config.lsl.peers)?;
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().max_blocking_threads(8).build();
        let runtime = runtime.map_err(system_error)?;
        let outcome = runtime.block_on(self.serve(launch));
        runtime.shutdown_background();
        outcome
    }

    async fn serve(self, launch: Launch) -> Result<()> {
        let Self { parts, engine, model_notes, server } = self;
        let asked_to_end = signals::catch().map_err(system_error)?;
        let (listener, address) = server.bind()?;
        let (outlets, outlet_thread) = Outlets::start(&parts.config, address)?;
        let (recorder, recorder_thread) = Recorder::start(&parts.config, model_notes)?;
        let session = Arc::new(parts.assemble(Outputs::new(outlets, recorder), address));
        let live @ Live { config, shutdown, outputs, recorder, .. } = &session.live;
        let (producer, consumer) = HeapRb::<Feed>::new(RING).split();
        launch.observer.map(|observer| observe(&session, observer)).transpose()?;
        let pilot = tokio::spawn(session.live.drive.clone().run(outputs.publisher.subscribe()));
        launch.show_course_after_s.inspect(|&after_s| session.live.drive.start_showing(after_s));
        let on_failure = if config.is_clinic { OnFailure::Wait } else { OnFailure::End };
        Decider::new(engine, live.clone(), consumer).start(launch.drill, on_failure)?;
        let source_thread = Acquisition::new(live.clone(), producer).start(on_failure)?;
        if let Some(recording) = config.recording.as_ref().filter(|recording| recording.lsl_markers) {
            recorder::markers::start(recording.lsl_cues.clone(), recorder.clone(), shutdown.clone())?;
        }

        tracing::info!("The console is at {}", server.url(address));
        launch.on_ready.inspect(|on_ready| on_ready(&server.url(address)));
        session.admission.clone().map(|admission| tokio::spawn(admission.watch_the_visit()));
        let clients = server.clients();
        tokio::spawn(server.serve(listener, session.clone()));
        service::say_ready();
        let failure = tokio::select! {
            biased;
            failure = shutdown.ended() => failure,
            failure = supervisor::watch(&session) => Some(failure),
            () = asked_to_end => None,
        };

        shutdown.end(None);
        session.live.engine.wake();
        say_stopped(&session, failure.as_ref().map_or("The session was ended.".into(), Error::for_console));
        service::say_stopping();
        session.clinic.calibration.cut_short();
        let threads: Vec<JoinHandle<()>> = outlet_thread.into_iter().chain([source_thread]).collect();
        let all_told = || pilot.is_finished() && clients.count() == 0 && threads.iter().all(JoinHandle::is_finished);
        wait_until(OUTPUT_PATIENCE, all_told).await;
        session.live.recorder.send(recorder::Entry::Finish);
        wait_until(RECORDER_PATIENCE, || recorder_thread.as_ref().is_none_or(JoinHandle::is_finished)).await;
        let unsaved = session.live.recorder.loss().map(Error::Output);
        failure.or(unsaved).map_or(Ok(()), Err)
    }
}

fn system_error(error: std::io::Error) -> Error {
    Error::Output(format!("Cannot start the session ({error}); check the limits on open files and memory."))
}

/// Sent from here rather than by the engine, which may be what failed.
fn say_stopped(session: &Session, reason: String) {
    let latest = session.live.outputs.publisher.latest();
    let (t, valid_ms) = latest.map_or((0.0, 0), |message| (message.decision.t, message.decision.valid_ms));
    let decision = Decision { latency_us: Some(0), ..Decision::resting(0, t, State::Stopped, Some(reason), valid_ms) };
    session.live.outputs.publish(decision, clock::now());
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
    let mut decisions = session.live.outputs.publisher.subscribe();
    tokio::spawn(async move {
        while let Some(message) = decisions.next().await {
            let _ = queue.try_send((message, session.live.headset.mind().map(|mind| mind.intent())));
        }
    });
    threads::spawn("observer", move || seen.iter().for_each(|(message, intent)| observer(&message.decision, intent)))
        .map(drop)
}
