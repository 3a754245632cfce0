//! Finds electrodes that were bad through most of the recordings. Left in, one would spoil every window.

use super::corpus::{Corpus, Run};
use crate::error::Result;
use crate::linalg::quantile;
use crate::model::control::Control;
use crate::signal::quality::{Fault, Monitor};
use crate::signal::units;
use crate::training::progress::in_parallel;

/// More bad electrodes than this are a badly fitted headset, which leaving them out would only hide.
const MOST: usize = 2;
/// Too few would remain of fewer than this.
const LEAST_CHANNELS: usize = 4;
/// A fault spoils the windows of about this long.
const SPOILS_S: f64 = 2.5;
/// An electrode that floats steps from sample to sample this many times as far as the median one.
const FLOATING: f64 = 6.0;

/// Takes the bad electrodes out of `corpus.channels`, into `corpus.left_out`.
pub fn leave_out_bad(corpus: &mut Corpus) -> Result<()> {
    let (count, is_face) = (corpus.channels.len(), corpus.control == Control::Face);
    let surveys = in_parallel(&corpus.runs, |run| Ok(survey(run, count, is_face)))?;
    let bad_through = |seconds: &[Vec<bool>]| -> Vec<String> {
        let is_bad = |channel: &usize| 2 * seconds.iter().filter(|bad| bad[*channel]).count() > seconds.len();
        (0..count).filter(is_bad).map(|channel| corpus.channels[channel].clone()).collect()
    };
    let left_out = Some(bad_through(&surveys.concat())).filter(|bad| bad.len() <= MOST && count >= LEAST_CHANNELS);
    let left_out = left_out.unwrap_or_default();
    let of_run =
        |(run, seconds): (usize, &Vec<Vec<bool>>)| bad_through(seconds).into_iter().map(move |name| (name, run));
    corpus.bad_in_one =
        surveys.iter().enumerate().flat_map(of_run).filter(|(name, _)| !left_out.contains(name)).collect();
    corpus.channels.retain(|name| !left_out.contains(name));
    corpus.left_out = left_out;
    Ok(())
}

/// For each second, which of the run's first `count` channels were bad. A gesture is large and noisy by nature.
fn survey(run: &Run, count: usize, is_face: bool) -> Vec<Vec<bool>> {
    let scale = |channel: usize| units::microvolts_per(&run.stream.channels[channel].unit).unwrap_or(1.0);
    let scales: Vec<f64> = (0..count).map(scale).collect();
    let (mut monitor, second) = (Monitor::new(count, run.stream.rate, SPOILS_S), run.stream.rate.ceil() as usize);
    let (mut frame, mut last, mut steps) = (vec![0.0; count], vec![0.0; count], vec![0.0; count]);
    let (mut seconds, mut samples) = (Vec::new(), 0);
    for chunk in &run.chunks {
        if chunk.gap_before {
            monitor.reset();
        }
        for (_, raw) in chunk.frames() {
            std::mem::swap(&mut frame, &mut last);
            frame.iter_mut().zip(raw).zip(&scales).for_each(|((value, raw), scale)| *value = raw * scale);
            monitor.screen(&mut frame);
            let lost = chunk.contact.iter().take(count).enumerate().filter(|(_, contact)| contact.is_lost());
            lost.for_each(|(channel, _)| monitor.lose_contact(channel));
            steps.iter_mut().zip(&frame).zip(&last).for_each(|((sum, now), before)| *sum += (now - before).abs());
            samples += 1;
            if samples % second == 0 {
                let median = quantile(&mut steps.clone(), 0.5);
                let is_bad = |channel: usize| match monitor.fault(channel) {
                    Some(fault) => !(is_face && fault == Fault::Huge),
                    None => !is_face && steps[channel] > FLOATING * median,
                };
                seconds.push((0..count).map(is_bad).collect());
                steps.fill(0.0);
            }
        }
    }
    seconds
}
