//! Keeps a facial gesture away from an imagery model that runs beside a face model.
//!
//! To the imagery model a gesture is a burst of muscle and a large swing, which could pass for a task or for
//! a fault. It must count as neither, from before the face model has noticed it until it has left the window.

/// The face model has noticed a gesture by this long after it began.
const NOTICE_S: f64 = 0.375;
/// The skin swings back for this long after the muscles have let go.
const RELAX_S: f64 = 0.75;

/// Times are seconds of signal.
pub struct Guard {
    /// How long a moment of signal goes on affecting the imagery model.
    memory_s: f64,
    masked_until: f64,
    /// Whether the imagery model has been content since its last trouble that no gesture explained.
    trusted: bool,
    troubled_since: Option<f64>,
    /// The class that the evidence supports, and since when.
    offered: Option<(usize, f64)>,
}

impl Guard {
    pub fn new(memory_s: f64) -> Self {
        Self { memory_s, masked_until: f64::NEG_INFINITY, trusted: false, troubled_since: None, offered: None }
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.memory_s);
    }

    pub fn notice_gesture(&mut self, now: f64) {
        self.masked_until = now + RELAX_S + self.memory_s;
    }

    /// Whether a gesture may be in the imagery model's window.
    pub fn masks(&self, now: f64) -> bool {
        now < self.masked_until
    }

    /// A gesture excuses only trouble that came with it, never trouble that was there before.
    pub fn excuses_trouble(&self) -> bool {
        self.trusted
    }

    /// Takes whether the imagery model has seen a swing or has a doubt, at every sample once it is ready.
    pub fn watch(&mut self, troubled: bool, now: f64) {
        if self.masks(now) {
            self.troubled_since = None;
        } else if troubled {
            self.trusted &= now - *self.troubled_since.get_or_insert(now) < NOTICE_S;
        } else {
            (self.trusted, self.troubled_since) = (true, None);
        }
    }

    /// Holds a new class back until the windows that it came from are known to be free of a gesture.
    pub fn confirm(&mut self, class: Option<usize>, now: f64) -> Option<usize> {
        self.offered = class.map(|class| self.offered.filter(|&(earlier, _)| earlier == class).unwrap_or((class, now)));
        self.offered.filter(|&(_, since)| now - since >= NOTICE_S - 1e-6).map(|(class, _)| class)
    }
}
