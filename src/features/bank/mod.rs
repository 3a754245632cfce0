//! The features of Kaya and Saritas 2023 (doi 10.16984/saufenbilder.1190493), one channel at a time.
//!
//! Every feature of a finite signal is finite: one that is undefined, as for a flat channel, is zero.

mod closeness;
mod emd;
mod lanes;
mod nonlinear;
mod spline;
mod statistics;
#[cfg(test)]
mod tests;
mod vmd;
mod wavelet;

pub use statistics::trim_outliers;

use super::spectrum::Welch;
use closeness::Ranking;
use realfft::RealFftPlanner;
use statistics::{MEASURES, summarise};

/// Bands of the spectrum in Hz, each without its upper edge.
pub type Bands = [[usize; 2]; 7];

/// Amplitude, Teager-Kaiser energy, seven bands and the wavelet levels; Hjorth's three parameters.
const QUICK: usize = (2 + 7 + wavelet::LEVELS + 1) * MEASURES + 3;
/// Variational modes and four views of each intrinsic mode; Hurst, DFA, correlation dimension, sample entropies.
const COSTLY: usize = (vmd::MODES + 4 * emd::MODES) * MEASURES + 3 + nonlinear::SCALES;

/// The number of features of `channels` channels, of which `complete` get the costly ones too.
pub fn feature_count(channels: usize, complete: usize) -> usize {
    channels * QUICK + complete * COSTLY
}

pub struct Bank {
    rate: f64,
    bands: Bands,
    /// Whether measures of size are logarithms, which suits a linear classifier.
    logarithmic: bool,
    welch: Welch,
    planner: RealFftPlanner<f64>,
}

impl Bank {
    /// For signals of `length` samples, at least 128, with `bands` below half the `rate`.
    pub fn new(length: usize, rate: usize, bands: Bands, logarithmic: bool) -> Self {
        Self { rate: rate as f64, bands, logarithmic, welch: Welch::new(length, rate), planner: RealFftPlanner::new() }
    }

    /// Appends the features that take microseconds.
    pub fn quick(&mut self, signal: &[f64], out: &mut Vec<f64>) {
        self.signed(signal, out);
        self.energy(&statistics::teager_kaiser(signal), out);
        let density = self.welch.density(signal);
        self.bands.iter().for_each(|&[low, high]| self.energy(&density[low..high], out));
        wavelet::decompose(signal).iter().for_each(|level| self.signed(level, out));
        let [activity, mobility, complexity] = nonlinear::hjorth(signal);
        out.extend([self.size(activity), mobility, complexity]);
    }

    /// Appends the features that iterate or compare all pairs of samples.
    pub fn costly(&mut self, signal: &[f64], out: &mut Vec<f64>) {
        vmd::decompose(signal, &mut self.planner).iter().for_each(|mode| self.signed(mode, out));
        for mode in emd::decompose(signal) {
            let (amplitude, frequency) = emd::instantaneous(&mode, self.rate, &mut self.planner);
            self.signed(&mode, out);
            self.energy(&amplitude, out);
            self.energy(&amplitude.iter().map(|a| a * a).collect::<Vec<_>>(), out);
            out.extend(summarise(&frequency));
        }
        let ranking = Ranking::new(signal);
        out.extend([
            nonlinear::hurst(signal),
            nonlinear::dfa(signal),
            nonlinear::correlation_dimension(signal, &ranking),
        ]);
        out.extend(nonlinear::multiscale_entropy(signal, &ranking));
    }

    /// A series that swings about zero.
    fn signed(&self, series: &[f64], out: &mut Vec<f64>) {
        let [mean, deviation, skewness, kurtosis, entropy] = summarise(series);
        out.extend([mean, self.size(deviation), skewness, kurtosis, entropy]);
    }

    /// A series whose mean is a size too.
    fn energy(&self, series: &[f64], out: &mut Vec<f64>) {
        let [mean, deviation, skewness, kurtosis, entropy] = summarise(series);
        out.extend([self.size(mean), self.size(deviation), skewness, kurtosis, entropy]);
    }

    fn size(&self, value: f64) -> f64 {
        if self.logarithmic { value.max(1e-6).ln() } else { value }
    }
}
