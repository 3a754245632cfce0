//! What a headset would send for some EEG. It shares no code with the decoder that it tests.

use aes::Aes128;
use aes::cipher::{BlockCipherEncrypt, KeyInit};

pub const LABELS: [&str; 14] = ["AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"];
const OFFSETS: [usize; 14] = [6, 8, 2, 4, 10, 12, 14, 18, 20, 22, 28, 30, 24, 26];

/// The converter's counts, in the order of `LABELS`.
pub type Sample = [u16; 14];

/// A notification, and the seconds into the stream at which it is due.
pub type Packet = (f64, Vec<u8>);

#[derive(Clone, Copy)]
pub struct Headset {
    pub name: &'static str,
    pub serial: [u8; 5],
    pub firmware: [u8; 2],
    pub rate: u16,
    pub key: &'static str,
    /// The reading that every electrode gives.
    pub contact: u16,
}

pub const EPOC_PLUS: Headset = Headset {
    name: "EPOC+ (3B9ACCA6)",
    serial: [0x3b, 0x9a, 0xcc, 0xa6, 0x2b],
    firmware: [0x06, 0x26],
    rate: 128,
    key: "3b9a9acccccc9aa63ba69a9aa6a69a3b",
    contact: 3300,
};

pub const EPOC_X: Headset = Headset {
    name: "EPOCX (E50202E9)",
    serial: [0xe5, 0x02, 0x02, 0xe9, 0x2b],
    firmware: [0x07, 0x20],
    key: "e502e9e902e502e9e5e90202e5020202",
    ..EPOC_PLUS
};

impl Headset {
    pub fn packets(&self, samples: &[Sample]) -> Vec<Packet> {
        let frames: Vec<[u8; 32]> = samples.iter().enumerate().map(|(n, sample)| self.frame(n, sample)).collect();
        let due = |n: usize| n as f64 / f64::from(self.rate);
        if self.is_epoc_x() {
            let pair = |(n, pair): (usize, &[[u8; 32]])| (due(2 * n), [pair.concat(), vec![0x20; n % 2 * 20]].concat());
            return frames.chunks_exact(2).enumerate().map(pair).collect();
        }
        let half =
            |n: usize, half: usize| [&[n as u8 & 127, half as u8 + 1], &frames[n][16 * half..][..16], &[0, 0]].concat();
        (0..frames.len()).flat_map(|n| [(due(n), half(n, 0)), (due(n), half(n, 1))]).collect()
    }

    fn is_epoc_x(&self) -> bool {
        self.name.starts_with("EPOCX")
    }

    fn frame(&self, n: usize, sample: &Sample) -> [u8; 32] {
        let mut frame = [0; 32];
        (frame[0], frame[1]) = ((n % usize::from(self.rate)) as u8, 0x10);
        for (offset, value) in OFFSETS.iter().zip(sample).chain([(&16, &self.contact)]) {
            frame[*offset..offset + 2].copy_from_slice(&value.to_le_bytes());
        }
        let cipher = Aes128::new_from_slice(&hex::decode(self.key).unwrap()).unwrap();
        for block in frame.as_chunks_mut::<16>().0 {
            cipher.encrypt_block(block.into());
        }
        frame.map(|byte| if self.is_epoc_x() { byte ^ 0x55 } else { byte })
    }
}
