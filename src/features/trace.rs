//! The newest stretch of a filtered signal.

use crate::signal::filter::Filter;

/// A fixed number of sample-major frames, oldest first, that have passed through some filters.
pub struct Trace {
    filters: Vec<Filter>,
    arriving: Vec<f64>,
    samples: Vec<f64>,
}

impl Trace {
    pub fn new(filters: Vec<Filter>, frames: usize, channels: usize) -> Self {
        Self { filters, arriving: Vec::new(), samples: vec![0.0; frames * channels] }
    }

    pub fn reset(&mut self) {
        self.filters.iter_mut().for_each(Filter::reset);
        self.samples.fill(0.0);
    }

    pub fn push(&mut self, frames: &[f64]) {
        frames.clone_into(&mut self.arriving);
        self.filters.iter_mut().for_each(|filter| filter.apply(&mut self.arriving));
        let new = frames.len().min(self.samples.len());
        self.samples.copy_within(new.., 0);
        let kept = self.samples.len() - new;
        self.samples[kept..].copy_from_slice(&self.arriving[frames.len() - new..]);
    }

    pub fn samples(&self) -> &[f64] {
        &self.samples
    }
}

/// Subtracts from every frame its mean over the channels.
pub fn common_average(samples: &mut [f64], channels: usize) {
    for frame in samples.chunks_exact_mut(channels) {
        let mean = frame.iter().sum::<f64>() / channels as f64;
        frame.iter_mut().for_each(|value| *value -= mean);
    }
}
