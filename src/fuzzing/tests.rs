//! A short, seeded taste of the fuzzers.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::path::Path;

/// Gives each file under `fuzz/KIND/FORMAT` to `visit`, with the target that reads it.
fn each_input(kind: &str, mut visit: impl FnMut(&[u8], &dyn Fn(&[u8]))) {
    let scratch = tempfile::tempdir().unwrap();
    for format in ["edf", "gdf", "xdf", "csv", "brainvision", "cues"] {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz").join(kind).join(format);
        let read = |bytes: &[u8]| match format {
            "brainvision" => super::brainvision(scratch.path(), bytes),
            "cues" => super::cues(scratch.path(), bytes),
            _ => super::recording(bytes),
        };
        for file in folder.read_dir().into_iter().flatten() {
            visit(&std::fs::read(file.unwrap().path()).unwrap(), &read);
        }
    }
}

#[test]
fn mutated_recordings_are_read_or_refused() {
    let mut seeds = 0;
    each_input("seeds", |original, read| {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for _ in 0..400 {
            let mut bytes = original.to_vec();
            for _ in 0..rng.random_range(1..5) {
                let (at, telling) = (rng.random_range(0..bytes.len()), b"019-+.e,;\"\n\0\x01\x04\x08\x14\x7F\xFF");
                bytes[at] = if rng.random() { rng.random() } else { telling[rng.random_range(0..telling.len())] };
            }
            read(&bytes);
        }
        seeds += 1;
    });
    assert!(seeds >= 10);
}

#[test]
fn altered_models_are_refused_or_give_probabilities() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("models");
    let files = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let models: Vec<_> = files.filter(|path| path.extension().is_some_and(|extension| extension == "model")).collect();
    assert!(!models.is_empty());
    for path in models {
        let (file, mut rng) = (std::fs::read(&path).unwrap(), ChaCha8Rng::seed_from_u64(1));
        let body = super::ModelBody::of(&file);
        // Parsing is most of the cost, so a large model gets fewer turns.
        for _ in 0..(4_000_000 / file.len()).clamp(20, 400) {
            let edit: [u8; 8] = rng.random();
            let outcome = std::panic::catch_unwind(|| super::model(&body, &edit));
            assert!(outcome.is_ok(), "{} after {edit:?}", path.display());
        }
    }
}
