//! Finds markers that are sent again for each window of one attempt. Counted singly, they would pass for so many
//! trials, and narrow every interval.

use super::trial::Trial;

/// Markers further apart than this are each a trial.
const SLOWEST_S: f64 = 4.25;
/// Trials that follow each other without a pause are no shorter than this.
const BACK_TO_BACK_S: f64 = 3.9;
/// A marker is on time within this factor of the usual step.
const ON_TIME: f64 = 1.25;
const JITTER_S: f64 = 0.05;
/// At least this share of a repeated class's markers have a repeat beside them. In a random order fewer do.
const MOST: f64 = 0.8;

/// `cues` in order, with each series of repeats as one. An instant ends at its onset, and one that is repeated
/// lasts a step. The class `exempt` is never joined, and one cue of `rest` between every two series is a pause.
pub fn join(cues: Vec<Trial>, exempt: Option<usize>, rest: Option<usize>) -> Vec<Trial> {
    let is_alike = |a: &Trial, b: &Trial| a.class == b.class && Some(a.class) != exempt;
    let alike = cues.windows(2).filter(|pair| is_alike(&pair[0], &pair[1]));
    let step = median(alike.map(|pair| pair[1].onset - pair[0].onset)).filter(|&step| step <= SLOWEST_S);
    let Some(step) = step else { return cues };
    let latest = ON_TIME * step + JITTER_S;
    let follows = |a: &Trial, b: &Trial| {
        is_alike(a, b) && b.onset - a.onset <= latest && (a.end == a.onset || b.onset <= a.end + JITTER_S)
    };
    let series: Vec<&[Trial]> = cues.chunk_by(follows).collect();
    let mut repeated: Vec<usize> = series.iter().filter(|own| own.len() > 1).map(|own| own[0].class).collect();
    repeated.sort_unstable();
    let is_single = |own: &&&[Trial]| own.len() == 1 && repeated.binary_search(&own[0].class).is_ok();
    let joined: usize = series.iter().map(|own| own.len()).filter(|&count| count > 1).sum();
    let are_most = joined as f64 >= MOST * (joined + series.iter().filter(is_single).count()) as f64;

    let after = series.windows(2).filter(|pair| pair[0].len() > 1);
    let is_pause = |own: &[Trial]| matches!(own, [only] if Some(only.class) == rest);
    let have_pauses = series.windows(2).all(|pair| is_pause(pair[0]) != is_pause(pair[1])) && series.len() > 2
        || median(after.map(|pair| pair[1][0].onset - pair[0][pair[0].len() - 1].onset))
            .is_some_and(|to_next| to_next > latest);
    // The recording's ends may have cut a series short.
    let are_all = !series.iter().skip(1).rev().skip(1).any(|own| is_single(&own));
    let are_instants = series.iter().filter(|own| own.len() > 1).all(|own| own[0].end == own[0].onset);
    if !(are_most && have_pauses || are_all && are_instants && step < BACK_TO_BACK_S) {
        return cues;
    }
    let attempt = |own: &&[Trial]| {
        let last = own[own.len() - 1];
        Trial { end: if own.len() > 1 { last.end.max(last.onset + step) } else { last.end }, ..own[0] }
    };
    series.iter().map(attempt).collect()
}

/// The lower one, so that it is one of the values.
fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len().checked_sub(1)? / 2).copied()
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng};

    /// A marker of each digit's class every `step` seconds, and none for a space.
    fn lengths(order: &str, step: f64, duration: f64) -> Vec<f64> {
        let cue = |(digit, n): (char, u32)| {
            let onset = f64::from(n) * step;
            Some(Trial { onset, end: onset + duration, class: digit.to_digit(10)? as usize })
        };
        let cues = order.chars().zip(0..).filter_map(cue).collect();
        join(cues, Some(9), Some(8)).iter().map(|trial| trial.end - trial.onset).collect()
    }

    #[test]
    fn repeats_are_one_attempt_with_or_without_pauses() {
        assert_eq!(lengths("000 111 111 000", 2.0, 0.0), [6.0; 4]);
        assert_eq!(lengths("00 11 11 00", 4.0, 4.0), [8.0; 4]);
        assert_eq!(lengths("80008111", 4.0, 4.0), [4.0, 12.0, 4.0, 12.0]);
        assert_eq!(lengths("0000111100001", 1.0, 0.0), [4.0, 4.0, 4.0, 0.0]);
        assert_eq!(lengths("200021112000", 2.0, 0.0), [0.0, 6.0, 0.0, 6.0, 0.0, 6.0]);
    }

    #[test]
    fn gestures_blocks_and_trials_in_a_random_order_stay_apart() {
        assert_eq!(lengths("999 999", 2.0, 0.0).len(), 6);
        assert_eq!(lengths("0000 1111", 6.0, 0.0).len(), 8);
        assert_eq!(lengths("00001111", 3.0, 3.0).len(), 8);
        assert_eq!(lengths("000088881111", 4.0, 4.0).len(), 12);
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(0);
        for _ in 0..200 {
            let order: String = (0..40).map(|_| if rng.random() { '0' } else { '1' }).collect();
            assert_eq!(lengths(&order, 3.0, 0.0).len(), 40, "{order}");
        }
        for _ in 0..200 {
            let order: String = (0..30).map(|_| ['0', '1', '8'][rng.random_range(0..3)]).collect();
            assert_eq!(lengths(&order, 4.0, 4.0).len(), 30, "{order}");
        }
    }
}
