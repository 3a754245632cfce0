//! The models in use, side by side, and how their votes become one decision.

use super::gesture::Guard;
use super::judge::Judge;
use super::lane::{Lane, Vote};
use super::{Command, Decision, Settings, State};
use crate::error::{Result, fail};
use crate::model::Model;
use crate::model::control::{Control, SWITCH};
use crate::signal::{Contact, StreamInfo};

/// One or two lanes. The first gives a decision its `p` and `evidence`.
pub struct Lanes(Vec<Lane>);

impl Lanes {
    pub fn new(model: Option<Model>, switch: Option<Model>, settings: &Settings) -> Result<Self> {
        if let Some(steering) = switch.as_ref().filter(|switch| !switch.control().is_switch()) {
            fail!(
                Config,
                "The model given as the switch steers (its classes are {}); give a face or imagery switch instead.",
                steering.classes.join(", ")
            );
        }
        let models: Vec<Model> = model.into_iter().chain(switch).collect();
        let is_face = |model: &Model| model.control() == Control::Face;
        let is_mixed = models.iter().any(is_face) && !models.iter().all(is_face);
        let lane = |model: Model| {
            // Recentring is meant for the imagery model: a face model follows the day's signal by itself.
            let recentre_s = if is_mixed && is_face(&model) { 0 } else { settings.recentre_s };
            let judge = Judge::new(model, &Settings { recentre_s, ..settings.clone() })?;
            let guard = (is_mixed && !is_face(judge.model())).then(|| Guard::new(judge.memory_s()));
            let mut lane = Lane::new(Some(judge), settings);
            lane.guard = guard;
            Ok(lane)
        };
        let lanes = models.into_iter().map(lane).collect::<Result<Vec<_>>>()?;
        Ok(Self(if lanes.is_empty() { vec![Lane::new(None, settings)] } else { lanes }))
    }

    pub fn open(&mut self, stream: &StreamInfo) -> Result<()> {
        self.0.iter_mut().try_for_each(|lane| lane.open(stream))
    }

    pub fn iter(&self) -> impl Iterator<Item = &Lane> {
        self.0.iter()
    }

    pub fn judges(&self) -> impl Iterator<Item = &Judge> {
        self.iter().filter_map(|lane| lane.judge.as_ref())
    }

    pub fn are_open(&self) -> bool {
        self.iter().all(Lane::is_open)
    }

    /// Seconds between decisions: the quickest lane sets the pace.
    pub fn hop_s(&self) -> f64 {
        self.iter().map(Lane::hop_s).fold(f64::INFINITY, f64::min)
    }

    /// Takes one frame, which ends at `now` seconds of signal, and returns whether any lane completed a hop.
    pub fn push(&mut self, frame: &[f64], contact: &[Contact], now: f64) -> bool {
        let (mut completed, mut gesture) = (false, false);
        // A face model looks first, so that the other never judges a window with a known gesture in it.
        for lane in self.0.iter_mut().filter(|lane| lane.guard.is_none()) {
            if lane.push(frame, contact, now) {
                completed = true;
                gesture |= lane.judge.as_ref().is_some_and(Judge::senses_gesture);
            }
        }
        for lane in self.0.iter_mut().filter(|lane| lane.guard.is_some()) {
            lane.guard.iter_mut().filter(|_| gesture).for_each(|guard| guard.notice_gesture(now));
            completed |= lane.push(frame, contact, now);
        }
        completed
    }

    /// Fills in a decision to rest. A turn or a press needs `active`, and a hop that has just completed.
    pub fn decide(&mut self, decision: &mut Decision, after_hop: bool) {
        let heeds = after_hop && matches!(decision.state, State::Active | State::Unproven);
        let (mut command, mut switch) = (Command::Rest, None);
        for (place, lane) in self.0.iter_mut().enumerate() {
            let vote = lane.vote(heeds, decision.t);
            let Some(judge) = &lane.judge else { continue };
            let class = vote.as_ref().and_then(|vote| vote.class);
            let evidence = vote.map(|Vote { evidence, .. }| evidence);
            if judge.model().control().is_switch() {
                let pressed = class.is_some_and(|class| judge.model().classes[class] == SWITCH);
                switch = Some(pressed || switch == Some(true));
                if judge.model().control() == Control::Face {
                    decision.signs.face |= pressed;
                    decision.signs.tense |= judge.senses_gesture();
                } else if evidence.is_some() {
                    decision.signs.log_odds.get_or_insert(judge.log_odds());
                }
                let level = evidence.as_ref().and_then(|evidence| evidence.get(SWITCH));
                decision.switch_evidence = level.into_iter().chain(decision.switch_evidence).reduce(f64::max);
            } else if let Some(class) = class {
                command = judge.command(class);
            }
            if let Some(guard) = &lane.guard {
                decision.gesture = Some(guard.masks(decision.t));
            }
            if place == 0 {
                decision.p = lane.p().filter(|_| after_hop).cloned();
                decision.p_by_command = decision.p.is_some().then(|| judge.p_by_command());
                decision.evidence = evidence;
            }
        }
        let (pressed, active) = (switch == Some(true), decision.state == State::Active);
        decision.intended = (if pressed { Command::Rest } else { command }, pressed);
        decision.switch = switch.map(|pressed| pressed && active);
        decision.unfamiliar = decision.state == State::PoorSignal && !self.iter().any(Lane::has_faults);
        if active {
            decision.command = decision.intended.0;
        }
    }

    /// Forgets all signal so far.
    pub fn reset(&mut self) {
        self.0.iter_mut().for_each(Lane::reset);
    }
}
