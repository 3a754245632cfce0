//! The sentences that say why the state is not `active`.

use super::State;
use super::judge::Judge;
use super::lane::Lane;
use super::lanes::Lanes;
use super::status::Status;
use crate::model::control::Control;

pub const WAITING: &str = "Waiting for the first samples.";
pub const LATE: &str = "Samples arrive too late to act on, and are dropped. Check the link and the computer's load.";
pub const WRONG_WIDTH: &str = "The samples do not match the stream's channels.";

pub fn opened(stream: &str) -> String {
    format!("{stream} has sent no samples yet.")
}

pub fn timed_out(timeout_ms: u32, chunks_are_longer: bool) -> String {
    let advice = match chunks_are_longer {
        true => "They come in larger chunks than that: choose smaller ones, or raise signal_timeout_ms.",
        false => "Check that the headset is on and in range.",
    };
    format!("No samples for {timeout_ms} ms. {advice}")
}

pub fn for_state(state: State, status: &Status, lanes: &Lanes) -> Option<String> {
    match state {
        State::Stopped => status.stopped.clone(),
        State::Paused => status.paused.clone(),
        State::NoSignal => status.silence.clone(),
        State::PoorSignal => Some(poor_signal(lanes)),
        State::WarmingUp => Some(warming_up(status, lanes)),
        State::Unproven => Some(unproven(status, lanes)),
        State::Active => None,
    }
}

fn poor_signal(lanes: &Lanes) -> String {
    let mut sentences: Vec<String> = lanes.iter().filter(|lane| lane.is_poor()).flat_map(Lane::troubles).collect();
    // Two models on the same electrodes find the same fault.
    let mut said = std::collections::HashSet::new();
    sentences.retain(|sentence| said.insert(sentence.clone()));
    sentences.join(" ")
}

fn warming_up(status: &Status, lanes: &Lanes) -> String {
    match (lanes.judges().find_map(Judge::describe_recentring), status.broken_by) {
        (Some(recentring), _) => recentring,
        (None, Some(cause)) => format!("{}; collecting a fresh window.", cause.describe()),
        (None, None) => "Collecting the first window of signal.".into(),
    }
}

fn unproven(status: &Status, lanes: &Lanes) -> String {
    let Some(model) = status.unproven(lanes) else { return "There is no model yet. Calibrate and train one.".into() };
    let (subject, consequence) = match (model.control(), lanes.judges().count()) {
        (Control::Steer, 1) => ("This model", "it does not steer"),
        (_, 1) => ("This model", "it does not press the switch"),
        (Control::Steer, _) => ("The steering model", "neither model is acted on"),
        (Control::Switch, _) => ("The imagery switch", "neither model is acted on"),
        (Control::Face, _) => ("The face switch", "neither model is acted on"),
    };
    let figures = &model.card.figures;
    if figures.overall.shown && figures.direction().is_some_and(|direction| !direction.shown) {
        return format!(
            "{subject} did not beat chance in direction, so {consequence}. Try the imagery switch, or record more."
        );
    }
    format!("{subject} did not beat chance on held-out data, so {consequence}. Record more and train again.")
}
