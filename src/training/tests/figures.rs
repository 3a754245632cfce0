//! The figures, against scikit-learn and SciPy.

use crate::testing::{assert_close, numbers, reference};
use crate::training::figures::chance::{self, Test, Votes};
use crate::training::figures::windows::{Testing, score_windows};
use crate::training::holdout::{Step, TestBlock};
use crate::training::trials::labels::Classes;
use crate::training::trials::trial::Trial;

#[test]
fn window_figures_agree_with_scikit_learn() {
    let answers = reference("figures");
    let trial = |class: f64| Trial { onset: 0.0, end: 0.0, class: class as usize };
    let step = |(index, p): (usize, &[f64])| Step {
        end: 0.0,
        p: Some(p.into()),
        after_break: false,
        unfamiliar: false,
        trial: Some(index / 3),
    };
    let trials: Vec<_> = numbers(&answers["trials"]).into_iter().map(trial).collect();
    let steps = numbers(&answers["p"]).chunks(3).enumerate().map(step).collect();
    let block = TestBlock { run: 0, pauses: vec![false; trials.len()], trials, rests: Vec::new(), steps };
    let classes = Classes(["left", "right", "rest"].map(String::from).into());
    let figures = score_windows(&[&block], &classes, Testing { seed: 0, pooled: false });

    let agrees = |found: Vec<f64>, key: &str| assert_close(&found, &numbers(&answers[key]), 1e-12);
    agrees(vec![figures.overall.balanced_accuracy], "overall");
    agrees(vec![figures.task_rest.unwrap().balanced_accuracy], "task_rest");
    agrees(vec![figures.left_right.unwrap().balanced_accuracy], "left_right");
    agrees(vec![figures.kappa], "kappa");
    agrees(figures.confusion.iter().flatten().map(|&count| count as f64).collect(), "confusion");
    agrees(figures.classes.iter().map(|class| class.sensitivity).collect(), "sensitivity");
    agrees(figures.classes.iter().map(|class| class.specificity).collect(), "specificity");
    assert_close(&[figures.overall.p_value], &numbers(&answers["p_value"]), 0.004);
}

const TEST: Test = Test { seed: 0, by_leaning: false, variance_factor: 2.0 };

fn votes(class: usize, decoded: usize, windows: usize) -> Votes {
    let counts = (0..2).map(|side| if side == decoded { windows } else { 0 }).collect();
    Votes { class, counts, leanings: Vec::new() }
}

#[test]
fn more_windows_from_the_same_trials_prove_no_more() {
    let contrast = |windows: usize| {
        let trial = |index: usize| votes(index % 2, (index + usize::from(index >= 21)) % 2, windows);
        chance::contrast(&[(0..30).map(trial).collect()], 2, TEST).unwrap()
    };
    assert_eq!(contrast(1), contrast(64));
    assert_close(&contrast(1).interval, &numbers(&reference("figures")["wilson_21_of_30"]), 1e-12);
}

#[test]
fn telling_one_recording_from_another_proves_nothing() {
    let contrast = chance::contrast(&[vec![votes(0, 0, 4); 20], vec![votes(1, 1, 4); 20]], 2, TEST).unwrap();
    assert_eq!((contrast.balanced_accuracy, contrast.p_value, contrast.shown), (1.0, 1.0, false));
}
