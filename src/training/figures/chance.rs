//! Whether held-out predictions beat chance. The unit is the trial, since windows within one overlap.

use crate::model::card::figures::Contrast;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

const SIGNIFICANCE: f64 = 0.05;
const PERMUTATIONS: usize = 1999;

/// One trial's true class, and how many of its windows were decoded as each class.
#[derive(Debug, Clone)]
pub struct Votes {
    pub class: usize,
    pub counts: Vec<usize>,
    /// Each class's mean log probability over those windows, less that of all classes.
    pub leanings: Vec<f64>,
}

/// How the shuffles are compared with the real labels.
#[derive(Debug, Clone, Copy)]
pub struct Test {
    pub seed: u64,
    /// Score by the trials' leanings in place of their windows' votes, which tells more from few trials.
    pub by_leaning: bool,
    /// The decoders are not trained again for each shuffle. A chance likeness between two trials then counts
    /// once there but twice in the real score, where each is tested on the other. This allows for it.
    pub variance_factor: f64,
}

/// `blocks` holds the trials of each held-out block. `None` unless every class occurs.
pub fn contrast(blocks: &[Vec<Votes>], classes: usize, test: Test) -> Option<Contrast> {
    let mut labels: Vec<Vec<usize>> = blocks.iter().map(|all| all.iter().map(|trial| trial.class).collect()).collect();
    let trials: Vec<usize> =
        (0..classes).map(|class| labels.iter().flatten().filter(|&&c| c == class).count()).collect();
    if trials.contains(&0) {
        return None;
    }
    let accuracy = |labels: &[Vec<usize>]| {
        let mut recalls = vec![(0, 0); classes];
        for (trial, &class) in blocks.iter().flatten().zip(labels.iter().flatten()) {
            recalls[class].0 += trial.counts[class];
            recalls[class].1 += trial.counts.iter().sum::<usize>();
        }
        recalls.iter().map(|&(correct, all)| correct as f64 / all as f64).sum::<f64>() / classes as f64
    };
    // Each block was calibrated by other folds, and the boldest must not drown out the rest.
    let spreads: Vec<f64> = blocks.iter().map(|block| spread(block)).collect();
    let leaning = |labels: &[Vec<usize>]| -> f64 {
        let of_block = |((block, labels), spread): ((&Vec<Votes>, &Vec<usize>), &f64)| {
            block.iter().zip(labels).map(|(trial, &class)| trial.leanings[class] / trials[class] as f64).sum::<f64>()
                / spread
        };
        blocks.iter().zip(labels).zip(&spreads).map(of_block).sum()
    };
    let score = |labels: &[Vec<usize>]| if test.by_leaning { leaning(labels) } else { accuracy(labels) };
    let (balanced_accuracy, real) = (accuracy(&labels), score(&labels));

    // Labels move only within a block, so telling one recording from another earns nothing.
    let mut random = ChaCha8Rng::seed_from_u64(test.seed);
    let mut shuffled = || {
        labels.iter_mut().for_each(|labels| labels.shuffle(&mut random));
        score(&labels)
    };
    let null: Vec<f64> = (0..PERMUTATIONS).map(|_| shuffled()).collect();
    let centre = null.iter().sum::<f64>() / PERMUTATIONS as f64;
    let as_good = |score: &&f64| centre + (**score - centre) * test.variance_factor.sqrt() >= real - 1e-9;
    let p_value = (1 + null.iter().filter(as_good).count()) as f64 / (1 + PERMUTATIONS) as f64;

    let chance = 1.0 / classes as f64;
    // A mean of recalls varies as one share of this many trials would.
    let effective = (classes * classes) as f64 / trials.iter().map(|&count| 1.0 / count as f64).sum::<f64>();
    let shown = p_value <= SIGNIFICANCE && balanced_accuracy > chance;
    Some(Contrast { balanced_accuracy, interval: wilson(balanced_accuracy, effective), chance, p_value, shown })
}

/// The root mean square of the trials' leanings.
fn spread(block: &[Votes]) -> f64 {
    let squares: f64 = block.iter().flat_map(|trial| &trial.leanings).map(|leaning| leaning * leaning).sum();
    (squares / block.len().max(1) as f64).sqrt().max(1e-12)
}

/// Wilson's (1927) 95% interval: (p + z²/2n ± z √(p(1 − p)/n + z²/4n²)) / (1 + z²/n).
fn wilson(p: f64, n: f64) -> [f64; 2] {
    const Z: f64 = 1.959_963_984_540_054;
    let reach = Z * (p * (1.0 - p) / n + Z * Z / (4.0 * n * n)).sqrt();
    [-reach, reach].map(|reach| ((p + Z * Z / (2.0 * n) + reach) / (1.0 + Z * Z / n)).clamp(0.0, 1.0))
}
