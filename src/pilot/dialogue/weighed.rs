//! Answers that are imagery, scored over each offer and weighed against the others.

use super::question::Question;
use super::weigh::{SCORED_FROM_S, Verdict};
use super::{Chosen, Dialogue, Moment, Step};
use crate::pilot::{Choice, Happening, Reading, sentences};

impl Dialogue {
    /// An offer during which the imagery could not be read, even for a moment, counts for nothing.
    pub fn score(&mut self, reading: &Reading, now: f64) {
        let Step::Asking(question) = &mut self.step else { return };
        if now - question.since > SCORED_FROM_S && now - question.since <= self.pace.shown_s {
            let log_odds = reading.log_odds.filter(|log_odds| log_odds.is_finite() && !reading.masked);
            question.scores = question.scores.zip(log_odds).map(|((sum, count), more)| (sum + more, count + 1));
        }
    }

    /// The belief changes as the offer ends, and acts only after the blank that shows it.
    pub(super) fn weigh(&mut self, mut question: Question, moment: &mut Moment) -> Chosen {
        let (now, belief) = (moment.now, self.belief.as_mut()?);
        if now - question.since <= self.pace.shown_s {
            return None;
        }
        if let Some((sum, count)) = question.scores.take().filter(|&(_, count)| count > 0) {
            let log_odds = sum / count as f64;
            belief.observe(self.offered, log_odds);
            self.weighed_at = Some(now);
            moment.events.note(Happening::Answer, question.option, sentences::scored(log_odds));
        }
        self.step = Step::Asking(question);
        if now - question.since < self.pace.shown_s + self.pace.blank_s {
            return None;
        }
        match belief.verdict().filter(|_| self.weighed_at > Some(question.since)) {
            Some(Verdict::Chosen(_, p)) if self.on_break.is_some() => {
                self.end_break(sentences::weighed(p), now, moment.events)
            }
            Some(Verdict::Chosen(place, _)) if self.options[place] == Choice::Break => {
                self.take_break(sentences::BREAK_CHOSEN, now, moment.events)
            }
            // With the face at work the rider may be asking to stop already.
            Some(Verdict::Chosen(..)) if !moment.intent.has_rested(self.pace.blank_s, now) => {
                self.start_afresh(sentences::AWAITING_REST, now)
            }
            Some(Verdict::Chosen(place, p)) => return Some((self.options[place], sentences::weighed(p))),
            Some(Verdict::Nothing) => {
                let last = self.offered;
                self.idle.1 += 1;
                self.begin_round();
                self.offered = last;
                self.go_on(moment);
            }
            None => self.go_on(moment),
        }
        None
    }
}
