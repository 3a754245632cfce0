//! Applies a model to one window after another.

use super::baseline::Baseline;
use super::calibrator::Calibrator;
use super::evidence::Evidence;
use super::windows::{SETTLE_S, Windower};
use super::{Command, Scores, Settings};
use crate::error::{Result, fail};
use crate::model::policy::log_odds;
use crate::model::{Model, familiarity};
use crate::signal::StreamInfo;
use std::sync::Arc;

pub struct Judge {
    model: Model,
    classes: Arc<[String]>,
    commands: Vec<Command>,
    calibrator: Calibrator,
    evidence: Evidence,
    /// Until the model has been recentred, if that was asked for.
    baseline: Option<Baseline>,
    /// Whether familiarity has had enough signal to judge; a short window fills before it has.
    compared: bool,
    /// Whether the window just assessed may hold a facial gesture.
    gesture: bool,
    hop: usize,
    p: Vec<f64>,
}

/// What the model makes of a window by itself.
pub struct Opinion {
    pub p: Option<Scores>,
    /// Why the window must not be acted on.
    pub doubt: Option<String>,
}

impl Judge {
    pub fn new(mut model: Model, settings: &Settings) -> Result<Self> {
        let hop = model.pipeline.fixed_hop().unwrap_or(settings.hop);
        let (classes, hop_s) = (model.classes.len(), hop as f64 / model.rate());
        if settings.recentre_s > 0 && model.decoder.recentring().is_none() {
            fail!(
                Config,
                "The {} pipeline cannot be recentred; turn recentring off, or use a riemann, csp or rep-csp model.",
                model.pipeline_name
            );
        }
        Ok(Self {
            classes: model.classes.as_slice().into(),
            commands: match model.control().is_switch() {
                true => vec![Command::Rest; classes],
                false => settings.commands_for(&model.classes)?,
            },
            calibrator: Calibrator::new(&model.calibration, hop_s),
            evidence: Evidence::new(&model.policy, classes, hop_s).for_control(model.control()),
            baseline: (settings.recentre_s > 0).then(|| Baseline::new(settings.recentre_s, hop_s)),
            compared: true,
            gesture: false,
            hop,
            p: vec![0.0; classes],
            model,
        })
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Samples between its windows.
    pub fn hop(&self) -> usize {
        self.hop
    }

    /// How long a moment of signal goes on affecting its opinions.
    pub fn memory_s(&self) -> f64 {
        self.model.shape().window_s().max(familiarity::WINDOW_S) + SETTLE_S
    }

    pub fn windower(&self, stream: &StreamInfo) -> Result<Windower> {
        Windower::for_pipeline(stream, &*self.model.pipeline, self.hop)
    }

    /// Looks at the newest window of a windower made by [`Self::windower`].
    pub fn assess(&mut self, windower: &mut Windower) -> Opinion {
        let (clean, sound) = (windower.is_clean(), windower.has_sound_samples());
        self.gesture = false;
        let Some([observation, signature]) = windower.observe() else {
            return Opinion { p: None, doubt: None };
        };
        self.compared = !self.model.familiarity.needs_more(signature);
        if clean && self.compared {
            self.baseline.take_if(|baseline| baseline.collect(observation, signature, &mut self.model));
        }
        self.gesture = self.model.decoder.senses_gesture(observation);
        self.model.decoder.predict(observation, &mut self.p);
        self.calibrator.apply(&mut self.p);
        if !self.p.iter().all(|p| p.is_finite()) {
            return Opinion { p: None, doubt: Some("The model cannot read this signal. Check the electrodes.".into()) };
        }
        let hop_s = self.hop as f64 / self.model.rate();
        let doubt = match &self.baseline {
            Some(baseline) => baseline.refusal.map(String::from),
            None if clean && self.compared => {
                self.model.familiarity.objection(signature, self.model.pipeline.shape(), hop_s)
            }
            // A lost contact must not hide that the model is wrong for this signal too.
            None if sound => self.model.familiarity.glance(signature).map(String::from),
            None => None,
        };
        Opinion { p: Some(Scores::new(&self.classes, &self.p)), doubt }
    }

    /// Whether the model may be heeded once there is a full window.
    pub fn is_ready(&self) -> bool {
        self.compared && self.baseline.is_none()
    }

    /// What the person should do, while the model waits to be recentred.
    pub fn describe_recentring(&self) -> Option<String> {
        self.baseline.as_ref().map(Baseline::describe)
    }

    pub fn senses_gesture(&self) -> bool {
        self.gesture || self.evidence.holds_gesture()
    }

    /// Adds the window just assessed to the evidence, and gives the class that it now supports.
    pub fn accumulate(&mut self) -> (Option<usize>, Scores) {
        let class = self.evidence.update(&self.p);
        self.calibrator.heed(class);
        (class, Scores::new(&self.classes, self.evidence.levels()))
    }

    pub fn command(&self, class: usize) -> Command {
        self.commands[class]
    }

    /// Of a switch's task against rest, in the window just assessed.
    pub fn log_odds(&self) -> f64 {
        log_odds(&self.p, [0, 1])
    }

    /// For a doubt that a gesture has turned out to explain.
    pub fn withdraw_doubt(&mut self) {
        self.model.familiarity.trust();
    }

    /// The probabilities of left, right and rest in the window just assessed.
    pub fn p_by_command(&self) -> [f64; 3] {
        let mut sums = [0.0; 3];
        self.commands.iter().zip(&self.p).for_each(|(&command, p)| sums[command as usize] += p);
        sums
    }

    pub fn drop_evidence(&mut self) {
        self.calibrator.forget_lean();
        self.evidence.reset();
    }

    /// Forgets all signal so far.
    pub fn reset(&mut self) {
        self.drop_evidence();
        self.model.familiarity.reset();
    }
}
