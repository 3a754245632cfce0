//! Finds recordings that share signal, which would let a model be tested on what it learnt.
//!
//! A copy may be trimmed, or rounded by another format. The ups and downs of 64 samples in a row survive
//! that somewhere, and suggest an offset; the waveform there then confirms it. Mains hum is alike in any two
//! recordings, so it is taken out first, and what is left must agree across the spectrum.

use crate::linalg::dot;
use crate::signal::Chunk;
use realfft::RealFftPlanner;
use std::collections::HashMap;
use std::f64::consts::PI;

const PATTERN: usize = u64::BITS as usize;
/// Samples that must agree, unless a recording ends sooner, and how well.
const CONFIRMATION: usize = 512;
const CORRELATION: f64 = 0.999;
const FREQUENCIES: usize = 64;

/// The first two of `recordings` that share a stretch. Each comes with its rate.
pub fn find<'a>(recordings: impl Iterator<Item = (f64, &'a [Chunk])>) -> Option<(usize, usize)> {
    let all: Vec<Vec<f64>> = recordings.map(|(rate, chunks)| without_hum(&steps(chunks), rate)).collect();
    let mut planner = RealFftPlanner::new();
    let mut known: HashMap<u64, (usize, usize)> = HashMap::new();
    for (later, own) in all.iter().enumerate() {
        for (start, pattern) in patterns(own) {
            let Some(&(earlier, there)) = known.get(&pattern) else { continue };
            let (x, y) = (&own[start..], &all[earlier][there..]);
            let length = CONFIRMATION.min(x.len()).min(y.len());
            // The last moments of two long recordings are too little to go by.
            let is_whole = length == CONFIRMATION || start.min(there) < CONFIRMATION;
            let (x, y) = (&x[..length], &y[..length]);
            if is_whole && agree(&x[..PATTERN], &y[..PATTERN]) && agree(x, y) && agree_broadly(x, y, &mut planner) {
                return Some((earlier, later));
            }
        }
        known.extend(patterns(own).step_by(PATTERN / 4).map(|(start, pattern)| (pattern, (later, start))));
    }
    None
}

/// The first channel's changes from sample to sample.
fn steps(chunks: &[Chunk]) -> Vec<f64> {
    let first: Vec<f64> = chunks.iter().flat_map(Chunk::frames).map(|(_, frame)| frame[0]).collect();
    first.windows(2).map(|pair| pair[1] - pair[0]).map(|step| if step.is_finite() { step } else { 0.0 }).collect()
}

/// Hum of 50 Hz or 60 Hz, with all its harmonics, repeats every tenth of a second.
fn without_hum(steps: &[f64], rate: f64) -> Vec<f64> {
    let whole = (1..10).map(|tenths| rate * f64::from(tenths) / 10.0).find(|lag| lag.fract() == 0.0);
    let lag = whole.unwrap_or(rate.round()) as usize;
    steps.iter().skip(lag).zip(steps).map(|(now, then)| now - then).collect()
}

/// Each run of steps as one bit a step, with where it starts.
fn patterns(steps: &[f64]) -> impl Iterator<Item = (usize, u64)> {
    let rolling = steps.iter().scan(0u64, |bits, &step| {
        *bits = *bits << 1 | u64::from(step > 0.0);
        Some(*bits)
    });
    rolling.skip(PATTERN - 1).enumerate()
}

fn agree(x: &[f64], y: &[f64]) -> bool {
    // A lone spike in a flat stretch would agree with any other.
    let lively = x.iter().filter(|step| **step != 0.0).count() > x.len() / 4;
    lively && dot(x, y) > CORRELATION * (dot(x, x) * dot(y, y)).sqrt()
}

/// Whether many frequencies agree, or in a short stretch most. A tone, such as what is left of the hum, fills only a few.
fn agree_broadly(x: &[f64], y: &[f64], planner: &mut RealFftPlanner<f64>) -> bool {
    let fft = planner.plan_fft_forward(x.len());
    let [x, y] = [x, y].map(|steps| {
        let (size, mut spectrum) = (dot(steps, steps).sqrt(), fft.make_output_vec());
        let taper = |(at, step): (usize, &f64)| step / size * (PI * at as f64 / steps.len() as f64).sin().powi(4);
        let _ = fft.process(&mut steps.iter().enumerate().map(taper).collect::<Vec<_>>(), &mut spectrum);
        spectrum
    });
    x.iter().zip(&y).filter(|&(x, y)| (x - y).norm_sqr() < 0.03 * x.norm_sqr()).count()
        > FREQUENCIES.min(3 * x.len() / 4)
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng};

    fn noise() -> Vec<f64> {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
        (0..9000).map(|_| rng.random_range(4180.0..4220.0)).collect()
    }

    fn twins(all: &[&[f64]]) -> Option<(usize, usize)> {
        let all: Vec<_> = all.iter().map(|&values| [Chunk::new(values.into(), vec![0.0; values.len()])]).collect();
        find(all.iter().map(|chunks| (128.0, chunks.as_slice())))
    }

    fn rounded(values: &[f64]) -> Vec<f64> {
        values.iter().map(|value| (value * 7.8).round() / 7.8).collect()
    }

    #[test]
    fn a_trimmed_and_rounded_copy_is_found_and_other_signal_is_not() {
        let noise = noise();
        let all = [&noise[4000..], &noise[..4000], &[4200.0; 2000], &[4200.0; 2000], &rounded(&noise[1237..3000])];
        assert_eq!((twins(&all[..4]), twins(&all)), (None, Some((1, 4))));
    }

    #[test]
    fn short_files_that_overlap_are_found_and_those_that_abut_are_not() {
        let noise = noise();
        for shift in [0, 32, 128, 256, 352] {
            let (first, second) = (&noise[..512], &rounded(&noise[shift..shift + 512]));
            assert_eq!([twins(&[first, second]), twins(&[second, first])], [Some((0, 1)); 2], "{shift}");
        }
        assert_eq!(twins(&noise.chunks(256).collect::<Vec<_>>()), None);
    }

    #[test]
    fn mains_hum_neither_makes_a_copy_nor_hides_one() {
        for (hertz, size) in [(50.0, 900.0), (60.0, 900.0), (49.97, 900.0), (50.2, 20_000.0)] {
            let hum = |n: i32| [1.0, 3.0].map(|k| size / k * (2.0 * PI * k * hertz * f64::from(n) / 128.0).sin());
            let signal: Vec<f64> = noise().iter().zip(0..).map(|(value, n)| value + hum(n)[0] + hum(n)[1]).collect();
            let all = [&signal[4000..], &signal[..4000], &rounded(&signal[1237..3000])];
            assert_eq!(twins(&all[..2]), None, "{hertz}");
            assert_eq!(twins(&signal.chunks(256).collect::<Vec<_>>()), None, "{hertz}");
            assert!(size > 1000.0 || twins(&all) == Some((1, 2)), "{hertz}");
        }
    }
}
