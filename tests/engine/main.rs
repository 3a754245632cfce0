//! The engine through the library's public face, on simulated signal and with a clock of our own.

mod allocation;
mod chunking;
mod face;
mod faults;
mod states;
mod stored;

use intentd::{Chunk, Command, Decision, Engine, Model, Settings, StreamInfo};
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::path::PathBuf;
use std::sync::LazyLock;

const CHANNELS: [&str; 14] = ["AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"];
const RATE: f64 = 128.0;
const FACE: &str = "builtin:demo-face";

type Frame = [f64; 14];

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn intentd(words: &[&str]) -> String {
    let done = std::process::Command::new(env!("CARGO_BIN_EXE_intentd"))
        .args(words)
        .current_dir(scratch(""))
        .output()
        .unwrap();
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
    String::from_utf8(done.stdout).unwrap()
}

fn scratch(name: &str) -> PathBuf {
    static FOLDER: LazyLock<PathBuf> =
        LazyLock::new(|| tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap().keep());
    FOLDER.join(name)
}

/// A simulated calibration, written as `name` and read back.
fn simulate(name: &str, options: &[&str]) -> Vec<Frame> {
    intentd(&[&["simulate", name], options].concat());
    let mut file = csv::Reader::from_path(scratch(name)).unwrap();
    let header = file.headers().unwrap().clone();
    let columns = CHANNELS.map(|name| header.iter().position(|label| label.starts_with(name)).unwrap());
    file.records().map(|row| columns.map(|column| row.as_ref().unwrap()[column].parse().unwrap())).collect()
}

static SIGNAL: LazyLock<Vec<Frame>> = LazyLock::new(|| simulate("signal.csv", &["--seed", "77", "--trials", "3"]));

/// Four seconds of signal at whose end the demo's model steers, whatever came before.
static STEERING: LazyLock<Vec<Frame>> = LazyLock::new(|| {
    let decisions = Rig::new().feed(&SIGNAL);
    let steering = |run: &&[Decision]| run.iter().all(|decision| decision.command == Command::Left);
    let end = decisions.windows(6).find(steering).unwrap()[5].t;
    SIGNAL[((end - 4.0) * RATE) as usize..(end * RATE) as usize].to_vec()
});

/// A gesture that owes nothing to the simulator's: white noise, and a swing far beyond what EEG may have.
struct Face {
    rng: ChaCha8Rng,
    tension: f64,
}

impl Default for Face {
    fn default() -> Self {
        Self { rng: ChaCha8Rng::seed_from_u64(0), tension: 0.0 }
    }
}

impl Face {
    fn add_to(&mut self, mut frame: Frame, held: bool) -> Frame {
        self.tension += (f64::from(held) - self.tension) / 5.0;
        for (at, value) in frame.iter_mut().enumerate() {
            let (noise, swing) = [(120.0, 1800.0), (100.0, 900.0), (100.0, 0.0), (60.0, 0.0), (40.0, 0.0)]
                .get(at.min(13 - at))
                .map_or((0.0, 0.0), |&sizes| sizes);
            *value += self.tension * (swing + noise * self.rng.random_range(-1.0..1.0));
        }
        frame
    }
}

/// An engine, with a clock that moves with the samples.
struct Rig {
    engine: Engine,
    now: f64,
}

impl Rig {
    fn new() -> Self {
        Self::with(Model::load("builtin:demo").unwrap(), Settings::default())
    }

    fn with(model: Model, settings: Settings) -> Self {
        Self::pair(Some(model), None, settings)
    }

    fn face_alone() -> Self {
        Self::with(Model::load(FACE).unwrap(), Settings::default())
    }

    /// The demo's imagery model, with its face switch beside it.
    fn both() -> Self {
        Self::pair(Model::load("builtin:demo").ok(), Model::load(FACE).ok(), Settings::default())
    }

    fn pair(model: Option<Model>, switch: Option<Model>, settings: Settings) -> Self {
        let mut engine = Engine::with_switch(model, switch, settings).unwrap();
        engine.open(&StreamInfo::new("test", &CHANNELS, RATE), 0.0).unwrap();
        Self { engine, now: 0.0 }
    }

    /// One that is commanding left.
    fn steering() -> Self {
        let mut rig = Self::new();
        assert_eq!(rig.feed(&STEERING.repeat(2)).pop().unwrap().command, Command::Left);
        rig
    }

    /// One chunk, whose newest sample is `late` seconds old on arrival.
    fn push(&mut self, frames: &[Frame], late: f64) -> Vec<Decision> {
        let times: Vec<f64> = (1..=frames.len()).map(|count| self.now - late + count as f64 / RATE).collect();
        self.now += frames.len() as f64 / RATE;
        self.engine.push(&Chunk::new(frames.concat(), times), self.now);
        self.engine.decisions().collect()
    }

    fn feed(&mut self, frames: &[Frame]) -> Vec<Decision> {
        frames.chunks(8).flat_map(|chunk| self.push(chunk, 0.0)).collect()
    }

    /// Lets time pass with no samples, and gives each decision with the time that it took to come.
    fn wait(&mut self, seconds: f64) -> Vec<(f64, Decision)> {
        let (start, mut decisions) = (self.now, Vec::new());
        self.now += seconds;
        while self.engine.deadline() <= self.now {
            let due = self.engine.deadline().max(start);
            self.engine.tick(due);
            decisions.extend(self.engine.decisions().map(|decision| (due - start, decision)));
        }
        decisions
    }
}
