//! The value in a cell of a column that may hold cues.

use crate::signal::markers;
use unicode_normalization::UnicodeNormalization;

#[derive(Debug, Clone, PartialEq)]
pub enum Code {
    Empty,
    Number(f64),
    Text(String),
}

impl Code {
    pub fn number(value: f64) -> Self {
        if value.is_finite() { Self::Number(value) } else { Self::Empty }
    }

    pub fn whole(&self) -> Option<i64> {
        if let Self::Number(number) = *self { (number.fract() == 0.0).then_some(number as i64) } else { None }
    }

    pub fn label(&self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Number(number) => markers::label(*number),
            Self::Text(text) => text.clone(),
        }
    }

    pub fn word(&self) -> Option<&str> {
        let Self::Text(text) = self else { return None };
        text.contains(char::is_alphabetic).then_some(text)
    }

    pub fn is(&self, word: &str) -> bool {
        self.word().is_some_and(|own| own.eq_ignore_ascii_case(word))
    }

    /// Whether the two differ at most as typing makes them: in letter case, Unicode form or a full stop.
    pub fn is_like(&self, other: &Self) -> bool {
        let bare = |text: &str| text.trim_end_matches('.').nfkc().collect::<String>().to_lowercase();
        self == other || matches!((self, other), (Self::Text(a), Self::Text(b)) if bare(a) == bare(b))
    }

    /// As `left_vs_right` does, which is a task's name and no class.
    pub fn names_both_sides(&self) -> bool {
        self.word().is_some_and(|word| markers::classes_in(word).starts_with(&["left", "right"]))
    }

    pub fn is_blank(&self) -> bool {
        matches!(self, Self::Empty | Self::Number(0.0))
    }
}

/// `True` and `False` as 1 and 0.
pub fn truth(text: &str) -> Option<f64> {
    ["false", "true"].iter().position(|word| text.eq_ignore_ascii_case(word)).map(|value| value as f64)
}
