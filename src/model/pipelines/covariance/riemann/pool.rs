//! Weights learnt from other people, which a new model starts from. `scripts/build-pool.py` makes them.

use crate::features::covariance::Band;
use crate::features::spd::{entries, packed_len, place, stein_divergence};
use ndarray::{Array1, Array2};
use serde::Deserialize;
use std::sync::LazyLock;

/// The pool serves a model if this share of its channels are the pool's, and this share of the pool's are its.
const SHARED_CHANNELS: f64 = 0.7;

static POOL: LazyLock<Pool> = LazyLock::new(|| {
    serde_json::from_str(include_str!("../../../../../models/pool.json")).expect("a test opens the embedded pool")
});

#[derive(Deserialize)]
struct Pool {
    channels: Vec<String>,
    edges: Vec<[f64; 2]>,
    people: Vec<Member>,
}

#[derive(Deserialize)]
struct Member {
    /// For each band, the channels' packed covariance at rest.
    rest: Vec<Vec<f64>>,
    /// The log odds of either hand against rest, by feature.
    task: Vec<f64>,
    /// The log odds of left against right, by feature.
    direction: Vec<f64>,
}

/// The pool's mean weights, laid out as one model's features.
pub struct Pooled {
    pub task: Array1<f64>,
    pub direction: Array1<f64>,
}

/// How a model's channels lie among the pool's.
pub struct Overlap(Vec<Option<usize>>);

impl Overlap {
    /// `None` unless the pool has these bands and nearly these channels.
    pub fn of(channels: &[String], bands: &[Band]) -> Option<Self> {
        let places: Vec<_> = channels.iter().map(|name| POOL.channels.iter().position(|own| own == name)).collect();
        let shared = places.iter().flatten().count() as f64;
        let same_bands =
            bands.iter().map(|band| &band.edges).eq(&POOL.edges) && bands.iter().all(|band| band.delay > 0);
        let enough = shared >= SHARED_CHANNELS * channels.len().max(POOL.channels.len()) as f64;
        (same_bands && enough && POOL.people.len() > 1).then_some(Self(places))
    }

    /// The mean over everyone but the member who is most like this person at `rest`. Should the person be
    /// in the pool, that is themselves, so no model is ever tested on what the pool learnt.
    pub fn weights(&self, rest: &[Array2<f64>]) -> Pooled {
        let nearest = self.nearest(rest);
        let others =
            || POOL.people.iter().enumerate().filter(|(member, _)| *member != nearest).map(|(_, member)| member);
        let mean = |of: fn(&Member) -> &Vec<f64>| -> Array1<f64> {
            let mean_at =
                |feature: usize| others().map(|member| of(member)[feature]).sum::<f64>() / others().count() as f64;
            self.features().map(|feature| feature.map_or(0.0, mean_at)).collect()
        };
        Pooled { task: mean(|member| &member.task), direction: mean(|member| &member.direction) }
    }

    pub fn nearest(&self, rest: &[Array2<f64>]) -> usize {
        let shared: Vec<(usize, usize)> =
            self.0.iter().enumerate().filter_map(|(own, place)| Some((own, (*place)?))).collect();
        let n = shared.len();
        let in_band = |(own, theirs): (&Array2<f64>, &Vec<f64>)| {
            let pairs = || entries(n).map(|(row, column)| (shared[row], shared[column]));
            let own: Vec<f64> = pairs().map(|(row, column)| own[(row.0, column.0)]).collect();
            let theirs: Vec<f64> =
                pairs().map(|(row, column)| theirs[place(POOL.channels.len(), row.1, column.1)]).collect();
            stein_divergence(n, &own, &theirs)
        };
        let distances = POOL.people.iter().map(|member| rest.iter().zip(&member.rest).map(in_band).sum::<f64>());
        distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(member, _)| member)
    }

    /// For each of the model's features, the pool's. Each covariance holds the channels and then their late twins.
    fn features(&self) -> impl Iterator<Item = Option<usize>> {
        let (own, pooled) = (self.0.len(), POOL.channels.len());
        let row_of = move |row: usize| Some(row / own * pooled + self.0[row % own]?);
        (0..POOL.edges.len()).flat_map(move |band| {
            let start = band * packed_len(2 * pooled);
            entries(2 * own).map(move |(row, column)| Some(start + place(2 * pooled, row_of(row)?, row_of(column)?)))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::features::spd::unpack;

    fn overlap(channels: &[String]) -> Option<Overlap> {
        let bands: Vec<Band> =
            POOL.edges.iter().map(|&edges| Band { edges, order: 4, delay: 2, shrinkage: 0.0 }).collect();
        Overlap::of(channels, &bands)
    }

    #[test]
    fn a_member_of_the_pool_gets_everyone_elses_weights() {
        let (all, n) = (overlap(&POOL.channels).unwrap(), POOL.channels.len());
        let total: Array1<f64> =
            POOL.people.iter().fold(Array1::zeros(POOL.edges.len() * packed_len(2 * n)), |sum, member| {
                sum + Array1::from(member.direction.clone())
            });
        for member in &POOL.people {
            let rest: Vec<_> = member.rest.iter().map(|packed| unpack(n, packed)).collect();
            let expected = (&total - &Array1::from(member.direction.clone())) / (POOL.people.len() - 1) as f64;
            crate::testing::assert_close(&all.weights(&rest).direction.to_vec(), &expected.to_vec(), 1e-9);
        }
    }

    #[test]
    fn channels_are_matched_by_name_and_other_montages_get_nothing() {
        let fewer: Vec<String> = POOL.channels.iter().rev().skip(2).cloned().chain(["Cz".into()]).collect();
        let features: Vec<_> = overlap(&fewer).unwrap().features().collect();
        // The model's first channel is the pool's twelfth, and row 13 is its twin.
        assert_eq!(features[place(26, 0, 13)], Some(place(28, 11, 25)));
        assert_eq!(features[place(26, 0, 12)], None);
        assert!(overlap(&POOL.channels[..8]).is_none());
    }
}
