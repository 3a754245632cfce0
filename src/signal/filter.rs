//! Causal IIR filters that run on all channels at once and keep their state between calls.

use fearless_simd::{Level, dispatch};
use iir_filters::filter_design::{FilterType, ZPKCoeffs, butter};
use std::f64::consts::PI;

/// (b0 + b1/z + b2/z²) / (1 + a1/z + a2/z²)
#[derive(Debug, Clone, Copy)]
struct Section {
    b: [f64; 3],
    a: [f64; 2],
}

/// A cascade of second-order sections.
#[derive(Debug, Clone)]
pub struct Filter {
    sections: Vec<Section>,
    channels: usize,
    /// For each section, the first delay of every channel and then the second.
    state: Vec<f64>,
    primed: bool,
}

impl Filter {
    /// A Butterworth band-pass, as SciPy's `butter(order, [low, high], "band", fs=rate)`.
    /// `None` unless 0 < low < high < rate / 2 and the order is 1 to 12.
    pub fn band_pass(order: u32, low: f64, high: f64, rate: f64, channels: usize) -> Option<Self> {
        let valid = 0.0 < low && low < high && high < rate / 2.0 && (1..=12).contains(&order);
        let design = butter(order, valid.then_some(FilterType::BandPass(low, high))?, rate).ok()?;
        Self::from_roots(&design, channels)
    }

    /// A notch, as SciPy's `iirnotch(centre, quality, rate)`.
    pub fn notch(centre: f64, quality: f64, rate: f64, channels: usize) -> Option<Self> {
        let angle = 2.0 * PI * centre / rate;
        let gain = 1.0 / (1.0 + (angle / quality / 2.0).tan());
        let middle = -2.0 * gain * angle.cos();
        let section = Section { b: [gain, middle, gain], a: [middle, 2.0 * gain - 1.0] };
        (0.0 < angle && angle < PI).then(|| Self::from_sections(vec![section], channels))
    }

    /// The crate keeps its own sections private, so the roots are paired here.
    fn from_roots(design: &ZPKCoeffs, channels: usize) -> Option<Self> {
        let mut zeros: Vec<f64> = design.z.iter().map(|zero| zero.re).collect();
        zeros.sort_by(f64::total_cmp);
        let mut zeros = zeros.into_iter();
        let real: Vec<f64> = design.p.iter().filter(|pole| pole.im.abs() <= 1e-12).map(|pole| pole.re).collect();
        let pairs = design.p.iter().filter(|pole| pole.im > 1e-12).map(|pole| [-2.0 * pole.re, pole.norm_sqr()]);
        let singles =
            real.chunks(2).map(|poles| [-poles.iter().sum::<f64>(), poles.get(1).map_or(0.0, |p| p * poles[0])]);
        let mut sections: Vec<Section> = pairs
            .chain(singles)
            .map(|a| {
                // One zero from each end: in a band-pass, every section then blocks the offset.
                let (first, second) = (zeros.next().unwrap_or(0.0), zeros.next_back().unwrap_or(0.0));
                Section { b: [1.0, -first - second, first * second], a }
            })
            .collect();
        sections.first_mut()?.b.iter_mut().for_each(|b| *b *= design.k);
        Some(Self::from_sections(sections, channels))
    }

    fn from_sections(sections: Vec<Section>, channels: usize) -> Self {
        Self { state: vec![0.0; 2 * sections.len() * channels], sections, channels, primed: false }
    }

    /// Forgets the past. The next sample is taken to have been there for ever, so an offset does not ring.
    pub fn reset(&mut self) {
        self.primed = false;
    }

    /// Filters sample-major `samples` in place.
    pub fn apply(&mut self, samples: &mut [f64]) {
        let channels = self.channels;
        if !self.primed && !samples.is_empty() {
            self.prime(&samples[..channels]);
        }
        for (section, state) in self.sections.iter().zip(self.state.chunks_exact_mut(2 * channels)) {
            let (first, second) = state.split_at_mut(channels);
            dispatch!(Level::new(), _ => run_section(*section, first, second, samples));
        }
    }

    fn prime(&mut self, frame: &[f64]) {
        for (channel, &level) in frame.iter().enumerate() {
            let mut input = level;
            for (Section { b, a }, state) in self.sections.iter().zip(self.state.chunks_exact_mut(2 * self.channels)) {
                let output = input * (b[0] + b[1] + b[2]) / (1.0 + a[0] + a[1]);
                state[channel] = output - b[0] * input;
                state[self.channels + channel] = b[2] * input - a[1] * output;
                input = output;
            }
        }
        self.primed = true;
    }
}

/// Channels are independent, so it takes them in the widest groups that fit.
#[inline(always)]
fn run_section(section: Section, first: &mut [f64], second: &mut [f64], samples: &mut [f64]) {
    let mut done = 0;
    while done < first.len() {
        done += match first.len() - done {
            16.. => run_group::<16>(section, done, first, second, samples),
            8.. => run_group::<8>(section, done, first, second, samples),
            4.. => run_group::<4>(section, done, first, second, samples),
            2.. => run_group::<2>(section, done, first, second, samples),
            _ => run_group::<1>(section, done, first, second, samples),
        };
    }
}

/// Transposed direct form II on N channels from `start`, with their state in vector registers. Returns N.
#[inline(always)]
fn run_group<const N: usize>(
    Section { b, a }: Section,
    start: usize,
    first: &mut [f64],
    second: &mut [f64],
    samples: &mut [f64],
) -> usize {
    // Far below any signal; keeps a flat channel from decaying into slow subnormal numbers.
    const FLOOR: f64 = 1e-30;
    let (mut near, mut far) = ([0.0; N], [0.0; N]);
    near.copy_from_slice(&first[start..][..N]);
    far.copy_from_slice(&second[start..][..N]);
    for frame in samples.chunks_exact_mut(first.len()) {
        let values = &mut frame[start..][..N];
        for k in 0..N {
            let input = values[k];
            values[k] = b[0] * input + near[k];
            near[k] = b[1] * input + far[k] - a[0] * values[k];
            far[k] = b[2] * input + FLOOR - a[1] * values[k];
        }
    }
    first[start..][..N].copy_from_slice(&near);
    second[start..][..N].copy_from_slice(&far);
    N
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, numbers, reference};

    #[test]
    fn filters_agree_with_scipy_in_any_chunks() {
        let answers = reference("filters");
        let cases = [
            ("band_4", Filter::band_pass(4, 8.0, 30.0, 128.0, 2)),
            ("band_5", Filter::band_pass(5, 0.5, 100.0, 256.0, 2)),
            ("notch", Filter::notch(50.0, 30.0, 256.0, 2)),
        ];
        for (name, filter) in cases {
            let (mut filter, mut samples) = (filter.unwrap(), numbers(&answers["input"]));
            samples.chunks_mut(14).for_each(|chunk| filter.apply(chunk));
            assert_close(&samples, &numbers(&answers[name]), 1e-7);
        }
    }

    #[test]
    fn each_of_many_channels_is_filtered_as_if_alone() {
        let filter = |channels| Filter::band_pass(4, 8.0, 30.0, 128.0, channels).unwrap();
        let input: Vec<f64> = (0..31 * 20).map(|at| f64::from(at * at).sin()).collect();
        let column = |samples: &[f64], channel| samples.iter().copied().skip(channel).step_by(31).collect::<Vec<_>>();
        let mut together = input.clone();
        filter(31).apply(&mut together);
        for channel in 0..31 {
            let mut alone = column(&input, channel);
            filter(1).apply(&mut alone);
            assert_eq!(column(&together, channel), alone);
        }
    }

    #[test]
    fn the_headsets_offset_does_not_ring() {
        let mut samples = vec![4200.0; 256];
        Filter::band_pass(4, 8.0, 30.0, 128.0, 1).unwrap().apply(&mut samples);
        assert!(samples.iter().all(|value| value.abs() < 1e-9));
    }
}
