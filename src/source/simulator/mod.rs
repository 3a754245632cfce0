//! A headset for when there is none.

mod face;
mod head;
mod mind;
mod scalp;

pub use mind::Mind;

use super::{Sink, Source};
use crate::error::{Result, fail};
use crate::model::control::SWITCH;
use crate::os::clock;
use crate::recording::Event;
use crate::schedule::{Cue, Plan};
use crate::signal::channels::{self, EPOC};
use crate::signal::{Chunk, Contact, StreamInfo};
use face::{Expression, Gesture};
use head::Head;
use mind::{CUED_GESTURE_S, Imagery};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::time::Duration;

const CHUNK: usize = 8;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema, clap::Args)]
#[serde(default, deny_unknown_fields)]
pub struct SimulatorConfig {
    /// The same seed gives the same noise
    #[arg(long, default_value_t = Self::default().seed)]
    pub seed: u64,
    /// Samples a second: 128 or 256
    #[arg(long, default_value_t = Self::default().rate)]
    pub rate: f64,
    /// How much imagery weakens the rhythms, from 0 (not at all) to 1
    #[arg(long, default_value_t = Self::default().effect)]
    pub effect: f64,
    /// Each number is a different head; the embedded demo model is of person 0
    #[arg(long, default_value_t = 0)]
    pub person: u64,
    /// As on another day, each electrode is stronger or weaker by up to this share (0 to 1), drawn from the seed
    #[arg(long, default_value_t = 0.0)]
    pub gain_spread: f64,
    /// Electrodes that are flat and have no contact
    #[arg(long, value_delimiter = ',', value_name = "ELECTRODES")]
    pub dead: Vec<String>,
    /// What the person does for the face switch
    #[arg(long, value_enum, default_value_t)]
    pub gesture: Gesture,
}

impl Default for SimulatorConfig {
    fn default() -> Self {
        Self {
            seed: 0,
            rate: 128.0,
            effect: 0.7,
            person: 0,
            gain_spread: 0.0,
            dead: Vec::new(),
            gesture: Gesture::default(),
        }
    }
}

impl SimulatorConfig {
    fn head(&self) -> Result<Head> {
        if ![128.0, 256.0].contains(&self.rate) {
            fail!(Config, "The simulator runs at 128 or 256 Hz, not {}; change its rate.", self.rate);
        }
        if !(0.0..=1.0).contains(&self.effect) {
            fail!(Config, "The simulator's effect is {}; use 0 to 1.", self.effect);
        }
        if !(0.0..=1.0).contains(&self.gain_spread) {
            fail!(Config, "The simulator's gain spread is {}; use 0 to 1.", self.gain_spread);
        }
        if let Some(name) = self.dead.iter().find(|name| !EPOC.contains(&channels::canonical(name).as_str())) {
            fail!(Config, "The simulator has no electrode called \"{name}\"; use some of {}.", EPOC.join(", "));
        }
        Ok(Head::new(self, self.dead_electrodes()))
    }

    fn dead_electrodes(&self) -> [bool; EPOC.len()] {
        EPOC.map(|electrode| self.dead.iter().any(|name| channels::canonical(name) == electrode))
    }

    pub fn stream(&self) -> StreamInfo {
        StreamInfo::new("Simulated headset", &EPOC, self.rate)
    }

    /// A whole calibration at once: its samples and its cues. `imagined` names the tasks that take the
    /// places of left and right.
    pub fn calibration(&self, plan: &Plan, imagined: &[&str]) -> Result<(Chunk, Vec<Event>)> {
        let (mut head, mut chunk, mut events) = (self.head()?, Chunk::default(), Vec::new());
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        for step in plan.trials(self.seed)?.concat() {
            let (start, count) = (chunk.times.len(), (step.seconds * self.rate) as usize);
            let (onset, duration) = (start as f64 / self.rate, count as f64 / self.rate);
            let renamed = [Cue::Left, Cue::Right].into_iter().zip(imagined).find(|(cue, _)| *cue == step.cue);
            let label = renamed.map_or(step.cue.label(), |(_, name)| name).to_owned();
            // The person is sometimes quicker and sometimes slower.
            let (imagery, pace) = (Imagery::of(&label), rng.random_range(0.7..1.4));
            for time in (start..start + count).map(|sample| sample as f64 / self.rate) {
                let gesturing = label == SWITCH && CUED_GESTURE_S.contains(&(pace * (time - onset)));
                let activity = step.activity.map(|activity| (activity, pace * (time - onset)));
                chunk.samples.extend(head.next(imagery, Expression { gesturing, activity }));
                chunk.times.push(time);
            }
            let activity = step.activity.map(|activity| activity.label().into());
            events.extend([label].into_iter().chain(activity).map(|label| Event { onset, duration, label }));
        }
        Ok((chunk, events))
    }
}

pub struct Simulator {
    config: SimulatorConfig,
    head: Head,
    mind: Mind,
}

impl Simulator {
    pub fn new(config: &SimulatorConfig, mind: Mind) -> Result<Self> {
        Ok(Self { head: config.head()?, config: config.clone(), mind })
    }
}

impl Source for Simulator {
    fn run(&mut self, sink: &mut dyn Sink) -> Result<()> {
        sink.opened(self.config.stream());
        let contact = self.config.dead_electrodes().map(|dead| if dead { Contact::None } else { Contact::Good });
        let start = clock::now();
        for first in (0u64..).step_by(CHUNK) {
            let times: Vec<f64> =
                (first..).take(CHUNK).map(|sample| start + sample as f64 / self.config.rate).collect();
            if !sink.wait(Duration::from_secs_f64((times[CHUNK - 1] - clock::now()).max(0.0))) {
                break;
            }
            self.mind.pass_time(times[0] - start);
            let (imagery, expression) = (self.mind.imagery(), self.mind.expression());
            let samples = (0..CHUNK).flat_map(|_| self.head.next(imagery, expression)).collect();
            sink.samples(Chunk { contact: contact.into(), battery: Some(100), ..Chunk::new(samples, times) });
        }
        Ok(())
    }
}
