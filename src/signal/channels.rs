//! Electrode names, as different programs spell them.

use crate::error::{Result, fail};

/// The Epoc's electrodes in display order.
pub const EPOC: [&str; 14] = ["AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"];

/// The rows of the 10-10 system, and the ear and mastoid sites.
const ROWS: [&str; 15] = ["Fp", "AF", "FT", "FC", "TP", "CP", "PO", "F", "T", "C", "P", "O", "I", "A", "M"];

/// The standard 10-10 name for a label such as `EEG.af3`, `Fc5.`, `EEG T3-REF` or `fpz`.
pub fn electrode(label: &str) -> Option<String> {
    let upper = bare(label).to_uppercase();
    let name = ["-REF", "-LE", "-AVG"].iter().find_map(|suffix| upper.strip_suffix(suffix)).unwrap_or(&upper);
    let name = match name {
        "T3" => "T7",
        "T4" => "T8",
        "T5" => "P7",
        "T6" => "P8",
        other => other,
    };
    ROWS.iter().find_map(|row| match name.strip_prefix(&row.to_uppercase())? {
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

/// The canonical names of the labels that are electrodes, or of all labels if none is.
pub fn eeg_labels(labels: &[impl AsRef<str>]) -> Vec<String> {
    let electrodes: Vec<String> = labels.iter().filter_map(|label| electrode(label.as_ref())).collect();
    if electrodes.is_empty() { labels.iter().map(|label| canonical(label.as_ref())).collect() } else { electrodes }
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
    let (mut columns, mut missing) = (Vec::new(), Vec::new());
    for name in wanted.iter().map(|label| canonical(label.as_ref())) {
        let mut found = (0..offered.len()).filter(|&column| offered[column].eq_ignore_ascii_case(&name));
        match (found.next(), found.next()) {
            (Some(column), None) => columns.push(column),
            (Some(_), Some(_)) => {
                fail!(Signal, "{source} has more than one channel called {name}; give each channel its own name.")
            }
            (None, _) => missing.push(name),
        }
    }
    if !missing.is_empty() {
        let (missing, offered) = (missing.join(", "), abridged(&offered));
        fail!(
            Signal,
            "{source} lacks the channels {missing} (it has {offered}); use a signal that has them, or a model trained on its channels."
        );
    }
    Ok(columns)
}

fn abridged(labels: &[String]) -> String {
    const SHOWN: usize = 20;
    match labels.len() {
        _ if labels.iter().all(String::is_empty) => "no channel names".into(),
        count if count <= SHOWN => labels.join(", "),
        count => format!("{} and {} more", labels[..SHOWN].join(", "), count - SHOWN),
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
    }
}
