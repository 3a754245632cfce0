//! The moduli of rotated vectors, computed once as samples arrive, and their statistics over the window.

use super::Iqsa;
use crate::features::iqsa::{describe, rotated_modulus};
use crate::features::trace::{Trace, common_average};
use crate::model::pipeline::{FrontEnd, Shape};
use crate::signal::filter::Filter;
use std::ops::Range;

/// About the size of a rhythm. In this unit a modulus is near 1, where homogeneity responds to it.
const UNIT_UV: f64 = 10.0;

pub struct Moduli {
    iqsa: Iqsa,
    /// For each band, the newest hop and the dt samples before it.
    bands: Vec<Trace>,
    /// A column for each quaternion in each band.
    moduli: Trace,
    referenced: Vec<f64>,
    arriving: Vec<f64>,
}

pub fn filter([low, high]: [f64; 2], shape: &Shape) -> Option<Filter> {
    Filter::band_pass(4, low, high, shape.rate, shape.channels.len())
}

fn columns(iqsa: &Iqsa) -> usize {
    iqsa.bands.len().max(1) * iqsa.quaternions.len()
}

/// Four statistics of each column, and three comparisons of them for each pair of mirror images.
pub fn feature_count(iqsa: &Iqsa) -> usize {
    4 * (columns(iqsa) + 3 * iqsa.bands.len() * (iqsa.quaternions.len() / 2))
}

impl Moduli {
    pub fn new(iqsa: &Iqsa, hop: usize) -> Self {
        let band = |index: usize| {
            let filters = iqsa.bands.get(index).and_then(|&band| filter(band, &iqsa.shape));
            Trace::new(Vec::from_iter(filters), iqsa.dt + hop, iqsa.shape.channels.len())
        };
        Self {
            bands: (0..iqsa.bands.len().max(1)).map(band).collect(),
            moduli: Trace::new(Vec::new(), iqsa.shape.window - iqsa.dt, columns(iqsa)),
            iqsa: iqsa.clone(),
            referenced: Vec::new(),
            arriving: Vec::new(),
        }
    }

    fn is_tuned(&self) -> bool {
        !self.iqsa.bands.is_empty()
    }
}

impl FrontEnd for Moduli {
    fn reset(&mut self) {
        self.bands.iter_mut().for_each(Trace::reset);
        self.moduli.reset();
    }

    fn push(&mut self, hop: &[f64]) {
        let (channels, tuned) = (self.iqsa.shape.channels.len(), self.is_tuned());
        hop.clone_into(&mut self.referenced);
        if tuned {
            common_average(&mut self.referenced, channels);
        }
        self.bands.iter_mut().for_each(|band| band.push(&self.referenced));
        self.arriving.clear();
        for earlier in (0..hop.len()).step_by(channels) {
            for band in &self.bands {
                let read = |parts: [usize; 4], frame: usize| parts.map(|channel| band.samples()[frame + channel]);
                for &parts in &self.iqsa.quaternions {
                    let modulus = rotated_modulus(read(parts, earlier + self.iqsa.dt * channels), read(parts, earlier));
                    // A modulus is in µV³; without the root, a window's few largest samples would decide it.
                    self.arriving.push(if tuned { modulus.cbrt() / UNIT_UV } else { modulus });
                }
            }
        }
        self.moduli.push(&self.arriving);
    }

    fn observe(&mut self, observation: &mut Vec<f64>) {
        let columns = columns(&self.iqsa);
        let column = |column: usize| describe(self.moduli.samples()[column..].iter().step_by(columns).copied());
        observation.clear();
        observation.extend((0..columns).flat_map(column));
        if !self.is_tuned() {
            return;
        }
        observation.iter_mut().for_each(|statistic| *statistic = statistic.max(1e-12).ln());
        let per_band = 4 * self.iqsa.quaternions.len();
        (0..self.iqsa.bands.len()).for_each(|band| compare_places(observation, band * per_band..(band + 1) * per_band));
    }
}

/// Appends left less right, and each side less the whole head, for the statistics of one `band`.
/// A tree looks at one feature at a time, so it cannot make these comparisons itself.
fn compare_places(features: &mut Vec<f64>, band: Range<usize>) {
    for statistic in band.start..band.start + 4 {
        let places = (statistic..band.end).step_by(4);
        let head = places.clone().map(|at| features[at]).sum::<f64>() / places.len() as f64;
        for pair in 0..places.len() / 2 {
            let (left, right) = (features[statistic + 8 * pair], features[statistic + 8 * pair + 4]);
            features.extend([left - right, left - head, right - head]);
        }
    }
}
