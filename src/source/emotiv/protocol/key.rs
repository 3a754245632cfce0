//! The keys that a headset may be using. Each is its serial number's bytes, shuffled among constants.

use super::frame::{Format, Wire};
use aes::Aes128;
use aes::cipher::{Array, BlockCipherDecrypt, KeyInit};

/// Each key's 16 bytes (`sN` is byte N of the seed), the mask applied before decrypting, and the frames it yields.
const RECIPES: [(&str, u8, Format); 8] = [
    ("s0 s1 s1 s2 s2 s2 s1 s3 s0 s3 s1 s1 s3 s3 s1 s0", 0x00, Format::EpocPlus),
    ("s1 s0 s1 s0 s2 s3 s2 s3 s3 s2 s3 s2 s0 s1 s0 s1", 0x00, Format::EpocPlus),
    ("s0 s1 s3 s3 s1 s0 s1 s3 s0 s3 s2 s1 s0 s1 s1 s2", 0x55, Format::EpocX),
    // The original Epoc's editions, then the 14-bit modes of the Epoc+ and the Epoc X.
    ("s0 00 s1 54 s2 10 s3 42 s0 00 s1 48 s2 00 s3 50", 0x00, Format::Epoc),
    ("s0 00 s1 48 s0 00 s1 54 s2 10 s3 42 s2 00 s3 50", 0x00, Format::Epoc),
    ("s0 00 s1 48 s2 00 s3 54 s0 10 s1 42 s2 00 s3 50", 0x00, Format::Epoc),
    ("s0 00 s1 15 s2 00 s3 0c s2 00 s1 44 s0 00 s1 58", 0x00, Format::Epoc),
    ("s1 00 s2 56 s1 00 s1 13 s0 00 s2 1a s4 00 s2 57", 0x55, Format::Epoc),
];

/// One way of turning what is sent into a frame.
pub struct Key {
    cipher: Option<Aes128>,
    mask: u8,
    pub format: Format,
}

impl Key {
    /// The candidates for a Bluetooth headset, from the 4 bytes of its id or the 5 of its serial number.
    pub fn for_headset(seed: &[u8]) -> Vec<Self> {
        let build = |&(recipe, mask, format): &(&str, u8, Format)| {
            Some(Self { cipher: Some(Aes128::new(&Array::from(expand(recipe, seed)?))), mask, format })
        };
        RECIPES.iter().filter_map(build).collect()
    }

    /// The candidates for a dongle, from its USB serial number.
    pub fn for_dongle(serial: &str) -> Vec<Self> {
        Self::for_headset(&serial.bytes().rev().collect::<Vec<u8>>())
    }

    /// For captures that were saved after decryption.
    pub fn plaintext() -> Vec<Self> {
        [Format::EpocPlus, Format::Epoc].map(|format| Self { cipher: None, mask: 0, format }).into()
    }

    /// AES-128 in ECB mode. There is no checksum: a wrong key gives noise, not an error.
    pub fn decrypt(&self, wire: &Wire) -> Wire {
        let mut plain = wire.map(|byte| byte ^ self.mask);
        if let Some(cipher) = &self.cipher {
            plain.as_chunks_mut::<16>().0.iter_mut().for_each(|block| cipher.decrypt_block(block.into()));
        }
        plain
    }
}

/// `None` if the seed is too short for this recipe.
fn expand(recipe: &str, seed: &[u8]) -> Option<[u8; 16]> {
    let byte = |term: &str| match term.strip_prefix('s') {
        Some(index) => seed.get(index.parse::<usize>().ok()?).copied(),
        None => u8::from_str_radix(term, 16).ok(),
    };
    recipe.split(' ').map(byte).collect::<Option<Vec<u8>>>()?.try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_match_those_that_other_readers_log() {
        let key = |recipe: usize, seed: &[u8]| hex::encode(expand(RECIPES[recipe].0, seed).unwrap());
        assert_eq!(key(0, b"4781"), "34373738383837313431373731313734");
        assert_eq!(key(0, &[0x3b, 0x9a, 0xcc, 0xa6]), "3b9a9acccccc9aa63ba69a9aa6a69a3b");
        assert_eq!(key(2, &[0xe5, 0x02, 0x02, 0xe9]), "e502e9e902e502e9e5e90202e5020202");
    }

    #[test]
    fn a_short_seed_has_fewer_candidates() {
        assert_eq!([5, 4, 3].map(|length| Key::for_headset(&vec![1; length]).len()), [8, 7, 0]);
    }
}
