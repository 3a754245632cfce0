//! Feeds arbitrary bytes to the packet and capture parsers.

use super::capture::Capture;
use super::protocol::{Decoder, Key};
use std::path::Path;

/// Panics if `bytes` upset a parser, read as a capture file or as packets, each after its length and delay.
pub fn fuzz(bytes: &[u8]) {
    let _ = Capture::new(bytes, Path::new("fuzz.hex"), Some("3B9ACCA6")).and_then(Capture::survey);

    let mut decoder = Decoder::new(Key::plaintext(), None);
    let (mut rest, mut now, mut newest) = (bytes, 0.0, f64::NEG_INFINITY);
    while let [length, delay, tail @ ..] = rest {
        let packet;
        (packet, rest) = tail.split_at(tail.len().min(usize::from(*length)));
        now += f64::from(*delay).powi(2) / 8000.0;
        for batch in decoder.push(packet, Some(now)) {
            assert!(!batch.chunk.times.is_empty() && batch.chunk.samples.len() == 14 * batch.chunk.times.len());
            assert!(batch.chunk.samples.iter().all(|uv| (0.0..8402.0).contains(uv)));
            for time in batch.chunk.times {
                assert!(newest < time && time < now + 1.0, "{time} follows {newest} at {now}");
                newest = time;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::emotiv::testing::{frame14, frame16, halves, opening};
    use proptest::prelude::*;
    use proptest::sample::Index;

    fn stretch((kind, start, length): (u8, usize, usize)) -> Vec<Vec<u8>> {
        let packets = |n| match kind {
            0 => vec![frame14(n)],
            1 => vec![frame16(n, 256)],
            2 => halves(n, &frame16(n, 128)).into(),
            3 => vec![[frame16(2 * n, 128), frame16(2 * n + 1, 128)].concat()],
            _ => vec![if n == start { opening() } else { frame16(n - start, 128) }],
        };
        (start..start + length).flat_map(packets).collect()
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]

        #[test]
        fn spliced_and_damaged_streams_upset_nothing(
            stretches in prop::collection::vec(((0_u8..5, 0_usize..300, 1_usize..200), 0_u8..20), 1..6),
            damage in prop::collection::vec(any::<(Index, u8)>(), 0..12),
        ) {
            let (mut live, mut text) = (Vec::new(), Vec::new());
            for (shape, delay) in stretches {
                for packet in stretch(shape) {
                    text.extend((hex::encode(&packet) + "\n").bytes());
                    live.extend([packet.len() as u8, delay].into_iter().chain(packet));
                }
            }
            for mut bytes in [live, text] {
                for (place, value) in &damage {
                    *place.get_mut(&mut bytes) = *value;
                }
                fuzz(&bytes);
            }
        }
    }
}
