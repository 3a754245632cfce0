//! A simulated head under an Epoc: 1/f background, alpha, blinks, and mu and beta rhythms that weaken
//! opposite the imagined hand. It is far easier to decode than a person.

use super::SimulatorConfig;
use super::face::{Expression, Face};
use super::mind::Imagery;
use super::scalp::{CHANNELS, Frame, Rhythm, add, noise, position, spread};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::f64::consts::TAU;

/// Equal power around each of these corner frequencies adds up to 1/f.
const BACKGROUND_HZ: [f64; 5] = [0.3, 1.0, 3.0, 9.0, 27.0];
const BLINK_S: f64 = 0.3;
/// How quickly a rhythm follows a change of task.
const RESPONSE_S: f64 = 0.2;
const STEP_UV: f64 = 1.0 / 7.8;

/// The hand area of one hemisphere.
struct Motor {
    hand: Imagery,
    mu: Rhythm,
    beta: Rhythm,
    amplitude: f64,
    spread: Frame,
}

/// Any task but the hands raises a rhythm, whose place and frequency its label decides.
struct Task {
    hash: u64,
    rhythm: Rhythm,
    amplitude: f64,
    spread: Frame,
}

impl Task {
    fn new(hash: u64, rate: f64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(hash);
        let (angle, hertz) = (rng.random_range(0.0..TAU), rng.random_range(17.0..27.0));
        let spread = spread((0.7 * angle.cos(), 0.7 * angle.sin()), 0.45);
        Self { hash, rhythm: Rhythm::new(hertz, 4.0, rate), amplitude: 0.0, spread }
    }
}

pub struct Head {
    rng: ChaCha8Rng,
    rate: f64,
    effect: f64,
    offsets: Frame,
    gains: Frame,
    /// One source under each electrode, with how it spreads to the others.
    background: [([f64; BACKGROUND_HZ.len()], Frame); CHANNELS],
    memory: [f64; BACKGROUND_HZ.len()],
    motor: [Motor; 2],
    task: Option<Task>,
    alpha: (Rhythm, Frame),
    face: Face,
    blink_spread: Frame,
    /// Seconds into the current blink; negative while waiting for it.
    blink_at: f64,
}

impl Head {
    /// `dead` says of each electrode whether it picks up nothing.
    pub fn new(config: &SimulatorConfig, dead: [bool; CHANNELS]) -> Self {
        let &SimulatorConfig { seed, rate, effect, person, gain_spread, gesture, .. } = config;
        let (mut rng, mut anatomy) = (ChaCha8Rng::seed_from_u64(seed), ChaCha8Rng::seed_from_u64(person));
        // Everyone but person 0 departs from the usual values, by up to `by`.
        let mut vary = |usual: f64, by: f64| if person == 0 { usual } else { usual + anatomy.random_range(-by..by) };
        let motor = [(Imagery::Right, -1.0), (Imagery::Left, 1.0)].map(|(hand, side)| Motor {
            hand,
            mu: Rhythm::new(vary(11.0, 1.5), 3.0, rate),
            beta: Rhythm::new(vary(21.0, 3.0), 6.0, rate),
            amplitude: 1.0,
            spread: spread((vary(0.55, 0.12) * side, vary(0.1, 0.2)), 0.4),
        });
        let mut contact = ChaCha8Rng::seed_from_u64(seed);
        contact.set_stream(2);
        Self {
            offsets: std::array::from_fn(|_| rng.random_range(4100.0..4300.0)),
            gains: dead.map(|dead| f64::from(!dead) * (1.0 + gain_spread).powf(contact.random_range(-1.0..1.0))),
            background: std::array::from_fn(|channel| {
                let ((x, y), strength) = (position(channel), vary(0.0, 0.7).exp());
                let spread = spread((vary(x, 0.25), vary(y, 0.25)), vary(0.3, 0.12));
                (std::array::from_fn(|_| noise(&mut rng)), spread.map(|share| strength * share))
            }),
            memory: BACKGROUND_HZ.map(|hertz| (-TAU * hertz / rate).exp()),
            motor,
            task: None,
            alpha: (Rhythm::new(vary(9.5, 1.5), 1.5, rate), spread((vary(0.0, 0.3), -0.9), 0.5)),
            face: Face::new(gesture, seed, rate),
            blink_spread: spread((0.0, 1.0), 0.45),
            blink_at: -3.0,
            rng,
            rate,
            effect,
        }
    }

    /// The next sample of each electrode, in µV with the headset's offset and resolution.
    pub fn next(&mut self, imagery: Imagery, expression: Expression) -> Frame {
        let mut frame = [(); CHANNELS].map(|()| noise(&mut self.rng));
        self.add_brain(&mut frame, imagery);
        self.face.add_to(&mut frame, expression);
        self.blink_at += 1.0 / self.rate;
        if self.blink_at > BLINK_S {
            self.blink_at = -self.rng.random_range(2.0..8.0);
        } else if self.blink_at > 0.0 {
            add(&mut frame, 110.0 * (1.0 - (TAU * self.blink_at / BLINK_S).cos()), &self.blink_spread);
        }
        std::array::from_fn(|at| ((self.offsets[at] + self.gains[at] * frame[at]) / STEP_UV).round() * STEP_UV)
    }

    fn add_brain(&mut self, frame: &mut Frame, imagery: Imagery) {
        let (rng, response) = (&mut self.rng, RESPONSE_S * self.rate);
        for (bands, spread) in &mut self.background {
            for (band, memory) in bands.iter_mut().zip(self.memory) {
                *band = memory * *band + (1.0 - memory * memory).sqrt() * noise(rng);
            }
            add(frame, 3.0 * bands.iter().sum::<f64>(), spread);
        }
        for area in &mut self.motor {
            let target = if [area.hand, Imagery::BothHands].contains(&imagery) { 1.0 - self.effect } else { 1.0 };
            area.amplitude += (target - area.amplitude) / response;
            add(frame, area.amplitude * (10.0 * area.mu.next(rng) + 7.0 * area.beta.next(rng)), &area.spread);
        }
        add(frame, 10.0 * self.alpha.0.next(rng), &self.alpha.1);
        if let Imagery::Other(hash) = imagery
            && self.task.as_ref().is_none_or(|task| task.hash != hash)
        {
            self.task = Some(Task::new(hash, self.rate));
        }
        if let Some(task) = &mut self.task {
            let target = if imagery == Imagery::Other(task.hash) { self.effect } else { 0.0 };
            task.amplitude += (target - task.amplitude) / response;
            add(frame, 10.0 * task.amplitude * task.rhythm.next(rng), &task.spread);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::activity::Activity;
    use crate::signal::channels::EPOC;
    use crate::signal::filter::Filter;

    fn band_powers(config: &SimulatorConfig, label: &str) -> Frame {
        let mut head = config.head().unwrap();
        let expression = |sample: i32| Expression {
            gesturing: label == "switch",
            activity: Activity::labelled(label).map(|activity| (activity, f64::from(sample) / 128.0)),
        };
        let mut samples: Vec<f64> = (0..4096).flat_map(|at| head.next(Imagery::of(label), expression(at))).collect();
        Filter::band_pass(4, 8.0, 30.0, 128.0, CHANNELS).unwrap().apply(&mut samples);
        std::array::from_fn(|at| samples[at..].iter().step_by(CHANNELS).map(|value| value * value).sum())
    }

    /// Against the usual person at rest.
    fn changes(config: &SimulatorConfig, label: &str) -> Frame {
        let (now, usual) = (band_powers(config, label), band_powers(&SimulatorConfig::default(), "rest"));
        std::array::from_fn(|at| now[at] / usual[at])
    }

    fn change(channel: &str, label: &str) -> f64 {
        changes(&SimulatorConfig::default(), label)[EPOC.iter().position(|name| *name == channel).unwrap()]
    }

    #[test]
    fn rhythms_weaken_opposite_the_imagined_hand() {
        assert!(change("FC6", "left") < 0.5 && change("FC5", "right") < 0.5);
        assert!(change("FC5", "left") > 0.95 && change("FC6", "right") > 0.95);
        assert!(change("FC5", "both") < 0.5 && change("FC6", "both") < 0.5);
    }

    #[test]
    fn any_other_task_and_the_gesture_show_somewhere() {
        for label in ["feet", "arithmetic", "words", "щось своє"] {
            assert!(changes(&SimulatorConfig::default(), label).iter().any(|&change| change > 1.2), "{label}");
        }
        assert!(change("AF3", "switch") > 3.0 && change("O1", "switch") < 1.1);
    }

    #[test]
    fn each_activity_shows_over_its_own_muscles() {
        for label in Activity::ALL.map(Activity::label) {
            assert!(changes(&SimulatorConfig::default(), label).iter().any(|&change| change > 1.03), "{label}");
        }
        assert!(change("T7", "activity_chewing") > change("AF3", "activity_chewing"));
        assert!(change("O1", "activity_turning_head") > change("T7", "activity_turning_head"));
    }

    #[test]
    fn people_gains_and_dead_electrodes_change_the_signal() {
        let usual = SimulatorConfig::default;
        for config in [SimulatorConfig { person: 1, ..usual() }, SimulatorConfig { gain_spread: 0.5, ..usual() }] {
            assert!(changes(&config, "rest").iter().any(|change| change.ln().abs() > 0.4));
        }
        let dead = changes(&SimulatorConfig { dead: vec!["t7".into()], ..usual() }, "rest");
        assert!(dead[4] < 1e-9 && dead[3] == 1.0);
    }
}
