//! The two pictures of a window.
//!
//! Whitening is learnt, so a front end must stop before anything that is not linear in the channels.
//! Its observation is a matrix with a column for each channel: samples, or Fourier coefficients.

use crate::features::spectrum::Welch;
use crate::features::trace::Trace;
use crate::model::pipeline::{FrontEnd, Shape};
use crate::signal::filter::Filter;
use ndarray::{Array1, Array2, Axis};
use serde::{Deserialize, Serialize};
use std::ops::Range;

const HERTZ: Range<usize> = 8..30;
const BANDS: usize = 11;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Picture {
    /// Time by channel, 8-30 Hz.
    Waveform,
    /// Band by channel: log power from 8 to 30 Hz in steps of 2 Hz.
    Spectrum,
}

impl Picture {
    pub fn height(self, shape: &Shape) -> usize {
        match self {
            Self::Waveform => shape.window,
            Self::Spectrum => BANDS,
        }
    }

    pub fn front_end(self, shape: &Shape) -> Box<dyn FrontEnd> {
        let channels = shape.channels.len();
        let trace = |order, low, high| {
            Trace::new(
                Vec::from_iter(Filter::band_pass(order, low, high, shape.rate, channels)),
                shape.window,
                channels,
            )
        };
        let welch = || Welch::new(shape.window, shape.rate as usize);
        match self {
            Self::Waveform => Box::new(trace(5, 8.0, 30.0)),
            // The filter keeps slow eye movements, which are far larger, from leaking into the bands.
            Self::Spectrum => Box::new(Spectrum { trace: trace(4, 6.0, 35.0), channels, welch: welch() }),
        }
    }

    /// The flattened picture of an observation whose channels have been whitened.
    pub fn draw(self, rows: Array2<f64>) -> Array1<f64> {
        match self {
            Self::Waveform => rows.into_flat(),
            Self::Spectrum => {
                let per_band = rows.nrows() / BANDS;
                let squares = rows.mapv_into(|value| value * value);
                let powers = squares.axis_chunks_iter(Axis(0), per_band).flat_map(|band| band.sum_axis(Axis(0)));
                powers.map(|power| (power / per_band as f64).max(1e-6).ln()).collect()
            }
        }
    }
}

struct Spectrum {
    trace: Trace,
    channels: usize,
    welch: Welch,
}

impl FrontEnd for Spectrum {
    fn reset(&mut self) {
        self.trace.reset();
    }

    fn push(&mut self, hop: &[f64]) {
        self.trace.push(hop);
    }

    fn observe(&mut self, observation: &mut Vec<f64>) {
        let (channels, segments) = (self.channels, self.welch.segments());
        // Rows run by frequency, then by segment, then real and imaginary part.
        observation.resize(HERTZ.len() * segments * 2 * channels, 0.0);
        for channel in 0..channels {
            let signal = self.trace.samples()[channel..].iter().step_by(channels).copied();
            for segment in 0..segments {
                for (index, bin) in self.welch.transform(signal.clone(), segment)[HERTZ].iter().enumerate() {
                    let real = (index * segments + segment) * 2 * channels + channel;
                    (observation[real], observation[real + channels]) = (bin.re, bin.im);
                }
            }
        }
    }
}
