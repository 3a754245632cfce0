//! Units of voltage.

use std::ops::Range;

/// How many microvolts one `unit` is, or `None` if it is not a voltage. No unit means microvolts.
pub fn microvolts_per(unit: &str) -> Option<f64> {
    let unit = unit.trim_matches(|c: char| c.is_whitespace() || c == '\0').to_lowercase();
    match unit.strip_suffix('s').filter(|singular| singular.ends_with("volt")).unwrap_or(&unit) {
        // MNE-LSL gives the unit as a power of ten of volts.
        "" | "uv" | "µv" | "μv" | "microvolt" | "uvolt" | "emotiv" | "-6" => Some(1.0),
        "nv" | "nanovolt" | "-9" => Some(1e-3),
        "mv" | "millivolt" | "-3" => Some(1e3),
        "v" | "volt" | "0" => Some(1e6),
        _ => None,
    }
}

/// How the user says what the unit is.
pub const OPTION: &str = "--units, or units under [source]";

/// The sentence for a signal whose stated `unit` is no voltage. `what` names the signal.
pub fn describe_unknown(what: &str, unit: &str) -> String {
    format!("{what} is in \"{unit}\", which is not a voltage; if its values are uV, mV or V, say which with {OPTION}.")
}

/// Measures how far a signal moves from sample to sample, which shows a wrong unit whatever its offset.
#[derive(Debug, Clone, Default)]
pub struct Swing {
    /// For each channel: the newest value, and the sum of the logarithms of its steps, and their number.
    channels: Vec<(f64, f64, u64)>,
}

impl Swing {
    /// EEG moves by 1 to 30 µV a sample, and the neighbouring units are a thousand times that or a thousandth.
    /// Mains hum can add several hundred.
    pub const POSSIBLE_UV: Range<f64> = 0.05..1000.0;
    /// Outside this, signal that proves unusable is more likely in the wrong unit than from bad electrodes.
    pub const USUAL_UV: Range<f64> = 0.1..800.0;

    /// Takes one frame in µV.
    pub fn see(&mut self, frame: &[f64]) {
        self.channels.resize(frame.len(), (f64::NAN, 0.0, 0));
        for ((last, sum, count), &value) in self.channels.iter_mut().zip(frame) {
            let step = (value - std::mem::replace(last, value)).abs();
            if step.is_normal() {
                (*sum, *count) = (*sum + step.ln(), *count + 1);
            }
        }
    }

    /// A sentence, if the middle channel's typical step is not within `expected`.
    pub fn doubt(&self, expected: Range<f64>) -> Option<String> {
        let moving = self.channels.iter().filter(|(.., count)| *count >= 100);
        let mut steps: Vec<f64> = moving.map(|&(_, sum, count)| (sum / count as f64).exp()).collect();
        steps.sort_by(f64::total_cmp);
        let step = *steps.get(steps.len() / 2).filter(|step| !expected.contains(step))?;
        let size = if step < expected.start { "small" } else { "large" };
        Some(format!(
            "Its values are far too {size} for EEG (they move by {step:.1e} µV a sample), so the unit is probably wrong; give the right one with {OPTION}."
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn voltages_convert_and_counts_do_not() {
        assert_eq!(microvolts_per("microvolts"), Some(1.0));
        assert_eq!(microvolts_per("mV "), Some(1e3));
        assert_eq!(microvolts_per("Volts"), Some(1e6));
        assert_eq!(microvolts_per("ADC"), None);
        assert_eq!(microvolts_per("s"), None);
    }

    #[test]
    fn a_signal_in_another_unit_is_noticed_whatever_its_offset() {
        for (scale, expected) in [(1e-6, Some(true)), (1e-3, Some(true)), (1.0, None), (1e3, Some(false))] {
            let mut swing = Swing::default();
            (0..500).for_each(|n| swing.see(&[scale * (4200.0 + 8.0 * f64::from(n * n).sin()), 0.0]));
            assert_eq!(swing.doubt(Swing::POSSIBLE_UV).map(|doubt| doubt.contains("small")), expected);
        }
    }
}
