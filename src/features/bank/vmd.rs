//! Variational mode decomposition (Dragomiretskiy and Zosso 2014, algorithm 2), without the multiplier.

use super::statistics::ratio;
use ndarray::aview1;
use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

pub const MODES: usize = 5;
/// α: the higher, the narrower each mode.
const PENALTY: f64 = 1000.0;
/// A fixed count bounds the time of a decision.
const ROUNDS: usize = 40;

/// Narrow-band modes that add up to nearly the signal, by rising centre frequency.
pub fn decompose(signal: &[f64], planner: &mut RealFftPlanner<f64>) -> Vec<Vec<f64>> {
    let (length, half) = (signal.len(), signal.len() / 2);
    let (head, tail) = (signal[..half].iter().rev(), signal[half..].iter().rev());
    let mut mirrored: Vec<f64> = head.chain(signal).chain(tail).copied().collect();
    let mut spectrum = vec![Complex64::ZERO; length + 1];
    planner.plan_fft_forward(2 * length).process(&mut mirrored, &mut spectrum).expect("the lengths match the plan");

    let inverse = planner.plan_fft_inverse(2 * length);
    let in_time = |gains: Vec<f64>| {
        let mut mode: Vec<Complex64> = spectrum.iter().zip(gains).map(|(bin, gain)| bin * gain).collect();
        inverse.process(&mut mode, &mut mirrored).expect("real gains keep the first and last bins real");
        mirrored[half..half + length].iter().map(|value| value / (2 * length) as f64).collect()
    };
    gains(&spectrum.iter().map(Complex64::norm_sqr).collect::<Vec<_>>()).into_iter().map(in_time).collect()
}

/// Every update scales bins by real numbers, so each mode is a real gain on the signal's spectrum:
/// gₖ ← (1 − Σ other gains) / (1 + α (f − fₖ)²), and fₖ ← the mode's centre of power.
fn gains(power: &[f64]) -> Vec<Vec<f64>> {
    let frequencies: Vec<f64> = (0..power.len()).map(|bin| 0.5 * bin as f64 / (power.len() - 1) as f64).collect();
    let mut modes: Vec<_> = (0..MODES).map(|k| (0.5 * k as f64 / MODES as f64, vec![0.0; power.len()])).collect();
    let (mut unclaimed, mut shares) = (vec![1.0; power.len()], Vec::new());
    for _ in 0..ROUNDS {
        for (centre, gains) in &mut modes {
            narrow(gains, &mut unclaimed, &frequencies, *centre);
            shares.clear();
            shares.extend(gains.iter().zip(power).map(|(gain, power)| gain * gain * power));
            *centre = ratio(aview1(&shares).dot(&aview1(&frequencies)), aview1(&shares).sum());
        }
    }
    modes.sort_by(|a, b| a.0.total_cmp(&b.0));
    modes.into_iter().map(|(_, gains)| gains).collect()
}

/// A Wiener filter about `centre` of all that the other modes leave.
fn narrow(gains: &mut [f64], unclaimed: &mut [f64], frequencies: &[f64], centre: f64) {
    for ((gain, unclaimed), frequency) in gains.iter_mut().zip(unclaimed).zip(frequencies) {
        let available = *unclaimed + *gain;
        *gain = available / (1.0 + PENALTY * (frequency - centre).powi(2));
        *unclaimed = available - *gain;
    }
}
