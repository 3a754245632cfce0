//! Units of voltage.

mod swing;

use crate::error::{Problem, problem};
pub use swing::{Swing, UnitCheck};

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
const OPTION: &str = "--units, or units under [source]";

/// For a signal whose stated `unit` is no voltage. `what` names the signal.
pub fn describe_unknown(what: &str, unit: &str) -> Problem {
    problem!("{what} is in \"{unit}\", which is not a voltage", flags: "if its values are uV, mV or V, say which with {OPTION}")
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
}
