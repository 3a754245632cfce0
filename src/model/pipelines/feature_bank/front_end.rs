//! Cleans the window and describes its channels.

use super::FeatureBank;
use crate::features::bank::{Bands, Bank, trim_outliers};
use crate::features::trace::{Trace, common_average};
use crate::model::pipeline::FrontEnd;
use crate::signal::filter::Filter;

const RHYTHMS: Bands = [[8, 11], [11, 14], [14, 18], [18, 23], [23, 30], [8, 14], [14, 30]];
/// The tuned form passes nothing near 64 Hz, so it can skip every second sample at 256 Hz.
const TUNED_RATE: usize = 128;

pub struct Features {
    settings: FeatureBank,
    trace: Trace,
    stride: usize,
    bank: Bank,
}

impl Features {
    pub fn new(settings: &FeatureBank) -> Self {
        let (rate, window, channels) = (settings.shape.rate, settings.shape.window, settings.shape.channels.len());
        let (filters, bands, stride) = if settings.as_published {
            let top = 100.min(rate as usize / 2 - 4);
            let filters =
                [Filter::notch(50.0, 30.0, rate, channels), Filter::band_pass(4, 0.5, top as f64, rate, channels)];
            (filters, [[1, 4], [4, 8], [8, 13], [13, 20], [20, 30], [30, top], [1, top]], 1)
        } else {
            ([None, Filter::band_pass(4, 7.0, 30.0, rate, channels)], RHYTHMS, rate as usize / TUNED_RATE)
        };
        Self {
            settings: settings.clone(),
            trace: Trace::new(filters.into_iter().flatten().collect(), window, channels),
            stride,
            bank: Bank::new(window / stride, rate as usize / stride, bands, !settings.as_published),
        }
    }
}

impl FrontEnd for Features {
    fn reset(&mut self) {
        self.trace.reset();
    }

    fn push(&mut self, hop: &[f64]) {
        self.trace.push(hop);
    }

    fn observe(&mut self, observation: &mut Vec<f64>) {
        let channels = self.settings.shape.channels.len();
        let mut window = self.trace.samples().to_vec();
        common_average(&mut window, channels);
        observation.clear();
        for channel in self.settings.described() {
            let newest_kept = &window[(self.stride - 1) * channels + channel..];
            let mut signal: Vec<f64> = newest_kept.iter().step_by(self.stride * channels).copied().collect();
            if self.settings.as_published {
                trim_outliers(&mut signal);
            }
            self.bank.quick(&signal, observation);
            if self.settings.complete.contains(&channel) {
                self.bank.costly(&signal, observation);
            }
        }
    }
}
