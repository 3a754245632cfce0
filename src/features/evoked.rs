//! The evoked potential: the part of the signal that is the same after every cue.

use ndarray::{Array1, Array2, ArrayView2, Axis};

/// The paper averages up to this many seconds after the cue.
const SPAN_S: f64 = 4.0;
/// The mean of fewer trials is mostly their own rhythms.
const MIN_TRIALS: usize = 4;

/// A window of filtered, sample-major signal within a trial.
pub struct Epoch<'a> {
    pub samples: &'a [f64],
    pub trial: usize,
    /// Seconds from the cue to the window's end.
    pub since_cue: f64,
}

/// The mean over trials at each sample after the cue.
pub struct Evoked {
    channels: usize,
    rate: f64,
    sums: Vec<f64>,
    trials: Vec<usize>,
}

impl Evoked {
    /// Each sample of a trial counts once, however many windows hold it.
    pub fn average(epochs: &[Epoch], channels: usize, rate: f64) -> Self {
        let span = (SPAN_S * rate) as usize;
        let mut evoked = Self { channels, rate, sums: vec![0.0; span * channels], trials: vec![0; span] };
        let mut by_trial: Vec<&Epoch> = epochs.iter().collect();
        by_trial.sort_by_key(|epoch| epoch.trial);
        let mut last_trial = vec![None; span];
        for epoch in by_trial {
            for (frame, at) in epoch.samples.chunks_exact(channels).zip(evoked.offsets(epoch)) {
                if let Some(at) = at.filter(|&at| last_trial[at].replace(epoch.trial) != Some(epoch.trial)) {
                    evoked.sums[at * channels..].iter_mut().zip(frame).for_each(|(sum, value)| *sum += value);
                    evoked.trials[at] += 1;
                }
            }
        }
        evoked
    }

    /// One of the averaged windows, less the mean. Subtracting the mean of N trials also takes 1/N of
    /// each trial's own power, which live windows keep, so that is given back.
    pub fn remove_from(&self, epoch: &Epoch) -> Vec<f64> {
        let mut samples = epoch.samples.to_vec();
        for (frame, at) in samples.chunks_exact_mut(self.channels).zip(self.offsets(epoch)) {
            let Some(at) = at.filter(|&at| self.trials[at] >= MIN_TRIALS) else { continue };
            let trials = self.trials[at] as f64;
            let gain = (trials / (trials - 1.0)).sqrt();
            for (value, sum) in frame.iter_mut().zip(&self.sums[at * self.channels..]) {
                *value = gain * (*value - sum / trials);
            }
        }
        samples
    }

    /// The covariance of the mean, in which each sample counts as often as there are trials that hold it.
    pub fn covariance(&self) -> Array2<f64> {
        let sums = ArrayView2::from_shape((self.trials.len(), self.channels), &self.sums).expect("one row a sample");
        let trials: Array1<f64> = self.trials.iter().map(|&trials| trials.max(1) as f64).collect();
        sums.t().dot(&(&sums / &trials.insert_axis(Axis(1)))) / self.trials.iter().sum::<usize>().max(1) as f64
    }

    /// For each frame, how many samples it is after the cue, if it is within the span.
    fn offsets(&self, epoch: &Epoch) -> impl Iterator<Item = Option<usize>> + use<> {
        let first = (epoch.since_cue * self.rate).round() as i64 - (epoch.samples.len() / self.channels) as i64;
        let span = self.trials.len();
        (first..).map(move |at| usize::try_from(at).ok().filter(|&at| at < span))
    }
}
