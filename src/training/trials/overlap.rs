//! Finds recordings that share signal, which would let a model be tested on what it learnt.
//!
//! A copy may be trimmed, or rounded by another format. The ups and downs of 64 samples in a row survive
//! that somewhere, and suggest an offset; the waveform there then confirms it.

use crate::linalg::dot;
use crate::signal::Chunk;
use std::collections::HashMap;

const PATTERN: usize = u64::BITS as usize;
/// Samples that must agree, and how well.
const CONFIRMATION: usize = 512;
const CORRELATION: f64 = 0.999;

/// The first two of `recordings` that share a stretch.
pub fn find<'a>(recordings: impl Iterator<Item = &'a [Chunk]>) -> Option<(usize, usize)> {
    let all: Vec<Vec<f64>> = recordings.map(steps).collect();
    let mut known: HashMap<u64, (usize, usize)> = HashMap::new();
    for (later, own) in all.iter().enumerate() {
        for (start, pattern) in patterns(own) {
            if let Some(&(earlier, there)) = known.get(&pattern)
                && [PATTERN, CONFIRMATION].iter().all(|&length| agree(&own[start..], &all[earlier][there..], length))
            {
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

/// Each run of steps as one bit a step, with where it starts.
fn patterns(steps: &[f64]) -> impl Iterator<Item = (usize, u64)> {
    let rolling = steps.iter().scan(0u64, |bits, &step| {
        *bits = *bits << 1 | u64::from(step > 0.0);
        Some(*bits)
    });
    rolling.skip(PATTERN - 1).enumerate()
}

fn agree(x: &[f64], y: &[f64], length: usize) -> bool {
    let Some((x, y)) = x.get(..length).zip(y.get(..length)) else { return false };
    // A lone spike in a flat stretch would agree with any other.
    let lively = x.iter().filter(|step| **step != 0.0).count() > length / 4;
    lively && dot(x, y) > CORRELATION * (dot(x, x) * dot(y, y)).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng};

    #[test]
    fn a_trimmed_and_rounded_copy_is_found_and_other_signal_is_not() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
        let noise: Vec<f64> = (0..9000).map(|_| rng.random_range(4180.0..4220.0)).collect();
        let recording = |values: &[f64]| vec![Chunk::new(values.into(), vec![0.0; values.len()])];
        let rounded: Vec<f64> = noise[1237..3000].iter().map(|value| (value * 7.8).round() / 7.8).collect();
        let all = [&noise[4000..], &noise[..4000], &[4200.0; 2000], &[4200.0; 2000], &rounded].map(recording);
        assert_eq!(find(all[..4].iter().map(Vec::as_slice)), None);
        assert_eq!(find(all.iter().map(Vec::as_slice)), Some((1, 4)));
    }
}
