//! Answers that are presses or, to wake a rider who only steers, turns.

use super::question::Question;
use super::{Chosen, Dialogue, Moment, Step};
use crate::model::control::Choose;
use crate::pilot::intent::Act;
use crate::pilot::{Asking, Choice, Happening, Mode, sentences};

const CUES_TO_WAKE: usize = 3;

impl Dialogue {
    pub(super) fn hear_answer(&mut self, act: Act, moment: &mut Moment) -> Chosen {
        let (now, is_press) = (moment.now, act == Act::Press);
        let fits = |question: &Question| match self.controls.mode {
            Mode::Steer => question.option.map(Act::Turn) == Some(act),
            Mode::Scan | Mode::SteerAndSwitch => is_press,
        };
        let question = match self.step {
            Step::Asking(question) if question.is_answered_at(&self.pace, now) && fits(&question) => question,
            Step::Steering { deaf_until } if now >= deaf_until && self.controls.mode == Mode::SteerAndSwitch => {
                Question::new(Some(Asking::Offer), Some(Choice::Forward), now)
            }
            _ => return self.dismiss(sentences::OUT_OF_TURN, moment),
        };
        if question.offers_break() {
            moment.events.note(Happening::Answer, question.option, sentences::ON_TIME);
            self.take_break(sentences::BREAK_CHOSEN, now, moment.events);
        } else if is_press && (self.controls.by_face || self.controls.choose == Choose::Confirm) {
            self.step = Step::Pressing { question, since: now };
        } else {
            // Imagery cannot be let go of at will, so it counts as it begins.
            return self.accept(question, moment);
        }
        None
    }

    pub(super) fn wait_for_answer(&mut self, question: Question, moment: &mut Moment) {
        // Someone who is slow to ask for a break must get it, and not the move that is offered next.
        let grace_s = if question.offers_break() { self.pace.shown_s } else { 0.0 };
        if moment.now - question.since < self.pace.shown_s + self.pace.blank_s + grace_s {
            return;
        }
        // Beside steering there is no round of offers, so help follows a move that was not confirmed.
        let offers_help = self.controls.mode == Mode::SteerAndSwitch && self.options.contains(&Choice::Help);
        match question.asking {
            Some(Asking::Offer) => self.go_on(moment),
            Some(Asking::Confirm) if offers_help && question.option == Some(Choice::Forward) => {
                self.ask(Question::new(Some(Asking::Offer), Some(Choice::Help), moment.now), moment.events)
            }
            _ => {
                self.interrupt(moment.now);
                self.wait_for_next_cue(moment.now);
            }
        }
    }

    pub(super) fn wait_for_release(&mut self, question: Question, since: f64, moment: &mut Moment) -> Chosen {
        match moment.intent.is_pressing() {
            _ if moment.now - since > self.pace.longest_press_s => self.dismiss(sentences::TOO_LONG, moment),
            true => None,
            false => self.accept(question, moment),
        }
    }

    fn accept(&mut self, Question { asking, option, .. }: Question, moment: &mut Moment) -> Chosen {
        moment.events.note(Happening::Answer, option, sentences::ON_TIME);
        match (asking, &mut self.on_break) {
            (_, Some(on_break)) if on_break.answered + 1 < CUES_TO_WAKE => {
                on_break.answered += 1;
                self.wait_for_next_cue(moment.now);
            }
            (_, Some(_)) => self.end_break(sentences::CUES_ANSWERED.into(), moment.now, moment.events),
            (Some(Asking::Confirm), None) => return option.zip(Some(sentences::CONFIRMED.into())),
            _ if self.controls.choose == Choose::Confirm => {
                self.ask(Question::new(Some(Asking::Confirm), option, moment.now), moment.events)
            }
            _ => return option.zip(Some(sentences::PRESSED.into())),
        }
        None
    }

    /// Ordinary life. Nothing is asked until it is over.
    fn dismiss(&mut self, reason: &str, moment: &mut Moment) -> Chosen {
        moment.events.note(Happening::Answer, None, reason);
        self.interrupt(moment.now);
        None
    }

    /// The waits after the first and the second answer differ by a whole cue, so no steady rhythm can fit both.
    fn wait_for_next_cue(&mut self, now: f64) {
        if let Some(on_break) = &self.on_break {
            let extra_s = if on_break.answered == 1 { 0.0 } else { self.pace.shown_s };
            self.settle(self.pace.quiet_s + extra_s, sentences::AWAITING_REST, now);
        }
    }
}
