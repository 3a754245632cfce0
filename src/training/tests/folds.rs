//! Nothing that is tested is learnt from.

use super::*;
use crate::training::holdout::splits::Split;
use crate::training::trials::dataset::Dataset;
use proptest::prelude::*;

proptest! {
    #![proptest_config(crate::testing::seeded(16))]

    #[test]
    fn every_trial_is_tested_once_and_shares_no_sample_with_training(
        seed in 0..1000_u64, files in 1..8_u64, trials in 8..12_usize, hops in 1..6_usize,
    ) {
        let folder = tempfile::tempdir().unwrap();
        let paths: Vec<_> = (0..files).map(|file| save_made_up(folder.path(), seed + file, trials, 0.0)).collect();
        let corpus = corpus(&paths);
        let pipeline = Recipe { window: Some(64 * hops), ..Recipe::new("csp") }.build(&corpus.channels, RATE).unwrap();
        let dataset = quietly(|progress| Dataset::cut(&corpus, &*pipeline, progress));
        let mut times_tested = vec![vec![0; 3 * trials]; paths.len()];
        for fold in Split::within(&dataset, &corpus.all_runs(), "").unwrap().folds {
            for part in &fold.tested {
                part.trials.clone().for_each(|trial| times_tested[part.run][trial] += 1);
                let span = part.span(&dataset);
                let tested: Vec<_> = dataset.windows[part.run].iter().filter(|window| span.contains(&window.end)).collect();
                for learnt in fold.learnable(&dataset, part.run) {
                    prop_assert!(learnt.trial.is_none_or(|trial| !part.trials.contains(&trial)));
                    let overlaps = |end: f64| (end - learnt.end).abs() < pipeline.shape().window_s() - 1e-9;
                    prop_assert!(!tested.iter().any(|window| overlaps(window.end)));
                }
            }
        }
        prop_assert!(times_tested.iter().flatten().all(|&times| times == 1));
    }
}

#[test]
fn a_short_recording_beside_a_long_one_is_not_left_to_train_alone() {
    let folder = tempfile::tempdir().unwrap();
    let paths = vec![save_made_up(folder.path(), 1, 12, 0.5), save_made_up(folder.path(), 2, 2, 0.5)];
    let card = train(&request(paths), &unwatched).unwrap().card;
    assert!(card.proven && card.split.contains("blocks"), "{card:?}");
}
