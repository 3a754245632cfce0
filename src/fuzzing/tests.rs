//! A short, seeded taste of the fuzzers, and the inputs with which they once found a fault.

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
