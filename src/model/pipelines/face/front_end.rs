//! How far muscle noise has risen above its floor, in each region of the head.

use super::floor::{Floor, mean};
use super::muscle::{HOPS, Muscle};
use crate::model::pipeline::FrontEnd;
use serde::{Deserialize, Serialize};

/// An observation starts with the rise in each region, and in what all channels have in common.
/// After those comes how much of a long gesture the floor may have absorbed, and then each electrode's rise.
pub const RISES: usize = 4;
/// No electrode counts for more than this rise, which is twenty times the amplitude.
const MOST_RISE: f64 = 3.0;
/// A tap on the reference moves all channels alike, so that counts only this far beyond the regions.
const COMMON_LEAD: f64 = 0.2;
/// The filters have settled, and the first level is whole, this many hops after a reset.
const SETTLING_HOPS: usize = HOPS + 2;
/// The floor is known well enough to be remembered from this many hops on.
const KNOWN_HOPS: usize = 40;
/// The floor wanders by this much at rest.
const DRIFT: f64 = 0.3;
/// The memory of the calmest floor rises by this much a hop: by one in five minutes.
const FORGETTING: f64 = 1.0 / (300.0 * super::DECISIONS_A_SECOND);

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Region {
    /// Over the frontalis, which raises the eyebrows.
    Forehead,
    /// Over the temporalis and near the cheeks.
    Sides,
    /// Everywhere else, and channels with no standard name.
    Back,
}

impl Region {
    pub fn of(electrode: &str) -> Self {
        let row = electrode.trim_end_matches(|letter: char| letter.is_ascii_digit() || letter == 'z');
        match (row, electrode[row.len()..].parse().unwrap_or(0)) {
            ("Fp" | "AF", _) | ("F", 0..=4) => Self::Forehead,
            ("F" | "FT" | "T" | "TP" | "A" | "M", _) | ("FC" | "C", 5..) => Self::Sides,
            _ => Self::Back,
        }
    }
}

pub struct Tension {
    regions: Vec<Region>,
    muscle: Muscle,
    levels: Vec<f64>,
    floor: Floor,
    hops: usize,
    /// The lowest mean floor of late. It outlives a reset, after which a held gesture would pass for rest.
    calmest: f64,
}

impl Tension {
    pub fn new(regions: &[Region], rate: f64, hop: usize) -> Self {
        let n = regions.len();
        let (muscle, levels, floor) = (Muscle::new(n, rate, hop), vec![0.0; n + 1], Floor::new(n + 1));
        Self { regions: regions.into(), muscle, levels, floor, hops: 0, calmest: f64::INFINITY }
    }
}

impl FrontEnd for Tension {
    fn reset(&mut self) {
        self.muscle.reset();
        self.floor.reset();
        self.hops = 0;
    }

    fn push(&mut self, hop: &[f64]) {
        self.muscle.push(hop, &mut self.levels);
        self.hops += 1;
        if self.hops >= SETTLING_HOPS {
            self.floor.follow(&self.levels);
        }
        if let Some(floors) = self.floor.levels().filter(|_| self.hops >= KNOWN_HOPS) {
            self.calmest = mean(floors).min(self.calmest + FORGETTING);
        }
    }

    fn observe(&mut self, observation: &mut Vec<f64>) {
        let floors = self.floor.levels().unwrap_or(&self.levels);
        let rise = |channel: usize| (self.levels[channel] - floors[channel]).min(MOST_RISE);
        // The highest is left out, because it takes more than one electrode to make a gesture.
        let pooled = [Region::Forehead, Region::Sides, Region::Back].map(|region| {
            let rises = (0..self.regions.len()).filter(|&channel| self.regions[channel] == region).map(rise);
            match rises.fold((0, 0.0, f64::MIN), |(count, sum, most), rise| (count + 1, sum + rise, rise.max(most))) {
                (0 | 1, sum, _) => sum,
                (count, sum, most) => (sum - most) / f64::from(count - 1),
            }
        });
        let common = rise(self.regions.len()).min(pooled.into_iter().fold(f64::MIN, f64::max) + COMMON_LEAD);
        observation.clear();
        observation.extend(pooled.into_iter().chain([common, (mean(floors) - self.calmest - DRIFT).max(0.0)]));
        observation.extend((0..self.regions.len()).map(rise));
    }
}
