//! Measures of one series.

use super::lanes::{LANES, ln, load, total};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};

pub const MEASURES: usize = 5;
/// A variance this small, in µV² or any unit derived from them, is rounding error.
const NEGLIGIBLE: f64 = 1e-18;

/// `above / below`, or zero where that is undefined.
pub fn ratio(above: f64, below: f64) -> f64 {
    if below > NEGLIGIBLE { above / below } else { 0.0 }
}

#[inline]
pub fn mean(series: &[f64]) -> f64 {
    ratio(sum(series, |value| value), series.len() as f64)
}

#[inline]
pub fn variance(series: &[f64]) -> f64 {
    let centre = mean(series);
    ratio(sum(series, |value| (value - centre).powi(2)), series.len() as f64)
}

/// Σ term(value), in several running sums so that no addition waits for the one before.
#[inline(always)]
fn sum(series: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let ((groups, rest), mut sums) = (series.as_chunks::<LANES>(), [0.0; LANES]);
    for group in groups {
        sums = std::array::from_fn(|lane| sums[lane] + term(group[lane]));
    }
    rest.iter().fold(total(sums), |sum, &value| sum + term(value))
}

/// Mean, standard deviation, skewness, excess kurtosis, and Shannon's entropy in nats of x²/Σx².
pub fn summarise(series: &[f64]) -> [f64; MEASURES] {
    let (centre, count) = (mean(series), series.len() as f64);
    let [second, third, fourth, information] = dispatch!(Level::new(), simd => sums(simd, series, centre)).map(total);
    let energy = second + count * centre * centre;
    let variance = ratio(second, count);
    if variance <= NEGLIGIBLE {
        return [centre, 0.0, 0.0, 0.0, 0.0];
    }
    let (skewness, kurtosis) = (third / count / (variance * variance.sqrt()), fourth / count / variance.powi(2) - 3.0);
    [centre, variance.sqrt(), skewness, kurtosis, energy.ln() - information / energy]
}

/// Of the second, third and fourth powers of x − `centre`, and of x² ln x².
#[inline(always)]
fn sums<S: Simd>(simd: S, series: &[f64], centre: f64) -> [[f64; LANES]; 4] {
    let [mut second, mut third, mut fourth, mut information] = [f64x8::splat(simd, 0.0); 4];
    for first in (0..series.len()).step_by(LANES) {
        let (value, offset) = (load(simd, series, first, 0.0), load(simd, series, first, centre) - centre);
        second += offset * offset;
        third += offset * offset * offset;
        fourth += offset * offset * (offset * offset);
        information += value * value * ln(value * value + f64::MIN_POSITIVE);
    }
    [*second, *third, *fourth, *information]
}

/// Ψ(n) = x(n)² − x(n−1) x(n+1) (Kaiser 1990).
pub fn teager_kaiser(signal: &[f64]) -> Vec<f64> {
    signal.array_windows().map(|[before, now, after]| now * now - before * after).collect()
}

/// The least-squares slope of y against x.
pub fn slope(points: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (xs, ys): (Vec<f64>, Vec<f64>) = points.unzip();
    let centre = mean(&xs);
    ratio(xs.iter().zip(ys).map(|(x, y)| (x - centre) * y).sum(), variance(&xs) * xs.len() as f64)
}

/// Limits the lowest and highest 3% of samples to the nearest value kept, so that the rest keep their times.
pub fn trim_outliers(signal: &mut [f64]) {
    let (mut sorted, cut) = (signal.to_vec(), signal.len() * 3 / 100);
    let low = *sorted.select_nth_unstable_by(cut, f64::total_cmp).1;
    let high = *sorted.select_nth_unstable_by(signal.len() - 1 - cut, f64::total_cmp).1;
    signal.iter_mut().for_each(|value| *value = value.max(low).min(high));
}
