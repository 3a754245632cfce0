//! Notices recordings that seem to be of different people.
//!
//! Another day changes how the channels vary together about as much as another head does. The balance of the
//! rhythms stays more with the person, so both must differ.

use crate::engine::windows::Windower;
use crate::error::Result;
use crate::features::covariance::Band;
use crate::features::spd::{packed_len, place};
use crate::linalg::quantile;
use crate::model::pipeline::Shape;
use crate::model::pipelines::covariance::Covariances;
use crate::training::progress::in_parallel;
use crate::training::trials::corpus::{Corpus, Run};
use crate::training::trials::dataset::{self, Dataset};
use crate::training::trials::sittings;
use ndarray::{Array2, Axis};

const BANDS: [[f64; 2]; 4] = [[7.0, 10.0], [10.0, 13.0], [13.0, 20.0], [20.0, 30.0]];
const WINDOW: usize = 256;
/// In natural logarithms of power. One person's days typically differ by 0.15, and two people by 0.35.
const ON_ANOTHER_DAY: f64 = 0.28;
const WITHIN_HOURS: f64 = 0.18;

/// Two of `runs` that seem to be of different people, if any do.
pub fn find(dataset: &Dataset, runs: &[usize]) -> Result<Option<[usize; 2]>> {
    let profiles = dataset.profiles(runs);
    let groups = sittings::group(&profiles, sittings::look_alike);
    if groups.iter().all(|&group| group == 0) {
        return Ok(None);
    }
    let balances = in_parallel(&profiles, |(run, _)| balance(run, dataset.corpus))?;
    let is_same_person = |a: usize, b: usize| {
        let near = sittings::near_in_time(profiles[a].0, profiles[b].0) == Some(true);
        let differ = balances[a].as_ref().zip(balances[b].as_ref()).map_or(0.0, |(a, b)| difference(a, b));
        groups[a] == groups[b] || differ <= if near { WITHIN_HOURS } else { ON_ANOTHER_DAY }
    };
    let place =
        |profile: &sittings::Profile| profiles.iter().take_while(|other| other.0.given != profile.0.given).count();
    let people = sittings::group(&profiles, |a, b| is_same_person(place(a), place(b)));
    Ok(people.iter().position(|&person| person != 0).map(|other| [runs[0], runs[other]]))
}

/// For each band and channel, the mean log power less the channel's mean over the bands. `None` without clean signal.
fn balance(run: &Run, corpus: &Corpus) -> Result<Option<Array2<f64>>> {
    let shape = Shape { channels: corpus.channels.clone(), rate: corpus.rate, window: WINDOW };
    let n = shape.channels.len();
    let bands = BANDS.map(|edges| Band { edges, order: 2, delay: 0, shrinkage: 0.0 });
    let front_end = Box::new(Covariances::new(&bands, &shape, WINDOW));
    let (mut sums, mut windows) = (Array2::zeros((BANDS.len(), n)), 0.0);
    dataset::scan(run, Windower::new(&run.stream, &shape, WINDOW, vec![front_end])?, |_, windower| {
        if let Some(Some([covariances])) = windower.is_clean().then(|| windower.observe()) {
            let power = |band: usize, k: usize| covariances[band * packed_len(n) + place(n, k, k)];
            sums.indexed_iter_mut().for_each(|((band, k), sum)| *sum += power(band, k).ln());
            windows += 1.0;
        }
    });
    Ok(sums.mean_axis(Axis(0)).filter(|_| windows > 0.0).map(|level| (sums - level) / windows))
}

/// That of the median channel, since a few electrodes always sit differently.
fn difference(a: &Array2<f64>, b: &Array2<f64>) -> f64 {
    let mut squares = (a - b).pow2().sum_axis(Axis(0)).to_vec();
    (quantile(&mut squares, 0.5) / BANDS.len() as f64).sqrt()
}
