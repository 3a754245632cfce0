//! Helpers for unit tests.

use serde_json::Value;
use std::io::Write;
use std::path::{Path, PathBuf};

/// A path among the real recordings, or `None`, with a notice, when they are absent.
pub fn real_data(relative: &str) -> Option<PathBuf> {
    let path =
        std::env::var_os("INTENTD_DATA").map(|root| Path::new(&root).join(relative)).filter(|path| path.exists());
    if path.is_none() {
        // Written directly, because the test harness hides what a passing test prints.
        let _ = writeln!(std::io::stderr(), "skipped: set INTENTD_DATA to a folder that has {relative}");
    }
    path
}

/// The answers that `tests/reference/NAME.py` got from Python's libraries.
pub fn reference(name: &str) -> Value {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/reference/{name}.json"));
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// Every number in a JSON value, flattened in order.
pub fn numbers(value: &Value) -> Vec<f64> {
    match value {
        Value::Array(items) => items.iter().flat_map(numbers).collect(),
        number => vec![number.as_f64().unwrap()],
    }
}

/// `tolerance` is absolute for values below 1 and relative above.
#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!(
            (found - expected).abs() <= tolerance * expected.abs().max(1.0),
            "at {index}: {found} is not {expected}"
        );
    }
}

/// The same `cases` on every run.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
