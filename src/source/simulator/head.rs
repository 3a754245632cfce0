//! A simulated head under an Epoc: 1/f background, alpha, blinks, and mu and beta rhythms that weaken
//! opposite the imagined hand. It is far easier to decode than a person.

use crate::engine::Command;
use crate::signal::channels::EPOC;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use std::f64::consts::TAU;

const CHANNELS: usize = EPOC.len();
/// Left electrodes in display order, as (towards the right, towards the nose) on a unit head; the right mirror them.
const LEFT_SIDE: [(f64, f64); 7] =
    [(-0.33, 0.74), (-0.81, 0.59), (-0.41, 0.51), (-0.72, 0.28), (-1.0, 0.0), (-0.81, -0.59), (-0.31, -0.95)];
/// Equal power around each of these corner frequencies adds up to 1/f.
const BACKGROUND_HZ: [f64; 5] = [0.3, 1.0, 3.0, 9.0, 27.0];
const BLINK_S: f64 = 0.3;
const STEP_UV: f64 = 1.0 / 7.8;

/// Noise through a resonance, with unit variance.
struct Rhythm {
    feedback: [f64; 2],
    drive: f64,
    past: [f64; 2],
}

impl Rhythm {
    fn new(hertz: f64, bandwidth: f64, rate: f64) -> Self {
        let radius = (-TAU * bandwidth / 2.0 / rate).exp();
        let [a, b] = [2.0 * radius * (TAU * hertz / rate).cos(), -radius * radius];
        let drive = ((1.0 + b) * ((1.0 - b).powi(2) - a * a) / (1.0 - b)).sqrt();
        Self { feedback: [a, b], drive, past: [0.0; 2] }
    }

    fn next(&mut self, rng: &mut ChaCha8Rng) -> f64 {
        let value = self.feedback[0] * self.past[0] + self.feedback[1] * self.past[1] + self.drive * noise(rng);
        self.past = [value, self.past[0]];
        value
    }
}

/// The hand area of one hemisphere.
struct Motor {
    hand: Command,
    mu: Rhythm,
    beta: Rhythm,
    amplitude: f64,
    spread: [f64; CHANNELS],
}

pub struct Head {
    rng: ChaCha8Rng,
    rate: f64,
    effect: f64,
    offsets: [f64; CHANNELS],
    /// One source under each electrode, with how it spreads to the others.
    background: [([f64; BACKGROUND_HZ.len()], [f64; CHANNELS]); CHANNELS],
    memory: [f64; BACKGROUND_HZ.len()],
    motor: [Motor; 2],
    alpha: (Rhythm, [f64; CHANNELS]),
    blink_spread: [f64; CHANNELS],
    /// Seconds into the current blink; negative while waiting for it.
    blink_at: f64,
}

impl Head {
    /// The seed changes the noise, not the head. `effect` is the share by which imagery weakens a rhythm.
    pub fn new(seed: u64, rate: f64, effect: f64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let motor = |hand, side: f64| Motor {
            hand,
            mu: Rhythm::new(11.0, 3.0, rate),
            beta: Rhythm::new(21.0, 6.0, rate),
            amplitude: 1.0,
            spread: spread((0.55 * side, 0.1), 0.4),
        };
        Self {
            offsets: std::array::from_fn(|_| rng.random_range(4100.0..4300.0)),
            background: std::array::from_fn(|channel| {
                (std::array::from_fn(|_| noise(&mut rng)), spread(position(channel), 0.3))
            }),
            memory: BACKGROUND_HZ.map(|hertz| (-TAU * hertz / rate).exp()),
            motor: [motor(Command::Right, -1.0), motor(Command::Left, 1.0)],
            alpha: (Rhythm::new(9.5, 1.5, rate), spread((0.0, -0.9), 0.5)),
            blink_spread: spread((0.0, 1.0), 0.45),
            blink_at: -3.0,
            rng,
            rate,
            effect,
        }
    }

    /// The next sample of each electrode, in µV with the headset's offset and resolution.
    pub fn next(&mut self, intent: Command) -> [f64; CHANNELS] {
        let rng = &mut self.rng;
        let mut frame = self.offsets.map(|offset| offset + noise(rng));
        let mut add = |value: f64, spread: &[f64; CHANNELS]| {
            frame.iter_mut().zip(spread).for_each(|(sum, share)| *sum += share * value)
        };
        for (bands, spread) in &mut self.background {
            for (band, memory) in bands.iter_mut().zip(self.memory) {
                *band = memory * *band + (1.0 - memory * memory).sqrt() * noise(rng);
            }
            add(3.0 * bands.iter().sum::<f64>(), spread);
        }
        for area in &mut self.motor {
            let target = if intent == area.hand { 1.0 - self.effect } else { 1.0 };
            area.amplitude += (target - area.amplitude) / (0.2 * self.rate);
            add(area.amplitude * (10.0 * area.mu.next(rng) + 7.0 * area.beta.next(rng)), &area.spread);
        }
        add(10.0 * self.alpha.0.next(rng), &self.alpha.1);
        self.blink_at += 1.0 / self.rate;
        if self.blink_at > BLINK_S {
            self.blink_at = -rng.random_range(2.0..8.0);
        } else if self.blink_at > 0.0 {
            add(110.0 * (1.0 - (TAU * self.blink_at / BLINK_S).cos()), &self.blink_spread);
        }
        frame.map(|value| (value / STEP_UV).round() * STEP_UV)
    }
}

fn noise(rng: &mut ChaCha8Rng) -> f64 {
    rng.sample(StandardNormal)
}

fn position(channel: usize) -> (f64, f64) {
    LEFT_SIDE.get(channel).copied().unwrap_or_else(|| {
        let (x, y) = LEFT_SIDE[CHANNELS - 1 - channel];
        (-x, y)
    })
}

/// How much of a source each electrode picks up.
fn spread(source: (f64, f64), width: f64) -> [f64; CHANNELS] {
    std::array::from_fn(|channel| {
        let (x, y) = position(channel);
        (-((x - source.0).hypot(y - source.1) / width).powi(2) / 2.0).exp()
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::filter::Filter;

    fn band_power(channel: &str, intent: Command) -> f64 {
        let (mut head, column) = (Head::new(1, 128.0, 0.7), EPOC.iter().position(|name| *name == channel).unwrap());
        let mut samples: Vec<f64> = (0..4096).map(|_| head.next(intent)[column]).collect();
        Filter::band_pass(4, 8.0, 30.0, 128.0, 1).unwrap().apply(&mut samples);
        samples.iter().map(|value| value * value).sum()
    }

    #[test]
    fn rhythms_weaken_opposite_the_imagined_hand() {
        let change = |channel, intent| band_power(channel, intent) / band_power(channel, Command::Rest);
        assert!(change("FC6", Command::Left) < 0.5 && change("FC5", Command::Right) < 0.5);
        assert!(change("FC5", Command::Left) > 0.95 && change("FC6", Command::Right) > 0.95);
    }
}
