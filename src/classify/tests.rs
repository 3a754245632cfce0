use super::kernel::{gaussian_process, svm};
use super::statistics::spreads;
use super::{Classifier, Kind};
use crate::testing::{assert_close, numbers, reference, seeded};
use ndarray::{Array2, ArrayView2, Axis, s};
use proptest::prelude::*;

/// Features, labels and queries.
fn problem() -> (Array2<f64>, Vec<usize>, Vec<f64>) {
    let answers = reference("classifiers");
    let labels = numbers(&answers["labels"]).into_iter().map(|label| label as usize).collect();
    (Array2::from_shape_vec((48, 4), numbers(&answers["features"])).unwrap(), labels, numbers(&answers["queries"]))
}

fn each_query(queries: &[f64], answer: impl Fn(&[f64], &mut [f64])) -> Vec<f64> {
    let mut answers = vec![f64::NAN; queries.len() / 4 * 3];
    queries.chunks(4).zip(answers.chunks_mut(3)).for_each(|(query, out)| answer(query, out));
    answers
}

fn probabilities(kind: Kind, features: ArrayView2<f64>, labels: &[usize], queries: &[f64]) -> Vec<f64> {
    let stored = serde_json::to_string(&Classifier::fit(kind, features, labels, 3)).unwrap();
    let classifier: Classifier = serde_json::from_str(&stored).unwrap();
    assert!(classifier.fits(4, 3) && !classifier.fits(5, 3) && !classifier.fits(4, 2));
    each_query(queries, |query, p| classifier.predict(query, p))
}

#[test]
fn probabilities_agree_with_scikit_learn() {
    let (features, labels, queries) = problem();
    for (name, tolerance) in [("lda", 1e-7), ("qda", 1e-7), ("logistic", 1e-3)] {
        let found = probabilities(Kind::named(name).unwrap(), features.view(), &labels, &queries);
        assert_close(&found, &numbers(&reference("classifiers")[name]), tolerance);
    }
}

#[test]
fn kernel_scores_agree_with_scikit_learn() {
    let (features, labels, queries) = problem();
    let balanced = features.slice(s![..36, ..]);
    let gp = gaussian_process::fit(balanced, &spreads(balanced), &labels[..36], 3);
    for (name, machine) in [("svm", svm::fit(features.view(), &spreads(features.view()), &labels, 3)), ("gp", gp)] {
        let found = each_query(&queries, |query, scores| machine.score(query, scores));
        assert_close(&found, &numbers(&reference("classifiers")[name]), 1e-3);
    }
}

#[test]
fn a_class_gains_nothing_by_being_common() {
    let (features, ..) = problem();
    // Every class has the same six rows, and the first has them ten times over.
    let labels: Vec<usize> = (0..72usize).map(|row| (row / 6).saturating_sub(9)).collect();
    let same = features.select(Axis(0), &(0..72).map(|row| row % 6).collect::<Vec<_>>());
    for kind in [Kind::Lda, Kind::Svm, Kind::Logistic, Kind::Gp] {
        assert_close(&probabilities(kind, same.view(), &labels, &same.row(0).to_vec()), &[1.0 / 3.0; 3], 1e-2);
    }
}

#[test]
fn constant_features_and_single_examples_give_probabilities() {
    let (features, labels, queries) = problem();
    for (_, kind) in Kind::NAMES {
        for rows in [features.slice(s![..3, ..]), Array2::from_elem((6, 4), 0.1).view()] {
            let p = probabilities(kind, rows, &labels[..rows.nrows()], &queries[..4]);
            assert_close(&[p.iter().sum()], &[1.0], 1e-9);
        }
    }
}

#[test]
fn a_kernel_machine_stays_small_and_right_on_very_many_examples() {
    let labels: Vec<usize> = (0..30_000).map(|row| row / 10_000).collect();
    let features = Array2::from_shape_fn((30_000, 4), |(row, k)| labels[row] as f64 + 0.2 * ((row * k) as f64).sin());
    for kind in [Kind::Svm, Kind::Gp] {
        assert!(probabilities(kind, features.view(), &labels, &[2.0; 4])[2] > 0.5, "{kind:?}");
    }
}

#[test]
fn an_unknown_name_lists_the_known() {
    assert!(Kind::named("forest").unwrap_err().to_string().contains("lda, qda, svm, logistic, gp"));
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn the_unit_and_origin_of_a_feature_do_not_matter(log_unit in -9.0..9.0f64, origin in -100.0..100.0f64) {
        let (features, labels, queries) = problem();
        let convert = |column: usize, value: f64| if column == 1 { (value + origin) * log_unit.exp() } else { value };
        let converted = Array2::from_shape_fn(features.dim(), |at| convert(at.1, features[at]));
        let asked: Vec<f64> = queries.iter().enumerate().map(|(at, &value)| convert(at % 4, value)).collect();
        for (_, kind) in Kind::NAMES {
            let expected = probabilities(kind, features.view(), &labels, &queries);
            assert_close(&probabilities(kind, converted.view(), &labels, &asked), &expected, 1e-3);
        }
    }
}
