mod captures;
mod decoding;
mod timing;

use super::*;
use crate::source::emotiv::testing::*;

/// Everything that a decoder has given out.
#[derive(Default)]
struct Heard {
    rates: Vec<u16>,
    samples: Vec<Vec<f64>>,
    times: Vec<f64>,
    /// The samples, other than the first, that follow a gap.
    gaps: Vec<usize>,
    lost: u64,
    last: Chunk,
}

impl Heard {
    fn add(&mut self, batches: Vec<Batch>) {
        for Batch { rate, chunk } in batches {
            if self.rates.last() != Some(&rate) {
                self.rates.push(rate);
            }
            if chunk.gap_before && !self.times.is_empty() {
                self.gaps.push(self.times.len());
            }
            self.samples.extend(chunk.frames().map(|(_, sample)| sample.to_vec()));
            self.times.extend(&chunk.times);
            self.lost += chunk.lost;
            self.last = chunk;
        }
    }
}

fn hear_with(decoder: &mut Decoder, packets: impl IntoIterator<Item = Vec<u8>>) -> Heard {
    let mut heard = Heard::default();
    packets.into_iter().for_each(|packet| heard.add(decoder.push(&packet, None)));
    heard
}

fn hear(packets: impl IntoIterator<Item = Vec<u8>>) -> Heard {
    hear_with(&mut plain(), packets)
}

fn plain() -> Decoder {
    Decoder::new(Key::plaintext(), None)
}

fn at_128(n: usize) -> Vec<u8> {
    frame16(n, 128)
}

/// Samples of the made-up headset, in µV and display order.
fn expected(samples: impl IntoIterator<Item = usize>) -> Vec<Vec<f64>> {
    let wire: Vec<&str> = "F3 FC5 AF3 F7 T7 P7 O1 O2 P8 T8 F8 AF4 FC6 F4".split(' ').collect();
    let places = crate::signal::channels::pick(&crate::signal::channels::EPOC, &wire, "a frame").unwrap();
    samples.into_iter().map(|n| places.iter().map(|&place| f64::from(count(n, place)) / 7.8).collect()).collect()
}
