//! Brings an outlet's timestamps onto our clock without hiding a backlog.
//!
//! Most outlets stamp with LSL's clock, and their stamps pass unchanged. Some use Unix time, count from
//! zero, drift, or jump; those are shifted so that the newest sample is taken to be fresh.

/// A first sample older than this is on some other clock; a younger one is simply late.
const FOREIGN_S: f64 = 30.0;
/// A larger step, or a stamp this far in the future, is a jump of the outlet's clock.
const JUMP_S: f64 = 0.5;
/// Within these ages nothing is corrected. Beyond the last, a sample is late rather than drifting.
const NORMAL_AGE_S: (f64, f64) = (-0.05, 0.15);
const LATE_S: f64 = 0.4;
/// The fastest drift that is followed.
const DRIFT: f64 = 0.01;

#[derive(Default)]
pub struct StampClock {
    shift: f64,
    last: Option<f64>,
    /// Whether the stamps have turned out not to be on our clock.
    foreign: bool,
}

impl StampClock {
    /// Where among `stamps` the outlet's clock is first found to be one that we do not know.
    pub fn find_jump(&self, stamps: &[f64], now: f64) -> Option<usize> {
        let mut last = self.last;
        let newest_age = now - stamps.last()? - self.shift;
        let plausible = (-JUMP_S..FOREIGN_S).contains(&newest_age);
        // On our own clock a step back is no jump: those samples are as old as they say.
        let may_go_back = self.foreign || !plausible;
        stamps.iter().position(|&stamp| match last.replace(stamp) {
            None => !plausible,
            Some(last) => (stamp - last < -JUMP_S && may_go_back) || (stamp - last > JUMP_S && newest_age < -JUMP_S),
        })
    }

    /// Takes `newest` to have been sampled just now. Drain the socket first, or a backlog would pass as fresh.
    pub fn anchor(&mut self, newest: f64, now: f64) {
        if newest.is_finite() {
            (self.shift, self.last, self.foreign) = (now - newest, None, true);
        }
    }

    /// Converts stamps that hold no jump, in place.
    pub fn convert(&mut self, stamps: &mut [f64], now: f64) {
        let Some(&newest) = stamps.last().filter(|stamp| stamp.is_finite()) else { return };
        let age = now - newest - self.shift;
        let most = DRIFT * self.last.replace(newest).map_or(0.0, |last| (newest - last).clamp(0.0, JUMP_S));
        if age < LATE_S {
            self.shift += (age - age.clamp(NORMAL_AGE_S.0, NORMAL_AGE_S.1)).clamp(-most, most);
        }
        stamps.iter_mut().for_each(|stamp| *stamp += self.shift);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The age that each (stamp, arrival) pair is given.
    fn ages(arrivals: impl IntoIterator<Item = (f64, f64)>) -> Vec<f64> {
        let mut clock = StampClock::default();
        let age = |(stamp, now)| {
            if clock.find_jump(&[stamp], now).is_some() {
                clock.anchor(stamp, now);
            }
            let mut stamps = [stamp];
            clock.convert(&mut stamps, now);
            now - stamps[0]
        };
        arrivals.into_iter().map(age).collect()
    }

    #[test]
    fn late_samples_stay_late() {
        assert_eq!(ages([(100.0, 100.0), (100.25, 105.0), (100.5, 160.5), (130.0, 161.0)]), [0.0, 4.75, 60.0, 31.0]);
        assert_eq!(ages([(100.0, 102.0), (100.25, 102.25)]), [2.0, 2.0]);
        assert_eq!(ages([(100.0, 100.0), (95.25, 100.25), (94.5, 100.5)]), [0.0, 5.0, 6.0]);
    }

    #[test]
    fn other_clocks_and_jumps_are_anchored_and_can_still_be_late() {
        assert_eq!(ages([(1.8e9, 100.0), (1.8e9 + 0.25, 103.25), (7.0, 104.0), (900.0, 104.5)]), [0.0, 3.0, 0.0, 0.0]);
    }

    #[test]
    fn a_drifting_clock_never_looks_late_or_early() {
        for speed in [0.993, 1.007] {
            let ages =
                ages((0..40_000).map(|step| (100.0 + 0.25 * speed * f64::from(step), 100.0 + 0.25 * f64::from(step))));
            assert!(ages.iter().all(|age| (-0.06..0.16).contains(age)));
        }
    }
}
