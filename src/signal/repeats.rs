//! Notices a source that has frozen and sends its last buffer over and over, with fresh timestamps.

/// The longest loop that is looked for.
const LONGEST_S: f64 = 1.0;
const SLOTS: usize = 1 << 12;

#[derive(Debug, Clone)]
pub struct Repeats {
    /// A fingerprint of each recent frame, in a ring.
    recent: Vec<u64>,
    /// By the top bits of a fingerprint, the count at which one like it came last.
    seen_at: Vec<usize>,
    count: usize,
    period: usize,
    run: u32,
}

impl Repeats {
    pub fn new(rate: f64) -> Self {
        let length = ((LONGEST_S * rate) as usize).clamp(1, 1 << 16).next_power_of_two();
        Self { recent: vec![0; length], seen_at: vec![0; SLOTS], count: length, period: 0, run: 0 }
    }

    /// How many frames in a row, up to this one, are exact copies of those one period earlier.
    pub fn push(&mut self, frame: &[f64]) -> u32 {
        let mixed = frame.iter().fold(0u64, |mixed, value| mixed.rotate_left(23).wrapping_add(value.to_bits()));
        let print = (mixed ^ mixed >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let (length, slot) = (self.recent.len(), (print >> (u64::BITS - SLOTS.ilog2())) as usize);
        self.count += 1;
        let repeats = |period: usize| {
            (1..=length).contains(&period) && self.recent[(self.count - period) & (length - 1)] == print
        };
        if repeats(self.period) {
            self.run = self.run.saturating_add(1);
        } else {
            let period = self.count - self.seen_at[slot];
            (self.period, self.run) = (period, u32::from(repeats(period)));
        }
        (self.recent[self.count & (length - 1)], self.seen_at[slot]) = (print, self.count);
        self.run
    }
}
