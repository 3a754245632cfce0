//! Whether there is a chair, in words that can stand before an attendant at all times.

use super::Chair;
use super::choice::ChairChoice;
use crate::bridge::report::Contact;
use crate::live::Live;
use crate::live::drive::bridges::Machines;
use crate::pilot::Choice;
use crate::source::config::SourceKind;
use schemars::JsonSchema;
use serde::Serialize;

#[derive(Clone, Copy, PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum ChairState {
    None,
    Connecting,
    /// The board or the robot answers.
    Connected,
    /// It may move, but does not answer.
    Unconfirmed,
    Lost,
}

#[derive(Serialize, JsonSchema)]
pub struct ChairStatus {
    state: ChairState,
    /// Starts with "Chair connected" if something may move, and otherwise with "No chair".
    sentence: String,
    /// What was last sent to /v1/chair, with its defaults filled in.
    choice: Option<ChairChoice>,
    /// Whether the chair's own stop button is pressed, or its wire broken.
    stop_button: bool,
    /// The test move that is under way.
    testing: Option<Choice>,
}

impl ChairStatus {
    /// `chair` is the clinic's. Bridges that were started by hand count with or without one.
    pub fn of(live: &Live, chair: Option<&Chair>) -> Self {
        let (machines, (choice, trouble)) = (live.drive.machines(), chair.map(Chair::chosen).unwrap_or_default());
        let (state, detail) = match (&machines.foremost, &trouble) {
            (Some(report), _) => (report.state.into(), report.detail.as_str()),
            (None, Some(trouble)) => (ChairState::Lost, trouble.as_str()),
            (None, None) if machines.has_had_one => (ChairState::Lost, "Its bridge has ended, or does not answer."),
            (None, None) if choice.is_some() => (ChairState::Connecting, "Its bridge is starting."),
            (None, None) => (ChairState::None, ""),
        };
        let opening = match state {
            ChairState::None => "No chair is connected.",
            ChairState::Connecting => "No chair yet.",
            ChairState::Connected => "Chair connected.",
            ChairState::Unconfirmed => "Chair connected, unconfirmed.",
            ChairState::Lost => "No chair.",
        };
        let mut sentences = vec![opening.to_owned(), detail.into()];
        if matches!(state, ChairState::Connected | ChairState::Unconfirmed) {
            sentences.extend(cautions(&machines, live.headset.kind()));
        }
        // The chosen one can fail while another bridge is there.
        sentences.extend(trouble.filter(|_| machines.count > 0));
        sentences.retain(|sentence| !sentence.is_empty());
        Self {
            state,
            sentence: sentences.join(" "),
            choice,
            stop_button: machines.stop_button,
            testing: machines.testing,
        }
    }
}

fn cautions(machines: &Machines, source: SourceKind) -> impl Iterator<Item = String> {
    let signal = match source {
        SourceKind::Live => None,
        SourceKind::Simulator => Some("The simulator"),
        SourceKind::Replay => Some("The replay"),
    };
    let can = if machines.obeys_any_source { "can" } else { "cannot" };
    let cautions = [
        machines.stop_button.then(|| "Its stop button is pressed.".into()),
        signal.map(|signal| format!("{signal} {can} move it.")),
        (machines.count > 1).then(|| format!("{} bridges are following the motion.", machines.count)),
    ];
    cautions.into_iter().flatten()
}

impl From<Contact> for ChairState {
    fn from(contact: Contact) -> Self {
        match contact {
            Contact::Connecting => Self::Connecting,
            Contact::Lost => Self::Lost,
            Contact::Unconfirmed => Self::Unconfirmed,
            Contact::Connected => Self::Connected,
        }
    }
}
