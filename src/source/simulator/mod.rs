//! A headset for when there is none.

mod head;

use super::{Sink, Source, clock};
use crate::engine::Command;
use crate::error::{Result, fail};
use crate::recording::Event;
use crate::schedule::Plan;
use crate::signal::channels::EPOC;
use crate::signal::{Chunk, Contact, StreamInfo};
use head::Head;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

const CHUNK: usize = 8;
/// Left to itself, the simulated person goes round these, each for `TURN_S`.
const ROUND: [Command; 4] = [Command::Rest, Command::Left, Command::Rest, Command::Right];
const TURN_S: f64 = 6.0;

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
}

impl Default for SimulatorConfig {
    fn default() -> Self {
        Self { seed: 0, rate: 128.0, effect: 0.7 }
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
        Ok(Head::new(self.seed, self.rate, self.effect))
    }

    pub fn stream(&self) -> StreamInfo {
        StreamInfo::new("Simulated headset", &EPOC, self.rate)
    }

    /// A whole calibration at once: its samples and its cues.
    pub fn calibration(&self, plan: &Plan) -> Result<(Chunk, Vec<Event>)> {
        let (mut head, mut chunk, mut events) = (self.head()?, Chunk::default(), Vec::new());
        for step in plan.trials(self.seed)?.concat() {
            let (start, count) = (chunk.times.len(), (step.seconds * self.rate) as usize);
            let (onset, duration) = (start as f64 / self.rate, count as f64 / self.rate);
            events.push(Event { onset, duration, label: step.cue.label().into() });
            for sample in start..start + count {
                chunk.samples.extend(head.next(step.cue.intent()));
                chunk.times.push(sample as f64 / self.rate);
            }
        }
        Ok((chunk, events))
    }
}

/// What the simulated person is imagining. Clones share one mind.
#[derive(Clone, Default)]
pub struct Mind(Arc<Mutex<Thought>>);

#[derive(Default)]
struct Thought {
    asked: Option<Command>,
    own: usize,
}

impl Mind {
    /// Has the person imagine `intent`, or with `None` go back to their own round.
    pub fn ask(&self, intent: Option<Command>) {
        self.thought().asked = intent;
    }

    pub fn intent(&self) -> Command {
        let thought = self.thought();
        thought.asked.unwrap_or(ROUND[thought.own % ROUND.len()])
    }

    fn thought(&self) -> std::sync::MutexGuard<'_, Thought> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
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
        let start = clock::now();
        for first in (0u64..).step_by(CHUNK) {
            let times: Vec<f64> =
                (first..).take(CHUNK).map(|sample| start + sample as f64 / self.config.rate).collect();
            if !sink.wait(Duration::from_secs_f64((times[CHUNK - 1] - clock::now()).max(0.0))) {
                break;
            }
            self.mind.thought().own = ((times[0] - start) / TURN_S) as usize;
            let intent = self.mind.intent();
            let samples = (0..CHUNK).flat_map(|_| self.head.next(intent)).collect();
            sink.samples(Chunk {
                contact: vec![Contact::Good; EPOC.len()],
                battery: Some(100),
                ..Chunk::new(samples, times)
            });
        }
        Ok(())
    }
}
