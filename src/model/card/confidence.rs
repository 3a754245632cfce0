//! Whether a count shows a rate to be within a limit, and not by luck: exact one-sided tests at 90% confidence.

const LUCK: f64 = 0.1;
/// The same confidence, in standard errors.
pub const STANDARD_ERRORS: f64 = 1.2816;

/// How many more trials it takes to show that at most the share `limit` fail, if they go on failing as often.
/// `None` if it takes more than `most`.
pub fn more_trials(failures: usize, trials: usize, limit: f64, most: usize) -> Option<usize> {
    let rate = failures as f64 / trials.max(1) as f64;
    (0..=most).find(|more| {
        let all = (trials + more) as f64;
        let ratio = |count: f64| (all - count) / (count + 1.0) * limit / (1.0 - limit);
        at_most((rate * all).round(), all * (1.0 - limit).ln(), ratio) <= LUCK
    })
}

/// The same for events in time and a `limit` a minute, in whole minutes.
pub fn more_minutes(events: usize, minutes: f64, limit: f64, most: usize) -> Option<usize> {
    let rate = if minutes > 0.0 { events as f64 / minutes } else { 0.0 };
    (0..=most).find(|&more| {
        let all = minutes + more as f64;
        at_most((rate * all).round(), -limit * all, |count| limit * all / (count + 1.0)) <= LUCK
    })
}

/// A distribution's tail up to `count`, from the logarithm of its first term and the ratio of each to the one before.
fn at_most(count: f64, log_first: f64, ratio: impl Fn(f64) -> f64) -> f64 {
    let logs = (0..=count.min(1e5) as u32)
        .scan(log_first, |log, at| Some(std::mem::replace(log, *log + ratio(at.into()).ln())));
    logs.map(f64::exp).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The least trials and minutes at which `scipy.stats.binom.cdf` and `poisson.cdf` fall to 0.1.
    #[test]
    fn the_bounds_are_scipys() {
        for (failures, limit, least) in [(0, 0.3, 7), (1, 0.3, 12), (3, 0.3, 21), (0, 0.1, 22), (1, 0.1, 38)] {
            assert_eq!(more_trials(failures, least, limit, 0), Some(0));
            assert_eq!(more_trials(failures, least - 1, limit, 0), None);
        }
        for (events, least) in [(0, 4.606), (1, 7.780), (5, 18.550)] {
            assert_eq!([least, least - 0.002].map(|minutes| more_minutes(events, minutes, 0.5, 0)), [Some(0), None]);
        }
    }

    #[test]
    fn a_rate_at_its_limit_is_never_shown_to_be_within_it() {
        assert_eq!((more_trials(6, 20, 0.3, 500), more_minutes(2, 4.0, 0.5, 500)), (None, None));
        assert_eq!((more_trials(0, 6, 0.3, 500), more_minutes(0, 0.4, 0.5, 500)), (Some(1), Some(5)));
    }
}
