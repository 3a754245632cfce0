//! The value between cues: 0, or -1 where a program needs 0 for a class.

#[derive(Debug, Clone, Default)]
pub struct Idle {
    runs: usize,
    minus_ones: usize,
    zeros: usize,
    starts_at_minus_one: bool,
    /// The first value other than -1, and whether there has been a second.
    other: Option<String>,
    is_varied: bool,
}

impl Idle {
    /// Takes the label of each run of one value.
    pub fn see(&mut self, label: &str) {
        if label == "-1" {
            self.starts_at_minus_one |= self.runs == 0;
            self.minus_ones += 1;
        } else {
            self.is_varied |= self.other.get_or_insert_with(|| label.into()) != label;
            self.zeros += usize::from(label == "0");
        }
        self.runs += 1;
    }

    pub fn is_in_question(&self) -> bool {
        self.minus_ones > 0
    }

    pub fn level(&self) -> &'static str {
        let returns = 5 * self.minus_ones >= 2 * self.runs && self.minus_ones >= self.zeros;
        // -1 and 1 by turns are two classes.
        let are_signs = self.runs > 4 && self.other.as_deref() == Some("1");
        if returns && (self.is_varied || self.starts_at_minus_one && !are_signs) { "-1" } else { "0" }
    }
}
