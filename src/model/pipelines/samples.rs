//! From a pipeline's examples to what the classifiers of the papers learn from.

use crate::classify::Samples;
use crate::linalg::stack_rows;
use crate::model::pipeline::Example;
use std::collections::BTreeMap;

/// `features` turns one observation into one row.
pub fn samples<R: AsRef<[f64]>>(examples: &[Example], classes: usize, features: impl Fn(&[f64]) -> R) -> Samples {
    let mut numbers = BTreeMap::new();
    let number = |example: &Example| {
        let next = numbers.len();
        *numbers.entry((example.run, example.trial)).or_insert(next)
    };
    Samples {
        features: stack_rows(&examples.iter().map(|example| features(example.observation)).collect::<Vec<_>>()),
        labels: examples.iter().map(|example| example.class).collect(),
        trials: examples.iter().map(number).collect(),
        classes,
    }
}
