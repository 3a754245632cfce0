//! A made-up headset for unit tests.

use aes::Aes128;
use aes::cipher::{BlockCipherEncrypt, KeyInit};

pub const DONGLE: &str = "UD20160103001874";
/// The key of an Epoc+ on that dongle.
pub const DONGLE_KEY: &[u8] = b"4778887141771174";

/// Sample `n` of the channel at `place` in a frame, on the 16-bit scale: a level of its own, and a slow wave.
pub fn count(n: usize, place: usize) -> u16 {
    (30_000.0 + 400.0 * place as f64 + 300.0 * (n as f64 / 10.0).sin()) as u16 & !3
}

/// Sample `n` as a 16-bit frame, with good contact.
pub fn frame16(n: usize, rate: usize) -> Vec<u8> {
    let mut words: Vec<u16> = (0..14).map(|place| count(n, place)).collect();
    words.insert(7, if n % rate == rate - 1 { 66 } else { 3300 });
    [(n % rate) as u8, 0x10].into_iter().chain(words.into_iter().flat_map(u16::to_le_bytes)).collect()
}

/// Sample `n` as a 14-bit frame, with good contact.
pub fn frame14(n: usize) -> Vec<u8> {
    let mut fields: Vec<u16> = (0..14).map(|place| count(n, place) / 4).collect();
    fields.splice(7..7, [450, 0]);
    let first = if n % 129 == 128 { 239 } else { n % 129 };
    let bits =
        format!("{first:08b}{}{:024}", fields.iter().map(|field| format!("{field:014b}")).collect::<String>(), 0);
    (0..32).map(|byte| u8::from_str_radix(&bits[8 * byte..][..8], 2).unwrap()).collect()
}

/// The 16-bit frame that a stream opens with.
pub fn opening() -> Vec<u8> {
    [[0, 0x10]].into_iter().chain([[0, 0x80]; 15]).flatten().collect()
}

pub fn encrypt(mut frame: Vec<u8>, key: &[u8]) -> Vec<u8> {
    let cipher = Aes128::new_from_slice(key).unwrap();
    frame.as_chunks_mut::<16>().0.iter_mut().for_each(|block| cipher.encrypt_block(block.into()));
    frame
}

/// The two notifications in which an Epoc+ sends a frame.
pub fn halves(n: usize, frame: &[u8]) -> [Vec<u8>; 2] {
    [1, 2].map(|half| [&[(n % 128) as u8, half], &frame[16 * usize::from(half - 1)..][..16], &[0, 0]].concat())
}
