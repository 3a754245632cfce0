//! Finds classes that were recorded apart. Whatever drifts over a session then tells them apart as well as the brain does.

use crate::training::trials::corpus::Corpus;

/// Classes count as recorded in blocks if they take turns this many times less often than in a random order.
const RARER: f64 = 3.0;

/// Two classes that did not take turns.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Apart {
    pub classes: [usize; 2],
    /// Whether no file has both.
    pub own_files: bool,
    /// Whether some of the files have no date, which might have shown that they took turns.
    pub undated: bool,
}

/// Every such pair among `runs`.
pub fn recorded_apart(corpus: &Corpus, runs: &[usize]) -> Vec<Apart> {
    let count = corpus.classes.count();
    let pairs = (0..count).flat_map(|first| (first + 1..count).map(move |second| [first, second]));
    let undated = runs.iter().any(|&run| corpus.runs[run].started.is_none());
    let apart = |classes: [usize; 2]| {
        let (mut turns, mut trials, mut own_files) = (0, [0.0; 2], true);
        for &run in runs {
            let side = |class: usize| classes.iter().position(|&of_pair| of_pair == class);
            let sides: Vec<usize> = corpus.runs[run].trials.iter().filter_map(|trial| side(trial.class)).collect();
            sides.iter().for_each(|&side| trials[side] += 1.0);
            turns += sides.windows(2).filter(|pair| pair[0] != pair[1]).count();
            own_files &= !corpus.runs[run].clips.is_empty() || sides.iter().all(|&side| side == sides[0]);
        }
        // Wald and Wolfowitz (1940): a random order changes class 2 n₁ n₂ / (n₁ + n₂) times.
        let expected = 2.0 * trials[0] * trials[1] / (trials[0] + trials[1]);
        (RARER * (turns as f64) < expected).then_some(Apart { classes, own_files, undated })
    };
    pairs.filter_map(apart).collect()
}
