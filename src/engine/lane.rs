//! One model's way from frames to a vote, at its own rate and hop.

use super::gesture::Guard;
use super::judge::Judge;
use super::windows::Windower;
use super::{Scores, Settings};
use crate::error::Result;
use crate::model::pipeline::Shape;
use crate::signal::{Contact, StreamInfo, columns};

/// The rate at which hops are counted when there is no model.
const IDLE_RATE: f64 = 128.0;

pub struct Lane {
    /// Without a model, the lane only watches the signal.
    pub judge: Option<Judge>,
    /// For an imagery model beside a face model.
    pub guard: Option<Guard>,
    /// Once a stream that it can read is open.
    windower: Option<Windower>,
    hop: usize,
    /// The newest window's probabilities, which stand until the next window.
    p: Option<Scores>,
    /// Whether `p` has yet to be added to the evidence.
    is_new: bool,
    /// The model's objection to the newest window.
    doubt: Option<String>,
    /// Whether the newest window had faults, so that the model could not compare it with what it knows. That stands
    /// until the next window, however many decisions another lane makes meanwhile.
    was_faulty: bool,
    vote: Option<Vote>,
}

/// The evidence as of a lane's newest window, and the class that it supports.
#[derive(Clone)]
pub struct Vote {
    pub class: Option<usize>,
    pub evidence: Scores,
}

impl Lane {
    pub fn new(judge: Option<Judge>, settings: &Settings) -> Self {
        let hop = judge.as_ref().map_or(settings.hop, Judge::hop);
        Self {
            judge,
            guard: None,
            windower: None,
            hop,
            p: None,
            is_new: false,
            doubt: None,
            was_faulty: false,
            vote: None,
        }
    }

    pub fn open(&mut self, stream: &StreamInfo) -> Result<()> {
        self.windower = None;
        self.windower = Some(match &self.judge {
            Some(judge) => judge.windower(stream)?,
            None => {
                let channels = columns::eeg_labels(&stream.labels());
                let shape = Shape { channels, rate: IDLE_RATE, window: 2 * IDLE_RATE as usize };
                Windower::new(stream, &shape, self.hop, Vec::new())?
            }
        });
        Ok(())
    }

    pub fn is_open(&self) -> bool {
        self.windower.is_some()
    }

    pub fn hop_s(&self) -> f64 {
        self.hop as f64 / self.judge.as_ref().map_or(IDLE_RATE, |judge| judge.model().rate())
    }

    /// Takes one frame, which ends at `now` seconds of signal, and returns whether it completed a hop.
    pub fn push(&mut self, frame: &[f64], contact: &[Contact], now: f64) -> bool {
        let Some(windower) = &mut self.windower else { return false };
        let completed = windower.push(frame, contact);
        let Some(judge) = &mut self.judge else { return completed };
        if self.guard.as_ref().is_some_and(|guard| guard.masks(now) && guard.excuses_trouble()) {
            // The model neither judges a gesture nor learns from it.
            if self.doubt.take().is_some() {
                judge.withdraw_doubt();
            }
            (self.p, self.was_faulty) = (None, false);
        } else if completed {
            let opinion = judge.assess(windower);
            (self.p, self.doubt, self.is_new) = (opinion.p, opinion.doubt, true);
            self.was_faulty = !windower.is_clean();
        }
        let (ready, troubled) = (self.is_ready(), self.is_troubled());
        self.guard.iter_mut().filter(|_| ready).for_each(|guard| guard.watch(troubled, now));
        completed
    }

    /// Whether the signal is poor for a reason that no gesture explains.
    pub fn is_poor(&self) -> bool {
        let excused = self.guard.as_ref().is_some_and(Guard::excuses_trouble)
            && self.windower.as_ref().is_some_and(Windower::is_clean_but_for_swings);
        self.is_troubled() && !excused
    }

    fn is_troubled(&self) -> bool {
        self.doubt.is_some() || self.has_faults()
    }

    pub fn has_faults(&self) -> bool {
        self.was_faulty || self.windower.as_ref().is_some_and(|windower| !windower.is_clean())
    }

    /// Sentences that say why the signal is poor.
    pub fn troubles(&self) -> impl Iterator<Item = String> {
        let faulty = self.windower.as_ref().filter(|windower| !windower.is_clean());
        let lately = || self.was_faulty.then(|| "The signal was poor a moment ago. Keep still.".into());
        faulty.map(Windower::describe_faults).or_else(lately).into_iter().chain(self.doubt.clone())
    }

    /// Whether it has had enough signal to be heeded.
    pub fn is_ready(&self) -> bool {
        self.windower.as_ref().is_some_and(Windower::is_full) && self.judge.as_ref().is_none_or(Judge::is_ready)
    }

    pub fn p(&self) -> Option<&Scores> {
        self.p.as_ref()
    }

    /// Adds a new window to the evidence, and between windows repeats the last vote.
    /// Unless the engine `heeds` it and the window is sound, the evidence is lost.
    pub fn vote(&mut self, heeds: bool, now: f64) -> Option<Vote> {
        let masked = self.guard.as_ref().is_some_and(|guard| guard.masks(now));
        let usable = heeds && self.p.is_some() && !masked && !self.is_troubled();
        let (judge, is_new) = (self.judge.as_mut()?, std::mem::take(&mut self.is_new));
        if !usable {
            judge.drop_evidence();
            self.vote = None;
        } else if is_new {
            let (class, evidence) = judge.accumulate();
            self.vote = Some(Vote { class, evidence });
        }
        let class = self.vote.as_ref().and_then(|vote| vote.class);
        let class = self.guard.as_mut().map_or(class, |guard| guard.confirm(class, now));
        self.vote.clone().map(|vote| Vote { class, ..vote })
    }

    /// Forgets all signal so far.
    pub fn reset(&mut self) {
        self.windower.iter_mut().for_each(Windower::reset);
        self.judge.iter_mut().for_each(Judge::reset);
        self.guard.iter_mut().for_each(Guard::reset);
        (self.p, self.doubt, self.was_faulty, self.vote) = (None, None, false, None);
    }
}
