//! When each sample was taken.
//!
//! Packets come in bursts, so the counter sets the spacing, and arrival is only a bound: no sample was
//! taken after it arrived. The promptest packets steer a phase-locked loop onto the headset's own clock.
//! A sample that is late by its counter keeps its old time, whatever held it up.

/// The loop is corrected once in this much signal, by at most this error.
const WINDOW_S: f64 = 2.0;
const MAX_ERROR_S: f64 = 0.02;
const PHASE_GAIN: f64 = 0.5;
const RATE_GAIN: f64 = 0.1;
/// How far a headset's clock may be from its nominal rate.
const MAX_DRIFT: f64 = 0.02;
/// A delay below the first is a bursty link's usual; one above the second says nothing about the clock.
const PROMPT_S: f64 = 0.1;
const LATE_S: f64 = 0.25;
/// The counter takes a second to go round, so only a silence of about that long can hide whole turns.
const BLIND_S: f64 = 0.75;
/// A backlog drains in a rush. A delay that stays within the spread for this long is time that the counter missed.
const STEADY_S: f64 = 0.5;
const STEADY_SPREAD_S: f64 = 0.2;
/// Keeps times in order when a burst arrives all at once.
const LEAST_SPACING_S: f64 = 1e-6;

/// The times of the latest samples.
pub struct Stamp {
    /// Of the newest.
    pub time: f64,
    pub spacing: f64,
    /// Seconds that passed before these samples without the counter showing it.
    pub skipped: f64,
}

/// The range of the delay since some time.
#[derive(Clone, Copy)]
struct Spell {
    since: f64,
    least: f64,
    most: f64,
    /// The least in its second half: the first may hold the tail of a backlog.
    settled: f64,
}

#[derive(Default)]
pub struct Pace {
    /// The newest sample's time and arrival.
    newest: Option<(f64, f64)>,
    /// The share by which the headset's period exceeds the nominal one, and a further share to catch up by.
    drift: f64,
    slew: f64,
    /// In this window: the signal so far, its least delay, and how far its times had to be pulled back.
    elapsed: f64,
    least_delay: Option<f64>,
    pulled: f64,
    /// The counter may have missed some time.
    in_doubt: bool,
    spell: Option<Spell>,
    timely_at: f64,
}

impl Pace {
    /// The counter has started afresh, after a pause of unknown length.
    pub fn doubt(&mut self) {
        self.in_doubt = true;
    }

    /// For how long every sample has been late.
    pub fn late_for(&self) -> f64 {
        self.newest.map_or(0.0, |(_, arrival)| arrival - self.timely_at)
    }

    /// Moves on by `steps` samples. Without an arrival, as in a capture, the nominal rate is all there is.
    pub fn advance(&mut self, steps: u32, rate: f64, arrival: Option<f64>) -> Stamp {
        let (steps, period) = (f64::from(steps), (1.0 + self.drift + self.slew) / rate);
        let Some((last, last_arrival)) = self.newest else {
            let time = arrival.unwrap_or(0.0);
            (self.newest, self.timely_at) = (Some((time, time)), time);
            return Stamp { time, spacing: period, skipped: 0.0 };
        };
        let counted = last + steps * period;
        let arrival = arrival.unwrap_or(counted);
        if arrival - last_arrival >= BLIND_S {
            (self.in_doubt, self.timely_at) = (true, arrival);
        }
        let skipped = self.find_skipped(arrival - counted, arrival);
        let delay = arrival - counted - skipped;
        if delay < LATE_S {
            self.timely_at = arrival;
        }
        self.steer(delay, steps / rate);
        let time = (counted + skipped).min(arrival).max(last + steps * LEAST_SPACING_S);
        self.newest = Some((time, arrival));
        Stamp { time, spacing: period.min((time - last) / steps), skipped }
    }

    fn find_skipped(&mut self, delay: f64, arrival: f64) -> f64 {
        self.in_doubt &= delay > PROMPT_S;
        let longer =
            self.spell.take().map(|old| Spell { least: old.least.min(delay), most: old.most.max(delay), ..old });
        let fresh = Spell { since: arrival, least: delay, most: delay, settled: f64::INFINITY };
        let mut spell = longer.filter(|spell| spell.most - spell.least <= STEADY_SPREAD_S).unwrap_or(fresh);
        if arrival - spell.since >= STEADY_S / 2.0 {
            spell.settled = spell.settled.min(delay);
        }
        if arrival - spell.since >= STEADY_S && std::mem::take(&mut self.in_doubt) {
            return spell.settled;
        }
        self.spell = self.in_doubt.then_some(spell);
        0.0
    }

    fn steer(&mut self, delay: f64, seconds: f64) {
        let least = self.least_delay.map_or(delay, |least| least.min(delay));
        (self.elapsed, self.least_delay, self.pulled) =
            (self.elapsed + seconds, Some(least), self.pulled + delay.min(0.0));
        if self.elapsed < WINDOW_S {
            return;
        }
        let error = if least < LATE_S { least.max(0.0) + self.pulled } else { 0.0 };
        let error = error.clamp(-MAX_ERROR_S, MAX_ERROR_S) / WINDOW_S;
        self.drift = (self.drift + RATE_GAIN * error).clamp(-MAX_DRIFT, MAX_DRIFT);
        // Times that ran ahead have been pulled back already.
        self.slew = PHASE_GAIN * error.max(0.0);
        (self.elapsed, self.least_delay, self.pulled) = (0.0, None, 0.0);
    }
}
