//! A short, seeded taste of the fuzzers.

use crate::recording::tests::{event, example, small_gdf, written};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[test]
fn mutated_recordings_are_read_or_refused() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let own = ["edf", "bdf", "csv"].map(|format| written(format, example(8.0, [9, 7], vec![event(0.5, 1.0, "left")])));
    let session = include_bytes!("../../tests/fixtures/session-v1.xdf").to_vec();
    for original in own.into_iter().chain([session, small_gdf()]) {
        for _ in 0..1000 {
            let mut bytes = original.clone();
            for _ in 0..rng.random_range(1..5) {
                let (at, telling) = (rng.random_range(0..bytes.len()), b"019-+.e,;\"\n\0\x01\x04\x08\x14\x7F\xFF");
                bytes[at] = if rng.random() { rng.random() } else { telling[rng.random_range(0..telling.len())] };
            }
            super::recording(&bytes);
        }
    }
}

#[test]
fn altered_models_are_refused_or_give_probabilities() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("models");
    let files = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let models: Vec<_> = files.filter(|path| path.extension().is_some_and(|extension| extension == "model")).collect();
    assert!(!models.is_empty());
    for path in models {
        let (file, mut rng) = (std::fs::read(&path).unwrap(), ChaCha8Rng::seed_from_u64(1));
        // Parsing is most of the cost, so a large model gets fewer turns.
        for _ in 0..(4_000_000 / file.len()).clamp(20, 400) {
            let edit: [u8; 8] = rng.random();
            let outcome = std::panic::catch_unwind(|| super::model(&file, &edit));
            assert!(outcome.is_ok(), "{} after {edit:?}", path.display());
        }
    }
}
