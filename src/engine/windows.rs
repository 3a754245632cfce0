//! From a stream's raw frames to windows: picks channels, converts to µV, screens, resamples and
//! feeds the front ends one hop at a time. Working frame by frame makes chunking irrelevant.

use crate::error::{Result, fail};
use crate::model::familiarity;
use crate::model::pipeline::{FrontEnd, Pipeline, Shape};
use crate::signal::quality::{Fault, Monitor};
use crate::signal::resample::Resampler;
use crate::signal::{Contact, StreamInfo, channels, units};

/// After a fault has left the window, the filters get this long to settle.
pub const SETTLE_S: f64 = 0.5;

pub struct Windower {
    names: Vec<String>,
    /// For each channel, its column in the stream and its factor to µV.
    columns: Vec<(usize, f64)>,
    monitor: Monitor,
    resampler: Resampler,
    front_ends: Vec<Box<dyn FrontEnd>>,
    observations: Vec<Vec<f64>>,
    frame: Vec<f64>,
    pending: Vec<f64>,
    hop: usize,
    window: usize,
    filled: usize,
    /// Whether the front ends start afresh after a fault, because they remember more than a window.
    restarts: bool,
}

impl Windower {
    /// Each of `front_ends` was built for `shape` and `hop`.
    pub fn new(stream: &StreamInfo, shape: &Shape, hop: usize, front_ends: Vec<Box<dyn FrontEnd>>) -> Result<Self> {
        let width = shape.channels.len();
        let mut columns = Vec::new();
        for column in channels::pick(&shape.channels, &stream.labels(), &stream.name)? {
            let channel = &stream.channels[column];
            let Some(scale) = units::microvolts_per(&channel.unit) else {
                let what = format!("The channel {} of {}", channel.label, stream.name);
                fail!(Signal => units::describe_unknown(&what, &channel.unit));
            };
            columns.push((column, scale));
        }
        Ok(Self {
            names: shape.channels.clone(),
            columns,
            resampler: Resampler::new(stream.rate, shape.rate, width)?,
            monitor: Monitor::new(width, stream.rate, shape.window_s() + SETTLE_S),
            observations: vec![Vec::new(); front_ends.len()],
            front_ends,
            frame: vec![0.0; width],
            pending: Vec::with_capacity(2 * hop * width),
            hop,
            window: shape.window,
            filled: 0,
            restarts: false,
        })
    }

    /// As a model reads the stream: it observes the pipeline's own view, and then the signature for familiarity.
    pub fn for_pipeline(stream: &StreamInfo, pipeline: &dyn Pipeline, hop: usize) -> Result<Self> {
        let (shape, front_end) = (pipeline.shape(), pipeline.front_end(hop));
        if !pipeline.reads_face() {
            return Self::new(stream, shape, hop, vec![front_end, familiarity::probe(shape, hop)]);
        }
        let windower = Self::new(stream, shape, hop, vec![front_end, Box::new(NoSignature)])?;
        let monitor = windower.monitor.for_face(stream.rate, pipeline.allows_hard_bites());
        Ok(Self { monitor, restarts: true, ..windower })
    }

    pub fn reset(&mut self) {
        self.monitor.reset();
        self.resampler.reset();
        self.front_ends.iter_mut().for_each(|front_end| front_end.reset());
        self.pending.clear();
        self.filled = 0;
    }

    /// Takes one frame of the stream, and returns whether it completed a hop.
    pub fn push(&mut self, frame: &[f64], contact: &[Contact]) -> bool {
        for (value, &(column, scale)) in self.frame.iter_mut().zip(&self.columns) {
            *value = frame.get(column).map_or(f64::NAN, |raw| raw * scale);
        }
        self.monitor.screen(&mut self.frame);
        if !contact.is_empty() {
            for (channel, &(column, _)) in self.columns.iter().enumerate() {
                if contact.get(column).is_some_and(|contact| contact.is_lost()) {
                    self.monitor.lose_contact(channel);
                }
            }
        }
        if self.restarts && self.monitor.has_just_faulted() {
            self.front_ends.iter_mut().for_each(|front_end| front_end.reset());
        }
        self.resampler.push(&self.frame, &mut self.pending);
        let block = self.hop * self.frame.len();
        if self.pending.len() < block {
            return false;
        }
        self.front_ends.iter_mut().for_each(|front_end| front_end.push(&self.pending[..block]));
        self.pending.drain(..block);
        self.filled = (self.filled + self.hop).min(self.window);
        true
    }

    pub fn is_full(&self) -> bool {
        self.filled == self.window
    }

    /// Each front end's observation of the newest window, unless it is short or has missing values.
    pub fn observe(&mut self) -> Option<&[Vec<f64>]> {
        if !self.is_full() || self.monitor.has_recent(Fault::NotANumber) {
            return None;
        }
        for (front_end, observation) in self.front_ends.iter_mut().zip(&mut self.observations) {
            front_end.observe(observation);
        }
        Some(&self.observations)
    }

    /// Whether no fault can have touched the newest window.
    pub fn is_clean(&self) -> bool {
        self.monitor.is_clean()
    }

    pub fn is_clean_but_for_swings(&self) -> bool {
        Fault::ALL.into_iter().all(|fault| fault == Fault::Huge || !self.monitor.has_recent(fault))
    }

    /// Whether nothing is wrong but, at most, the contact that the headset reports.
    pub fn has_sound_samples(&self) -> bool {
        ![Fault::Flat, Fault::Huge, Fault::Looping].into_iter().any(|fault| self.monitor.has_recent(fault))
    }

    /// A sentence that names the faulty channels.
    pub fn describe_faults(&self) -> String {
        self.monitor.describe(&self.names)
    }
}

/// A face model measures each signal against its own recent past, so none is unfamiliar to it.
struct NoSignature;

impl FrontEnd for NoSignature {
    fn reset(&mut self) {}
    fn push(&mut self, _hop: &[f64]) {}
    fn observe(&mut self, signature: &mut Vec<f64>) {
        signature.clear();
    }
}
