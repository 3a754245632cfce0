//! How the rhythms' power changes in each class: event-related desynchronisation and synchronisation
//! (Pfurtscheller and Lopes da Silva 1999), in decibels. No model is involved.

use crate::engine::windows::Windower;
use crate::error::Result;
use crate::features::trace::{Trace, common_average};
use crate::model::pipeline::Shape;
use crate::signal::median;
use crate::training::progress::in_parallel;
use crate::training::trials::corpus::{Corpus, Run};
use crate::training::trials::dataset;
use crate::training::trials::trial::REACTION_S;
use ndarray::{Array1, Array2, Array3, Array4, Axis, s};
use realfft::{RealFftPlanner, RealToComplex};
use std::f64::consts::PI;
use std::ops::Range;

const RATE: f64 = 128.0;
const WINDOW: usize = 64;
const HOP: usize = 16;
pub const STEP_S: f64 = HOP as f64 / RATE;
pub const BIN_HZ: f64 = RATE / WINDOW as f64;
/// 4 to 36 Hz.
pub const BINS: Range<usize> = 2..19;
/// The maps start this long before the cue.
pub const BEFORE_S: f64 = 1.0;
const LONGEST_S: f64 = 6.0;
/// With fewer channels than this, a common average would mix them more than it cleans them.
const ENOUGH_TO_AVERAGE: usize = 8;

pub struct Rhythms {
    /// Decibels above the baseline, by class, step of time, channel and bin. The baseline is rest, or else all trials.
    pub change: Array4<f64>,
}

impl Rhythms {
    pub fn measure(corpus: &Corpus) -> Result<Self> {
        let tasks =
            corpus.runs.iter().flat_map(|run| &run.trials).filter(|trial| Some(trial.class) != corpus.classes.rest());
        let length =
            median(tasks.map(|trial| trial.end - trial.onset)).map_or(LONGEST_S, |usual| usual.clamp(1.0, LONGEST_S));
        let steps = ((BEFORE_S + length) / STEP_S) as usize;
        let mut runs = in_parallel(&corpus.runs, |run| sum_run(corpus, run, steps))?.into_iter();
        let first = runs.next().unwrap_or_default();
        let (sums, counts) = runs.fold(first, |total, run| (total.0 + run.0, total.1 + run.1));
        let counts = counts.mapv(|count| count.max(1.0)).insert_axis(Axis(2)).insert_axis(Axis(3));
        Ok(Self { change: sums / counts })
    }

    /// Each channel's mean change over a class's trials, between two frequencies.
    pub fn in_band(&self, class: usize, [low, high]: [f64; 2]) -> Array1<f64> {
        let bin = |hz: f64| (hz / BIN_HZ) as usize - BINS.start;
        let settled = ((BEFORE_S + REACTION_S) / STEP_S) as usize;
        let band = self.change.slice(s![class, settled.., .., bin(low)..=bin(high)]);
        band.sum_axis(Axis(2)).sum_axis(Axis(0)) / (band.len() / band.len_of(Axis(1))) as f64
    }
}

/// Sums of changes from the run's own baseline, so that runs and people of different amplitude can be pooled,
/// and their counts by class and step.
fn sum_run(corpus: &Corpus, run: &Run, steps: usize) -> Result<(Array4<f64>, Array2<f64>)> {
    let (classes, channels) = (corpus.classes.count(), corpus.channels.len());
    let shape = Shape { channels: corpus.channels.clone(), rate: RATE, window: WINDOW };
    let mut sums = Array4::zeros((classes, steps, channels, BINS.len()));
    let mut counts = Array2::<f64>::zeros((classes, steps));
    let (mut settled, mut settled_counts) =
        (Array3::zeros((classes, channels, BINS.len())), Array1::<f64>::zeros(classes));
    let windower = Windower::new(&run.stream, &shape, HOP, vec![Box::new(Trace::new(Vec::new(), WINDOW, channels))])?;
    let transform = RealFftPlanner::new().plan_fft_forward(WINDOW);
    dataset::scan(run, windower, |moment, windower| {
        let middle = moment.end - shape.window_s() / 2.0;
        let first = run.trials.partition_point(|trial| trial.end < middle);
        let near = &run.trials[first..run.trials.partition_point(|trial| trial.onset - BEFORE_S <= middle).max(first)];
        let Some(Some([window])) = (windower.is_clean() && !near.is_empty()).then(|| windower.observe()) else {
            return;
        };
        let levels = spectra(window.clone(), channels, &*transform);
        for trial in near {
            let step = ((middle - trial.onset + BEFORE_S) / STEP_S) as usize;
            if step < steps {
                sums.slice_mut(s![trial.class, step, .., ..]).scaled_add(1.0, &levels);
                counts[[trial.class, step]] += 1.0;
            }
            if middle >= trial.onset + REACTION_S {
                settled.index_axis_mut(Axis(0), trial.class).scaled_add(1.0, &levels);
                settled_counts[trial.class] += 1.0;
            }
        }
    });
    let baseline = match corpus.classes.rest().filter(|&rest| settled_counts[rest] > 0.0) {
        Some(rest) => &settled.index_axis(Axis(0), rest) / settled_counts[rest],
        None => settled.sum_axis(Axis(0)) / settled_counts.sum().max(1.0),
    };
    for ((class, step), &count) in counts.indexed_iter() {
        sums.slice_mut(s![class, step, .., ..]).scaled_add(-count, &baseline);
    }
    Ok((sums, counts))
}

/// Each channel's Hann-windowed power spectrum, in decibels.
fn spectra(mut window: Vec<f64>, channels: usize, transform: &dyn RealToComplex<f64>) -> Array2<f64> {
    if channels >= ENOUGH_TO_AVERAGE {
        common_average(&mut window, channels);
    }
    // Under a periodic Hann taper the offset reaches bins 0 and 1 only.
    let taper: [f64; WINDOW] = std::array::from_fn(|n| (PI * n as f64 / WINDOW as f64).sin().powi(2));
    let (mut levels, mut spectrum) = (Array2::zeros((channels, BINS.len())), transform.make_output_vec());
    for (channel, mut row) in levels.rows_mut().into_iter().enumerate() {
        let mut input: [f64; WINDOW] = std::array::from_fn(|n| taper[n] * window[n * channels + channel]);
        transform.process(&mut input, &mut spectrum).expect("the lengths match the plan");
        row.iter_mut().zip(&spectrum[BINS]).for_each(|(level, bin)| *level = 10.0 * (bin.norm_sqr() + 1e-12).log10());
    }
    levels
}
