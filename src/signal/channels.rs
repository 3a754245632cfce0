//! Electrode names, as different programs spell them.

use crate::error::{Result, fail};
use std::collections::HashMap;

/// The Epoc's electrodes in display order.
pub const EPOC: [&str; 14] = ["AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"];

/// The rows of the 10-10 system, and the ear and mastoid sites.
const ROWS: [&str; 15] = ["Fp", "AF", "FT", "FC", "TP", "CP", "PO", "F", "T", "C", "P", "O", "I", "A", "M"];

/// The standard 10-10 name for a label such as `EEG.af3`, `Fc5.`, `EEG T3-REF`, `F3 Value` or `fpz`.
pub fn electrode(label: &str) -> Option<String> {
    let upper = bare(label).to_uppercase();
    let name = upper.strip_prefix("RAW_").or(upper.strip_prefix("RAW ")).unwrap_or(&upper);
    let name =
        ["-REF", "-LE", "-AVG", " VALUE", "_VALUE"].iter().find_map(|end| name.strip_suffix(end)).unwrap_or(name);
    let name = match name {
        "T3" => "T7",
        "T4" => "T8",
        "T5" => "P7",
        "T6" => "P8",
        other => other,
    };
    let after = |row: &str| name.split_at_checked(row.len()).filter(|(start, _)| start.eq_ignore_ascii_case(row));
    ROWS.iter().find_map(|row| match after(row)?.1 {
        "Z" => Some(format!("{row}z")),
        place @ ("1" | "2" | "3" | "4" | "5" | "6" | "7" | "8" | "9" | "10") => Some(format!("{row}{place}")),
        _ => None,
    })
}

/// The electrode at the same place on the other side of the head, from a standard name.
pub fn opposite(name: &str) -> Option<String> {
    let name = electrode(name)?;
    let row = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let Ok(place) = name[row.len()..].parse::<u8>() else { return Some(name) };
    Some(format!("{row}{}", if place % 2 == 1 { place + 1 } else { place - 1 }))
}

/// The standard name of an electrode; any other label without its padding and `EEG` prefix.
pub fn canonical(label: &str) -> String {
    electrode(label).unwrap_or_else(|| bare(label).to_owned())
}

/// Tells apart the names that occur more than once, as `EEG#1` and `EEG#2`.
pub fn numbered(names: Vec<String>) -> Vec<String> {
    let mut counts = HashMap::<String, [usize; 2]>::new();
    names.iter().for_each(|name| counts.entry(name.to_lowercase()).or_default()[0] += 1);
    let number = |name: String| {
        let [all, seen] = counts.entry(name.to_lowercase()).or_default();
        *seen += 1;
        if *all > 1 { format!("{name}#{seen}") } else { name }
    };
    names.into_iter().map(number).collect()
}

/// A name without what [`numbered`] adds.
pub fn unnumbered(name: &str) -> &str {
    name.rsplit_once('#').filter(|(_, number)| number.parse::<u16>().is_ok()).map_or(name, |(name, _)| name)
}

/// What `ch1` and `Ch2` have in common.
pub fn stem(name: &str) -> String {
    name.trim_end_matches(|c: char| !c.is_alphabetic()).to_lowercase()
}

fn bare(label: &str) -> &str {
    let padding = |c: char| c.is_whitespace() || c == '.' || c == '\0';
    let label = label.trim_matches(padding);
    match label.split_at_checked(3) {
        Some((prefix, rest)) if prefix.eq_ignore_ascii_case("EEG") && rest.starts_with(['.', ' ', '_', '-', ':']) => {
            rest[1..].trim_start_matches(padding)
        }
        _ => label,
    }
}

/// Where each `wanted` channel is among `offered`. `source` names the stream or file in errors.
pub fn pick(wanted: &[impl AsRef<str>], offered: &[impl AsRef<str>], source: &str) -> Result<Vec<usize>> {
    let offered: Vec<String> = offered.iter().map(|label| canonical(label.as_ref())).collect();
    let (mut columns, mut missing, distinct) = (Vec::new(), Vec::new(), numbered(offered.clone()));
    for name in wanted.iter().map(|label| canonical(label.as_ref())) {
        let is_called =
            |&column: &usize| [&offered, &distinct].iter().any(|all| all[column].eq_ignore_ascii_case(&name));
        let mut found = (0..offered.len()).filter(is_called);
        match (found.next(), found.next()) {
            (Some(column), None) => columns.push(column),
            (Some(_), Some(_)) => {
                fail!(Signal, "{source} has more than one channel called {name}; give each channel its own name.")
            }
            (None, _) => missing.push(name),
        }
    }
    if !missing.is_empty() {
        let is_unnamed = offered.iter().all(String::is_empty);
        let (missing, has) =
            (missing.join(", "), if is_unnamed { "no channel names".into() } else { abridged(&offered, 20) });
        let (advice, flags) = match offered.iter().any(|name| electrode(name).is_some()) {
            true => ("use a signal that has them, or a model trained on its channels", ""),
            false => ("", "say which electrode each is with --channel-names, or channel_names under [source]"),
        };
        fail!(Signal, "{source} lacks the channels {missing} (it has {has})", advice: "{advice}", flags: "{flags}");
    }
    Ok(columns)
}

/// The first `shown` of `names`, for a sentence.
pub fn abridged(names: &[String], shown: usize) -> String {
    match names.len().saturating_sub(shown) {
        0 => names.join(", "),
        more => format!("{} and {more} more", names[..shown].join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_electrode_agree() {
        for (label, name) in
            [("Fc5.", "FC5"), ("EEG.af3", "AF3"), (" EEG T3-REF\0", "T7"), ("t6", "P8"), ("FPZ", "Fpz")]
        {
            assert_eq!(electrode(label).as_deref(), Some(name));
        }
        for label in ["Timestamp", "CQ.AF3", "CQ_F3", "EEG.Counter", "Fpz-Cz", "é", ""] {
            assert_eq!(electrode(label), None, "{label}");
        }
    }

    #[test]
    fn picks_by_name_and_names_what_is_wrong() {
        assert_eq!(pick(&["F3", "T7"], &["Counter", "t3", "EEG.F3"], "x").unwrap(), [2, 1]);
        assert!(pick(&["F3", "C4"], &["F3"], "x").unwrap_err().to_string().contains("lacks the channels C4"));
        assert!(pick(&["T7"], &["T7", "T3"], "x").unwrap_err().to_string().contains("more than one"));
        assert_eq!(pick(&["EEG#2"], &["EEG", "C3", "EEG"], "x").unwrap(), [2]);
        assert!(pick(&["F3"], &["ch1", "ch2"], "x").unwrap_err().to_string().contains("channel_names"));
    }
}
