//! Asks an armed rider what they want. Ordinary life presses a switch, but does not answer a question on time, so
//! only such an answer chooses a move or ends a break.
//!
//! `presses` and `weighed` are the two kinds of answer, and `weigh` the mathematics of the second.

mod pace;
mod presses;
mod question;
pub mod weigh;
mod weighed;

pub use pace::Pace;

use super::events::{Events, Happening};
use super::intent::{Act, Intent};
use super::motion::Closeness;
use super::{Asking, Choice, Controls, Mode, Phase, Settings, View, sentences};
use question::Question;
use weigh::Belief;

#[derive(Clone, Copy)]
enum Step {
    /// Nothing is asked until the rider is at rest, and not before `until`.
    Settling {
        until: f64,
        reason: &'static str,
    },
    Asking(Question),
    /// The question has been answered, if the switch opens again in time.
    Pressing {
        question: Question,
        since: f64,
    },
    /// Waiting for a turn, a press or the key. A press before `deaf_until` was begun before this step.
    Steering {
        deaf_until: f64,
    },
}

struct Break {
    reason: &'static str,
    /// Cues to wake that have been answered in a row.
    answered: usize,
}

/// What the dialogue sees of the rest of the pilot.
pub struct Moment<'a> {
    pub now: f64,
    pub intent: &'a Intent,
    /// Whether the rider can see a question.
    pub has_screen: bool,
    pub events: &'a mut Events,
}

/// A move, and why.
pub type Chosen = Option<(Choice, String)>;

pub struct Dialogue {
    controls: Controls,
    pace: Pace,
    options: Vec<Choice>,
    step: Step,
    on_break: Option<Break>,
    /// The place among the options of the latest offer in this round.
    offered: Option<usize>,
    belief: Option<Belief>,
    /// When an offer last changed the belief.
    weighed_at: Option<f64>,
    /// Since when, and for how many rounds of weighing, nothing has been chosen.
    idle: (f64, usize),
    /// Whether a break comes after some rounds, and not at a time that was set.
    counts_rounds: bool,
}

impl Dialogue {
    pub fn new(controls: Controls, settings: &Settings, now: f64) -> Self {
        let mut dialogue = Self {
            controls,
            pace: Pace::new(settings, &controls),
            options: settings.offers(controls.choose),
            step: Step::Settling { until: now, reason: sentences::AWAITING_REST },
            on_break: None,
            offered: None,
            belief: controls.weighing.filter(|_| controls.weighs()).map(Belief::new),
            weighed_at: None,
            idle: (now, 0),
            counts_rounds: settings.break_after_s.is_none(),
        };
        dialogue.begin_round();
        dialogue
    }

    pub fn hear(&mut self, act: Act, moment: &mut Moment) -> Chosen {
        match (self.step, act) {
            (_, Act::Grimace) => None,
            _ if self.controls.weighs() => None,
            (Step::Steering { .. }, Act::Turn(side)) => Some((side, sentences::STEERED.into())),
            (_, Act::Turn(_)) if self.controls.mode != Mode::Steer || self.on_break.is_none() => None,
            _ => self.hear_answer(act, moment),
        }
    }

    pub fn let_time_pass(&mut self, moment: &mut Moment) -> Chosen {
        let now = moment.now;
        match self.step {
            Step::Asking(_) | Step::Pressing { .. } if !moment.has_screen => self.interrupt(now),
            Step::Asking(question) if self.controls.weighs() => return self.weigh(question, moment),
            Step::Asking(question) => self.wait_for_answer(question, moment),
            Step::Pressing { question, since } => return self.wait_for_release(question, since, moment),
            Step::Settling { .. } | Step::Steering { .. } if self.is_idle(now) => {
                self.take_break(sentences::IDLE, now, moment.events)
            }
            Step::Settling { until, .. } => {
                let quiet_s = if self.controls.weighs() { 0.0 } else { self.pace.quiet_s };
                if now >= until && moment.intent.has_rested(quiet_s, now) {
                    self.go_on(moment);
                }
            }
            Step::Steering { .. } => {}
        }
        None
    }

    /// If it is on a break already, the first reason stands, and waking starts again.
    pub fn take_break(&mut self, reason: &'static str, now: f64, events: &mut Events) {
        if self.on_break.is_none() {
            events.note(Happening::Break, None, reason);
        }
        self.on_break.get_or_insert(Break { reason, answered: 0 });
        self.begin_round();
        self.interrupt(now);
    }

    pub fn end_break(&mut self, reason: String, now: f64, events: &mut Events) {
        if self.on_break.take().is_some() {
            events.note(Happening::Wake, None, reason);
            self.start_afresh(sentences::AWAITING_REST, now);
        }
    }

    /// The question, if there is one, counts for nothing.
    pub fn interrupt(&mut self, now: f64) {
        self.on_break.iter_mut().for_each(|on_break| on_break.answered = 0);
        self.offered = self.offered.filter(|_| self.controls.weighs());
        self.settle(self.pace.blank_s, sentences::AWAITING_REST, now);
    }

    /// A press that was meant to stop the move may still be on its way, and must not start another.
    pub fn after_move(&mut self, now: f64) {
        self.start_afresh(sentences::AWAITING_REST, now);
        if self.controls.mode != Mode::Scan {
            self.step = Step::Steering { deaf_until: now + self.pace.quiet_s };
        }
    }

    /// Someone who wants to stop presses again and again, so only rest ends this.
    pub fn start_afresh(&mut self, reason: &'static str, now: f64) {
        self.idle = (now, 0);
        self.begin_round();
        self.settle(self.pace.blank_s, reason, now);
    }

    pub fn is_steering(&self) -> bool {
        matches!(self.step, Step::Steering { .. })
    }

    /// Whether a press would be taken as meant for the last move.
    pub fn is_deaf(&self, now: f64) -> bool {
        matches!(self.step, Step::Steering { deaf_until } if now < deaf_until)
    }

    /// `obstacle` is why nothing can be asked.
    pub fn view(&self, obstacle: Option<&'static str>, now: f64) -> View {
        let waiting = |reason| View::idle(Phase::Choosing, reason);
        let mut view = match self.step {
            Step::Settling { reason, .. } => waiting(obstacle.or(self.on_break.is_none().then_some(reason))),
            Step::Steering { .. } => waiting(None),
            Step::Pressing { question, .. } => View { option: question.option, ..waiting(Some(sentences::LET_GO)) },
            Step::Asking(question) if question.is_shown(&self.pace, now) => {
                let timed = View::timed(Phase::Choosing, question.option, self.pace.shown_s, now - question.since);
                View { asking: question.asking, ..timed }
            }
            Step::Asking(_) => View { closeness: self.closeness(), ..waiting(None) },
        };
        if let Some(Break { reason, .. }) = self.on_break {
            (view.on_break, view.reason) = (true, view.reason.or(Some(reason.into())));
        }
        view
    }

    fn closeness(&self) -> Option<Closeness> {
        let (place, share) = self.belief.as_ref()?.closeness();
        let option = self.on_break.is_none().then(|| self.options[place]);
        Some(Closeness { option, share: (share * 100.0).round() / 100.0 })
    }

    fn is_idle(&self, now: f64) -> bool {
        let (since, rounds) = self.idle;
        self.on_break.is_none()
            && (now - since >= self.pace.idle_s || (self.counts_rounds && rounds >= pace::IDLE_ROUNDS))
    }

    fn settle(&mut self, seconds: f64, reason: &'static str, now: f64) {
        self.step = Step::Settling { until: now + seconds, reason };
    }

    fn begin_round(&mut self) {
        let (options, stakes) = match self.on_break {
            Some(_) => (1, weigh::WAKING),
            None => (self.options.len(), if self.idle.1 == 0 { weigh::CHOOSING } else { weigh::AFTER_NOTHING }),
        };
        self.belief.iter_mut().for_each(|belief| belief.begin(options, stakes));
        self.offered = None;
    }

    /// Asks whatever is next.
    fn go_on(&mut self, moment: &mut Moment) {
        if self.weighed_at.take_if(|at| moment.now - *at > weigh::STALE_S).is_some() {
            self.begin_round();
        }
        let (asking, option) = match (&self.on_break, &self.belief) {
            _ if self.is_idle(moment.now) => return self.take_break(sentences::IDLE, moment.now, moment.events),
            (None, _) if self.controls.mode != Mode::Scan => {
                return self.step = Step::Steering { deaf_until: moment.now + self.pace.too_soon_s };
            }
            _ if !moment.has_screen => return,
            (None, belief) => {
                let in_turn = self.offered.map_or(0, |last| (last + 1) % self.options.len());
                let place = belief.as_ref().map_or(in_turn, |belief| belief.worth_asking(self.offered));
                self.offered = Some(place);
                (Some(Asking::Offer), Some(self.options[place]))
            }
            (Some(_), Some(_)) => match self.offered.take() {
                Some(_) => (None, Some(Choice::Break)),
                None => {
                    self.offered = Some(0);
                    (Some(Asking::Wake), None)
                }
            },
            // The sides take turns, so that a signal which leans to one cannot answer.
            (Some(Break { answered, .. }), None) => {
                let side = [Choice::Left, Choice::Right][answered % 2];
                (Some(Asking::Wake), (self.controls.mode == Mode::Steer).then_some(side))
            }
        };
        self.ask(Question::new(asking, option, moment.now), moment.events);
    }

    fn ask(&mut self, question: Question, events: &mut Events) {
        events.note(Happening::Offer, question.option, question.words());
        self.step = Step::Asking(question);
    }
}
