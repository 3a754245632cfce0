//! Measures of one series.

pub const MEASURES: usize = 5;
/// A variance this small, in µV² or any unit derived from them, is rounding error.
const NEGLIGIBLE: f64 = 1e-18;

/// `above / below`, or zero where that is undefined.
pub fn ratio(above: f64, below: f64) -> f64 {
    if below > NEGLIGIBLE { above / below } else { 0.0 }
}

pub fn mean(series: &[f64]) -> f64 {
    ratio(series.iter().sum(), series.len() as f64)
}

pub fn variance(series: &[f64]) -> f64 {
    let centre = mean(series);
    ratio(series.iter().map(|value| (value - centre).powi(2)).sum(), series.len() as f64)
}

/// Mean, standard deviation, skewness, excess kurtosis, and Shannon's entropy in nats of x²/Σx².
pub fn summarise(series: &[f64]) -> [f64; MEASURES] {
    let (centre, count) = (mean(series), series.len() as f64);
    let (mut second, mut third, mut fourth, mut energy, mut information) = (0.0, 0.0, 0.0, 0.0, 0.0);
    for &value in series {
        let (offset, square) = (value - centre, value * value);
        second += offset.powi(2);
        third += offset.powi(3);
        fourth += offset.powi(4);
        energy += square;
        information += square * square.max(f64::MIN_POSITIVE).ln();
    }
    let variance = ratio(second, count);
    if variance <= NEGLIGIBLE {
        return [centre, 0.0, 0.0, 0.0, 0.0];
    }
    let (skewness, kurtosis) = (third / count / variance.powf(1.5), fourth / count / variance.powi(2) - 3.0);
    [centre, variance.sqrt(), skewness, kurtosis, energy.ln() - information / energy]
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
