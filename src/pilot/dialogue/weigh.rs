//! Weighs offers against each other. An offer's score is
//!
//! ```text
//! offset ± separation / 2 + noise        (+ if it is the one that the rider wants)
//! ```
//!
//! in deviations of the noise. The offset lasts for minutes and defeats any fixed threshold, so it is unknown here
//! too: the belief is a table over what is wanted and what the offset is.

use crate::model::card::riding::Weighing;

pub const OFFER_S: f64 = 4.0;
pub const BLANK_S: f64 = 1.0;
/// Until then a window still holds signal from before the offer.
pub const SCORED_FROM_S: f64 = 2.0;
/// After this long with no offer that counted, the rider may want something else.
pub const STALE_S: f64 = 20.0;

/// The offsets that are considered, evenly spaced around nil.
const OFFSETS: usize = 33;
const OFFSET_STEP: f64 = 0.25;
/// The offset's prior is Student's t, since one sitting in ten is off by two deviations.
const OFFSET_SCALE: f64 = 0.6;
const OFFSET_FREEDOM: f64 = 4.0;
/// The chance, at each offer, that the offset has changed.
const DRIFT: f64 = 0.01;
/// The noise is Student's t as well, so that a wild score decides little.
const NOISE_FREEDOM: f64 = 10.0;
/// A calibration measures the separation only roughly. Below these bounds nothing would ever be chosen; above them one
/// slip of attention would count as proof.
const SEPARATIONS: [f64; 2] = [1.2, 4.0];
/// A round ends with nothing chosen when that is this probable.
const NOTHING: f64 = 0.98;
/// One event is never proof of intent.
const FEWEST_OFFERS: usize = 2;

/// How probable it is at first that nothing is wanted, and how probable an option must become.
#[derive(Clone, Copy)]
pub struct Stakes {
    nothing: f64,
    enough: f64,
}

pub const CHOOSING: Stakes = Stakes { nothing: 0.3, enough: 0.8 };
/// Someone who wanted nothing a moment ago probably still does not.
pub const AFTER_NOTHING: Stakes = Stakes { nothing: 0.7, ..CHOOSING };
pub const WAKING: Stakes = Stakes { nothing: 0.9, enough: 0.95 };

pub enum Verdict {
    /// With its probability.
    Chosen(usize, f64),
    Nothing,
}

type Row = [f64; OFFSETS];

pub struct Belief {
    weighing: Weighing,
    stakes: Stakes,
    /// A row for each option, and a last one for wanting nothing. It sums to 1.
    table: Vec<Row>,
    /// How often each option has been scored in this round.
    offers: Vec<usize>,
}

impl Belief {
    pub fn new(weighing: Weighing) -> Self {
        Self { weighing, stakes: CHOOSING, table: vec![offset_prior()], offers: Vec::new() }
    }

    /// Begins a round. Only what is known of the offset carries over.
    pub fn begin(&mut self, options: usize, stakes: Stakes) {
        let offsets: Row = std::array::from_fn(|at| self.table.iter().map(|row| row[at]).sum());
        let share = |wanted| if wanted == options { stakes.nothing } else { (1.0 - stakes.nothing) / options as f64 };
        self.table = (0..=options).map(|wanted| offsets.map(|p| p * share(wanted))).collect();
        (self.offers, self.stakes) = (vec![0; options], stakes);
    }

    /// Takes the mean log odds during an offer, or with `None` during a cue to rest.
    pub fn observe(&mut self, offered: Option<usize>, log_odds: f64) {
        let Weighing { centre, noise, separation } = self.weighing;
        let (score, half) = ((log_odds - centre) / noise, separation.clamp(SEPARATIONS[0], SEPARATIONS[1]) / 2.0);
        let [rest, task]: [Row; 2] =
            [-half, half].map(|mean| std::array::from_fn(|at| student(score - mean - offset(at), NOISE_FREEDOM)));
        for (wanted, row) in self.table.iter_mut().enumerate() {
            let likelihoods = if offered == Some(wanted) { &task } else { &rest };
            row.iter_mut().zip(likelihoods).for_each(|(p, likelihood)| *p *= likelihood.max(1e-200));
        }
        let (total, prior) = (self.table.iter().flatten().sum::<f64>(), offset_prior());
        for row in &mut self.table {
            let share: f64 = row.iter().sum();
            row.iter_mut().zip(prior).for_each(|(p, prior)| *p = ((1.0 - DRIFT) * *p + DRIFT * share * prior) / total);
        }
        offered.into_iter().for_each(|option| self.offers[option] += 1);
    }

    pub fn verdict(&self) -> Option<Verdict> {
        match self.leader(None) {
            (option, p) if p >= self.stakes.enough && self.offers[option] >= FEWEST_OFFERS => {
                Some(Verdict::Chosen(option, p))
            }
            _ => (self.probability(self.offers.len()) >= NOTHING).then_some(Verdict::Nothing),
        }
    }

    /// The most probable option, but not twice running: with one alone, a wish and an offset look the same.
    /// Offering whichever would tell most chose no sooner.
    pub fn worth_asking(&self, last: Option<usize>) -> usize {
        self.leader(last).0
    }

    /// The most probable option, and how far it has come towards being chosen, from 0 to 1.
    pub fn closeness(&self) -> (usize, f64) {
        let (option, p) = self.leader(None);
        (option, (p / self.stakes.enough).min(1.0))
    }

    /// Of equals, the first.
    fn leader(&self, except: Option<usize>) -> (usize, f64) {
        let options = (0..self.offers.len()).rev().filter(|&option| Some(option) != except);
        options.map(|option| (option, self.probability(option))).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, 0.0))
    }

    fn probability(&self, wanted: usize) -> f64 {
        self.table[wanted].iter().sum()
    }
}

fn offset(at: usize) -> f64 {
    (at as f64 - (OFFSETS / 2) as f64) * OFFSET_STEP
}

fn offset_prior() -> Row {
    let densities: Row = std::array::from_fn(|at| student(offset(at) / OFFSET_SCALE, OFFSET_FREEDOM));
    let total: f64 = densities.iter().sum();
    densities.map(|density| density / total)
}

/// Up to a constant factor.
fn student(deviation: f64, freedom: f64) -> f64 {
    (1.0 + deviation * deviation / freedom).powf(-(freedom + 1.0) / 2.0)
}
