//! What is known of the robot, from who subscribes to the topic and whether they acknowledge. Pure.

use crate::bridge::report::{Contact, Report};
use rustdds::GUID;

/// A robot that acknowledges nothing for this long is lost.
const SILENCE_S: f64 = 0.5;

pub struct Subscriber {
    pub id: GUID,
    /// Only a reliable one acknowledges.
    pub is_reliable: bool,
    /// Why it cannot receive our messages, as the end of a sentence.
    pub misfit: Option<String>,
}

#[derive(Default)]
pub struct Subscribers {
    all: Vec<Subscriber>,
    unacknowledged_since: Option<f64>,
    is_silent: bool,
    arrivals: u64,
}

impl Subscribers {
    pub fn update(&mut self, all: Vec<Subscriber>) {
        let is_new = |one: &&Subscriber| one.misfit.is_none() && self.all.iter().all(|known| known.id != one.id);
        self.arrivals += all.iter().filter(is_new).count() as u64;
        self.all = all;
    }

    pub fn note_message(&mut self, now: f64) {
        self.unacknowledged_since.get_or_insert(now);
    }

    pub fn note_acknowledgement(&mut self) {
        self.arrivals += u64::from(self.is_silent);
        (self.unacknowledged_since, self.is_silent) = (None, false);
    }

    pub fn report(&mut self, topic: &str, now: f64) -> Report {
        self.is_silent = self.unacknowledged_since.is_some_and(|since| now - since >= SILENCE_S);
        let fitting = || self.all.iter().filter(|one| one.misfit.is_none());
        let nobody = if self.arrivals == 0 { Contact::Connecting } else { Contact::Lost };
        let (state, detail) = match fitting().count() {
            0 => match self.all.iter().find_map(|one| one.misfit.as_ref()) {
                Some(misfit) => (nobody, format!("What subscribes to {topic} {misfit}.")),
                None => {
                    (nobody, format!("Nothing subscribes to {topic}. Check the robot, its network and its domain."))
                }
            },
            1 if self.is_silent => (Contact::Lost, format!("The robot on {topic} has stopped answering.")),
            // DDS does not say which, and an onlooker that hangs must not stop the robot.
            _ if self.is_silent => (Contact::Unconfirmed, format!("Not every subscriber to {topic} answers.")),
            _ if fitting().any(|one| one.is_reliable) => {
                (Contact::Connected, format!("A subscriber to {topic} answers."))
            }
            _ => (Contact::Unconfirmed, format!("What subscribes to {topic} is best-effort, and so never answers.")),
        };
        Report { arrivals: self.arrivals, ..Report::new(state, &detail) }
    }
}
