//! Rehearses a finished model on recordings, through the real engine.

use super::reel;
use super::splice::Splicer;
use crate::engine::{self, Engine, State};
use crate::error::{Result, fail};
use crate::model::Model;
use crate::model::card::riding::Choosing;
use crate::model::control::{Choose, Control};
use crate::pilot::rehearsal::{Idle, IdleCounts, Player, Rehearsal};
use crate::pilot::{Controls, Reading, Settings};
use crate::recording::{self, ReadOptions};
use crate::training::options::{Channels, Options};
use crate::training::progress::Progress;
use crate::training::trials::corpus::Corpus;
use crate::training::trials::dataset::LAG_S;
use crate::training::trials::rests;
use serde::Serialize;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

const WISHES: usize = 30;
const IDLE_MINUTES: f64 = 30.0;

/// The models and the settings of a session.
pub struct Rig {
    pub model: Model,
    pub beside: Option<Model>,
    pub engine: engine::Settings,
    pub pilot: Settings,
}

#[derive(Serialize)]
pub struct Spliced {
    #[serde(flatten)]
    pub choosing: Choosing,
    pub choose: Choose,
    /// Always true.
    spliced: bool,
    /// Reasons to think that the figures flatter.
    pub warnings: Vec<String>,
}

impl Rig {
    fn start(self) -> Result<(Engine, Controls, Settings)> {
        let cards: Vec<_> = [&self.model].into_iter().chain(&self.beside).map(|model| &model.card).collect();
        let controls = Controls::of(&cards, self.pilot.choose).expect("there is a model");
        if let Some(reason) = controls.misfit() {
            fail!(Config, "{reason}");
        }
        let settings = engine::Settings { allow_unproven: true, ..self.engine };
        Ok((Engine::with_switch(Some(self.model), self.beside, settings)?, controls, self.pilot))
    }

    /// One pilot lives through all the files.
    pub fn idle(self, paths: &[PathBuf], options: &ReadOptions) -> Result<IdleCounts> {
        let (mut engine, controls, settings) = self.start()?;
        let mut idle = Idle::new(&settings, controls);
        for path in paths {
            let mut file = recording::open(path, options)?;
            engine.open(&file.stream, 0.0)?;
            engine.decisions().for_each(drop);
            let (mut is_warm, mut heard_s) = (false, None);
            while let Some(chunk) = file.samples.next_chunk()? {
                engine.push_recorded(&chunk);
                for decision in engine.decisions() {
                    let (reading, since) = (Reading::of(&decision, 0.0), heard_s.replace(decision.t));
                    let seconds = since.map_or(0.0, |since| (decision.t - since).max(0.0));
                    is_warm |= decision.state == State::Active;
                    if seconds > reading.expires {
                        idle.lose_signal(seconds);
                        idle.hear(reading, 0.0);
                    } else if is_warm || decision.state != State::WarmingUp {
                        idle.hear(reading, seconds);
                    }
                }
            }
        }
        Ok(idle.counts)
    }

    pub fn trials(self, path: &Path, options: Options) -> Result<Spliced> {
        let (model, control) = (&self.model, self.model.control());
        if !control.is_switch() || self.beside.is_some() {
            fail!(Config, "Only a switch by itself answers offers; rehearse steering with --idle or --steering.");
        }
        let options = Options { channels: Channels::Named(model.channels().into()), control: Some(control), ..options };
        let read = |progress: Progress| Corpus::read(&[path.into()], &options, progress);
        let corpus = Progress::track(&|_, _| ControlFlow::Continue(()), read)?;
        let run = &corpus.runs[0];
        let is_learnt = model.card.recordings.iter().any(|origin| origin.samples_sha256 == run.origin.samples_sha256);

        let (mut engine, controls, settings) = self.start()?;
        engine.open(&run.stream, 0.0)?;
        let (splicer, pauses) = (Splicer::new(run), rests::pauses(run, corpus.classes.rest()));
        let is_cued = rests::are_cued(run.trials.iter().zip(&pauses), corpus.classes.rest());
        let (by_face, is_pause) =
            (control == Control::Face, |trial: usize| is_cued && controls.weighs() && pauses[trial]);
        let reel = reel(&run.trials, is_pause, if by_face { 0.0 } else { LAG_S }, |onset| splicer.lasts_until(onset));
        let Some(rehearsal) = Rehearsal::new(&settings, controls, Decoding { splicer, engine }, reel) else {
            fail!(Training, "{} lacks task trials or rest trials with signal; use one that has both.", path.display());
        };
        let warnings = [
            is_learnt.then_some("The model learnt from this recording, so the figures flatter it."),
            (!is_cued && !by_face).then_some(super::UNCUED_REST),
        ];
        let warnings = warnings.into_iter().flatten().map(String::from).collect();
        let choosing = rehearsal.measure(WISHES, IDLE_MINUTES);
        Ok(Spliced { choosing, choose: controls.choose, spliced: true, warnings })
    }
}

struct Decoding {
    splicer: Splicer,
    engine: Engine,
}

impl Player for Decoding {
    fn seek(&mut self, at: f64) {
        self.splicer.seek(at);
    }

    fn play(&mut self, seconds: f64, readings: &mut Vec<Reading>) {
        self.engine.push_recorded(&self.splicer.play(seconds));
        readings.extend(self.engine.decisions().map(|decision| Reading::of(&decision, 0.0)));
    }
}
