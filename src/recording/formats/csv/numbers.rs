//! Numbers as they are spelt in different countries.

#[derive(Debug, PartialEq)]
pub enum Cell {
    Number(f64),
    Empty,
    /// Such as `1,234` in a file that does not show which mark is the decimal one.
    Ambiguous,
    Text,
}

const MISSING: [&str; 8] = ["na", "n/a", "#n/a", "#nv", "null", "none", "-", "?"];

/// Which marks a file has shown to be its decimal mark.
#[derive(Debug, Clone, Copy, Default)]
pub struct Notation {
    point: bool,
    comma: bool,
}

impl Notation {
    pub fn learn(&mut self, text: &str) {
        if !text.contains(',') && (self.point || !text.contains('.')) {
            return;
        }
        match Spelling::of(text) {
            Some(Spelling { mark: Some('.'), may_group: false, .. }) => self.point = true,
            Some(Spelling { mark: Some(','), may_group: false, .. }) => self.comma = true,
            _ => {}
        }
    }

    pub fn parse(self, text: &str) -> Cell {
        if !self.comma
            && let Ok(number) = text.trim_ascii().parse()
        {
            return Cell::Number(number);
        }
        let text = text.trim();
        match Spelling::of(text) {
            Some(Spelling { value, may_group: false, .. }) => Cell::Number(value),
            Some(Spelling { value, mark, .. }) => match (mark, self.point, self.comma) {
                (Some('.'), _, false) | (Some(','), false, true) => Cell::Number(value),
                (Some(','), true, false) => Cell::Number((value * 1000.0).round()),
                _ => Cell::Ambiguous,
            },
            None if text.is_empty() => Cell::Empty,
            None if MISSING.iter().any(|missing| text.eq_ignore_ascii_case(missing)) => Cell::Number(f64::NAN),
            None => Cell::Text,
        }
    }
}

pub fn is_number(text: &str) -> bool {
    likely_value(text).is_some()
}

/// The number in any spelling, with a lone mark taken as the decimal one.
pub fn likely_value(text: &str) -> Option<f64> {
    text.parse().ok().or_else(|| Some(Spelling::of(text)?.value))
}

struct Spelling {
    /// With `mark` taken as the decimal mark.
    value: f64,
    mark: Option<char>,
    /// Whether `mark` could just as well separate thousands.
    may_group: bool,
}

impl Spelling {
    fn of(text: &str) -> Option<Self> {
        let text = text.trim().trim_start_matches('\'').replace('\u{2212}', "-");
        let (whole, mark, fraction) = match text.rfind(['.', ',']) {
            Some(at) => (&text[..at], text[at..].chars().next(), &text[at + 1..]),
            None => (text.as_str(), None, ""),
        };
        let separates = |c: char| Some(c) != mark && ".,'’ \u{a0}\u{202f}".contains(c);
        let mut groups = whole.split(separates);
        let leading = groups.next()?.trim_start_matches(['+', '-']);
        let (is_short, is_grouped) =
            ((1..=3).contains(&leading.len()) && !leading.starts_with('0'), whole.contains(separates));
        if text.ends_with(',') || is_grouped && !(is_short && groups.all(|group| group.len() == 3)) {
            return None;
        }
        let whole = whole.replace(separates, "");
        let value = if mark.is_some() { format!("{whole}.{fraction}").parse() } else { whole.parse() }.ok()?;
        let may_group =
            is_short && !is_grouped && fraction.len() == 3 && fraction.bytes().all(|byte| byte.is_ascii_digit());
        Some(Self { value, mark, may_group })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(seen: &str) -> Notation {
        let mut notation = Notation::default();
        notation.learn(seen);
        notation
    }

    #[test]
    fn every_spelling_gives_one_value() {
        for text in ["-4329.25", " -4329,25 ", "-4,329.25", "-4.329,25", "−4\u{a0}329,25", "-4'329.25", "-4,32925E3"]
        {
            assert_eq!(after(text).parse(text), Cell::Number(-4329.25), "{text}");
        }
        for text in ["4.329.230.957", "12,34,5", "1 2", "4329 uV"] {
            assert_eq!(after("0.5").parse(text), Cell::Text, "{text}");
        }
    }

    #[test]
    fn three_digits_after_a_mark_need_evidence() {
        assert_eq!(after("7").parse("4,329"), Cell::Ambiguous);
        assert_eq!(after("0,5").parse("4,329"), Cell::Number(4.329));
        assert_eq!(after("0.5").parse("4,329"), Cell::Number(4329.0));
        assert_eq!(after("0,5").parse("4.329"), Cell::Ambiguous);
    }
}
