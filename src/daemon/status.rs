//! A snapshot of the whole session: `/v1/status`.

use super::pairing::TabletState;
use super::session::Session;
use crate::clinic::admission::{Admission, ClinicStatus};
use crate::clinic::calibration::status::CalibrationStatus;
use crate::clinic::chair::status::ChairStatus;
use crate::clinic::models::InUse;
use crate::clinic::models::shelf::ModelInfo;
use crate::clinic::training::TrainingStatus;
use crate::engine::{Command, State};
use crate::live::drive::listeners::Audience;
use crate::live::drive::{CourseStatus, PilotStatus};
use crate::live::input::electrodes::SignalStatus;
use crate::people::person::Person;
use schemars::JsonSchema;
use serde::Serialize;

#[derive(Serialize, JsonSchema)]
pub struct Status {
    /// Always "status".
    r#type: &'static str,
    /// intentd's version.
    version: &'static str,
    /// As in the latest decision.
    pub state: State,
    /// As in the latest decision.
    pub reason: Option<String>,
    /// Whether the state is poor_signal although the electrodes are sound: the signal is unlike the model's training data.
    unfamiliar: bool,
    /// Whether the stop is latched.
    stopped: bool,
    /// Whether that is only part of the work, such as after a calibration.
    stop_is_routine: bool,
    /// The Unix time of a call for help that nobody has answered.
    help: Option<u64>,
    /// The rider's own screen.
    tablet: TabletState,
    /// What needs a person's attention, as sentences.
    pub alarms: Vec<String>,
    /// Rises when people, recordings, models or results change.
    changes: u64,
    /// The source, once it has been found.
    signal: Option<SignalStatus>,
    /// Samples that never arrived, since the session began.
    lost_samples: u64,
    /// The model in use.
    model: Option<ModelInfo>,
    /// A second model, whose presses go into the same decisions.
    switch_model: Option<ModelInfo>,
    /// The name of the model that was in use before it.
    previous_model: Option<String>,
    /// Null unless the session has people.
    clinic: Option<ClinicStatus>,
    /// Who wears the headset: the clinic's person, or the one installed on a chair's computer.
    rider: Option<Person>,
    /// The file being written.
    recording: Option<String>,
    /// The calibration that is running, or ran last.
    calibration: Option<CalibrationStatus>,
    /// The training that is running, or ran last.
    training: Option<TrainingStatus>,
    /// Clients of /v1/decisions.
    subscribers: i64,
    /// Who would hear a command or a move.
    listeners: Audience,
    /// Whether a bridge has a chair or a robot at its far end.
    chair: ChairStatus,
    /// Null without a [pilot] table.
    pilot: Option<PilotStatus>,
    /// The practice course that is running, or ran last.
    course: Option<CourseStatus>,
    /// What the simulated person is imagining; null with any other source.
    simulated_intent: Option<Command>,
}

impl Status {
    pub fn of(session: &Session) -> Self {
        let latest = session.live.outputs.publisher.latest();
        let InUse { model, switch: switch_model, previous: previous_model, .. } = session.clinic.models.in_use();
        let signal = session.live.headset.signal();
        let state = latest.as_ref().map_or(State::NoSignal, |message| message.decision.state);
        Self {
            r#type: "status",
            version: env!("CARGO_PKG_VERSION"),
            state,
            unfamiliar: latest.as_ref().is_some_and(|message| message.decision.unfamiliar),
            reason: latest.and_then(|message| message.decision.reason.clone()),
            stopped: session.live.holds.is_stopped(),
            stop_is_routine: session.live.holds.is_routinely_stopped(),
            help: session.live.drive.help_called(),
            tablet: session.tablet.state(),
            alarms: session.alarms(),
            changes: session.live.changes.stored(),
            signal,
            lost_samples: session.live.outputs.metrics.lost_samples.get(),
            model,
            switch_model,
            previous_model,
            clinic: session.admission.as_ref().map(Admission::status),
            rider: session.clinic.journal.current().and_then(|visit| visit.describe_rider()),
            recording: session.live.recorder.file_name(),
            calibration: session.clinic.calibration.status(),
            training: session.clinic.trainer.status(),
            subscribers: session.live.outputs.metrics.subscribers.get(),
            listeners: session.listeners.audience(session.live.outputs.outlets.listeners()),
            chair: ChairStatus::of(&session.live, session.chair.as_ref()),
            pilot: session.live.drive.status(),
            course: session.live.drive.courses().borrow().clone(),
            simulated_intent: session.live.headset.mind().map(|mind| mind.intent()),
        }
    }
}
