//! One decrypted frame: a sample of every channel, with a contact or battery reading beside it.

use crate::signal::Contact;
use std::array;

pub const CHANNELS: usize = 14;
pub type Wire = [u8; 32];

/// For each channel in display order, its place in a frame: F3 FC5 AF3 F7 T7 P7 O1 O2 P8 T8 F8 AF4 FC6 F4.
const WIRE_PLACE: [usize; CHANNELS] = [2, 3, 0, 1, 4, 5, 6, 7, 8, 9, 12, 13, 10, 11];
const COUNTS_PER_UV: f64 = 7.8;
const MID_SCALE: u16 = 0x8000;
/// Random bytes lie 2100 µV from the last sample on average, and come this close once in 18,000 blocks.
const MEAN_JUMP_UV: f64 = 500.0;
/// What the contact reading of each place is divided by before it is graded.
const CONTACT_SCALE: [u16; CHANNELS] = [212, 216, 226, 235, 231, 239, 245, 179, 167, 162, 206, 204, 194, 179];
/// The charge for a 14-bit frame's battery byte, from 225 and below to 248 and above.
const CHARGE: [u8; 24] = [0, 1, 1, 1, 2, 3, 4, 6, 12, 20, 32, 46, 55, 62, 66, 72, 77, 82, 85, 89, 93, 97, 99, 100];

/// The layout of a frame, by the headset that brought it in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// 14 bits a channel, at 128 Hz.
    Epoc,
    /// 16 bits a channel. The battery reading has no known scale.
    EpocPlus,
    /// The same, with the battery in percent.
    EpocX,
}

/// What a headset is set to send.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Mode {
    pub format: Format,
    pub rate: u16,
}

impl Mode {
    /// Frames before the counter repeats. The 14-bit battery frame is a sample too, and counts as 128.
    pub fn cycle(self) -> u16 {
        self.rate + u16::from(self.format == Format::Epoc)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Frame {
    pub counter: u16,
    /// In the frame's own order, on the 16-bit scale.
    pub counts: [u16; CHANNELS],
    /// Contact or battery, depending on the counter.
    reading: u16,
}

impl Frame {
    /// `None` for a motion frame, and for most noise.
    pub fn parse(plain: &Wire, format: Format) -> Option<Self> {
        if format == Format::Epoc {
            let field = |bit: usize| {
                let bytes = array::from_fn(|index| plain[bit / 8 + index]);
                (u32::from_be_bytes(bytes) << (bit % 8) >> 16) as u16 & !3
            };
            let counts = array::from_fn(|place| field(14 * place + if place < 7 { 8 } else { 36 }));
            let first = u16::from(plain[0]);
            let reading = if first < 128 { field(106) } else { first };
            return Some(Self { counter: first.min(128), counts, reading });
        }
        let word = |index: usize| u16::from_le_bytes([plain[2 * index], plain[2 * index + 1]]);
        let counts = array::from_fn(|place| word(place + if place < 7 { 1 } else { 2 }));
        // The top bit of the type is the hardware trigger.
        (plain[1] & 0x7f == 0x10).then(|| Self { counter: plain[0].into(), counts, reading: word(8) })
    }

    /// In display order.
    pub fn microvolts(&self) -> [f64; CHANNELS] {
        WIRE_PLACE.map(|place| f64::from(self.counts[place]) / COUNTS_PER_UV)
    }

    /// How far the counter has moved since `earlier`, leaving whole cycles aside.
    pub fn steps_from(&self, earlier: &Self, cycle: u16) -> u16 {
        (self.counter + cycle - earlier.counter % cycle) % cycle
    }

    /// Whether both could be EEG a moment apart. Each cipher block can be spoilt alone, so each is judged alone.
    pub fn resembles(&self, other: &Self) -> bool {
        let jump = |place: usize| f64::from(self.counts[place].abs_diff(other.counts[place])) / COUNTS_PER_UV;
        [0..7, 7..14].into_iter().all(|block| block.map(jump).sum::<f64>() <= 7.0 * MEAN_JUMP_UV)
    }

    /// A headset that starts, or starts again, first sends this with counter 0.
    pub fn is_mid_scale(&self) -> bool {
        self.counts == [MID_SCALE; CHANNELS]
    }

    /// The channel, in display order, that this frame reports on, and its grade by Emotiv's thresholds.
    pub fn contact(&self, mode: Mode) -> Option<(usize, Contact)> {
        let place = usize::from(self.counter % (mode.rate / 2));
        let channel = WIRE_PLACE.iter().position(|&other| other == place).filter(|_| self.counter < mode.rate)?;
        let grade = match f64::from(self.reading) / f64::from(4 * CONTACT_SCALE[place]) {
            ..0.2 => Contact::None,
            ..0.7 => Contact::Poor,
            ..1.7 => Contact::Fair,
            _ => Contact::Good,
        };
        Some((channel, grade))
    }

    /// Percent, in the last frame of a cycle.
    pub fn battery(&self, mode: Mode) -> Option<u8> {
        match mode.format {
            _ if self.counter != mode.cycle() - 1 => None,
            Format::Epoc => Some(CHARGE[usize::from(self.reading.clamp(225, 248) - 225)]),
            Format::EpocPlus => None,
            Format::EpocX => Some(self.reading as u8 & 0x7f).filter(|percent| (1..=100).contains(percent)),
        }
    }
}
