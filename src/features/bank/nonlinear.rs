//! Measures of a signal's regularity and memory.

use super::closeness::Ranking;
use super::statistics::{mean, ratio, slope, variance};

pub const SCALES: usize = 5;

/// Activity, mobility and complexity (Hjorth 1970).
pub fn hjorth(signal: &[f64]) -> [f64; 3] {
    let differences = |series: &[f64]| series.array_windows().map(|[from, to]| to - from).collect::<Vec<_>>();
    let speed = differences(signal);
    let [activity, first, second] = [signal, &speed, &differences(&speed)].map(variance);
    let mobility = ratio(first, activity).sqrt();
    [activity, mobility, ratio(ratio(second, first).sqrt(), mobility)]
}

/// The exponent of the rescaled range R/S against the length of a block (Hurst 1951).
pub fn hurst(signal: &[f64]) -> f64 {
    let rescaled_range = |block: &[f64]| {
        // In a clipped block only this sum's rounding is left, and stored models have learnt from it.
        let centre = block.iter().sum::<f64>() / block.len() as f64;
        let spread = block.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / block.len() as f64;
        let (low, high) = profile(block, centre).fold((0.0, 0.0), |(low, high), sum| {
            (if sum < low { sum } else { low }, if sum > high { sum } else { high })
        });
        ratio(high - low, spread.sqrt())
    };
    exponent(doublings(8, signal.len()).map(|size| (size as f64, block_mean(signal, size, rescaled_range))))
}

/// Detrended fluctuation analysis (Peng et al. 1994): the exponent of the profile's distance from its local lines.
pub fn dfa(signal: &[f64]) -> f64 {
    let profile: Vec<f64> = profile(signal, mean(signal)).collect();
    let unexplained = |block: &[f64]| {
        let count = block.len() as f64;
        let (middle, spread) = ((count - 1.0) / 2.0, (count * count - 1.0) / 12.0);
        let covariance = block.iter().zip(0..).map(|(y, at)| (f64::from(at) - middle) * y).sum::<f64>() / count;
        (variance(block) - covariance * covariance / spread).max(0.0)
    };
    exponent(doublings(4, signal.len() / 4).map(|size| (size as f64, block_mean(&profile, size, unexplained).sqrt())))
}

/// The exponent of the number of pairs of points closer than r, for r of 0.25 to 1 standard deviations
/// (Grassberger and Procaccia 1983). Points are three samples two apart; distance is the largest difference.
pub fn correlation_dimension(signal: &[f64], ranking: &Ranking) -> f64 {
    let deviation = variance(signal).sqrt();
    let pairs_within = |radius: f64| (radius, f64::from(ranking.matches(radius, [2, 4])[1]));
    exponent([0.25, 0.5, 1.0].into_iter().map(|share| pairs_within(share * deviation)))
}

/// Sample entropy (Richman and Moorman 2000; m = 2, r = 0.2 standard deviations of the whole signal)
/// of the means of 1 to 5 samples (Costa et al. 2002).
pub fn multiscale_entropy(signal: &[f64], ranking: &Ranking) -> [f64; SCALES] {
    let radius = 0.2 * variance(signal).sqrt();
    std::array::from_fn(|scale| {
        let coarsen = || Ranking::new(&signal.chunks_exact(scale + 1).map(mean).collect::<Vec<_>>());
        let [twos, threes] = (scale > 0).then(coarsen).as_ref().unwrap_or(ranking).matches(radius, [1, 2]);
        // Without any match the entropy is infinite; one match gives the largest finite value.
        (f64::from(twos.max(1)) / f64::from(threes.max(1))).ln()
    })
}

/// The running sum of the distances from `centre`.
fn profile(series: &[f64], centre: f64) -> impl Iterator<Item = f64> {
    series.iter().scan(0.0, move |sum, value| {
        *sum += value - centre;
        Some(*sum)
    })
}

fn doublings(first: usize, last: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(first), |size| Some(2 * size)).take_while(move |&size| size <= last)
}

fn block_mean(series: &[f64], size: usize, measure: impl Fn(&[f64]) -> f64) -> f64 {
    mean(&series.chunks_exact(size).map(measure).collect::<Vec<_>>())
}

/// The k of y ∝ xᵏ, from the points that have logarithms.
fn exponent(points: impl Iterator<Item = (f64, f64)>) -> f64 {
    slope(points.filter(|&(x, y)| x > 0.0 && y > 0.0).map(|(x, y)| (x.ln(), y.ln())))
}
