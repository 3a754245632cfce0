//! How the user names events in `--labels`. An event's label may be any text, with commas and `=` too, so the
//! list is read with the recordings' events in view.

use crate::error::{Result, fail};
use crate::signal::channels::abridged;
use crate::signal::markers::tidy;
use std::collections::BTreeSet;
use unicode_normalization::UnicodeNormalization;

/// Each event's name and class, from the `pieces` between the commas. A bare `feet` is short for `feet=feet`.
pub fn pairs(mut pieces: &[String], found: &BTreeSet<&str>) -> Result<Vec<(String, String)>> {
    let mut pairs: Vec<(String, String)> = Vec::new();
    while !pieces.is_empty() {
        let names_event = |&count: &usize| {
            let (item, last) = (pieces[..count].join(","), &pieces[count - 1]);
            last.contains('=') && !meant_by(split(&item).0, found).is_empty()
        };
        let count = (2..=pieces.len()).rev().find(names_event).unwrap_or(1);
        let item = pieces[..count].join(",");
        let (event, class) = split(&item);
        if event.is_empty() || class.is_empty() {
            fail!(Config, "\"{item}\" in --labels is not EVENT=CLASS; write it like T0=rest,T1=left,T2=right.");
        }
        if pairs.iter().any(|(earlier, _)| earlier == event) {
            fail!(Config, "--labels names the event {event} twice; give each event one class.");
        }
        pairs.push((event.into(), class.to_lowercase()));
        pieces = &pieces[count..];
    }
    Ok(pairs)
}

pub fn split(item: &str) -> (&str, &str) {
    let (event, class) = item.rsplit_once('=').unwrap_or((item, item));
    (event.trim(), class.trim())
}

/// The labels that `name` means: itself in any case; or else another spelling of it; or else those that fit its `*`s.
pub fn meant_by<'a>(name: &str, found: &BTreeSet<&'a str>) -> Vec<&'a str> {
    let bare_name = bare(name);
    let ways: [&dyn Fn(&str) -> bool; 3] =
        [&|label| label.eq_ignore_ascii_case(name), &|label| bare(label) == bare_name, &|label| fits(name, label)];
    let by = |way: &dyn Fn(&str) -> bool| found.iter().copied().filter(|label| way(label)).collect::<Vec<_>>();
    ways.into_iter().map(by).find(|labels| !labels.is_empty()).unwrap_or_default()
}

/// In one Unicode form, and without spaces, quotes, escapes and BrainVision's type, so that `Stimulus/S  7` is `S7` and `7`.
fn bare(label: &str) -> String {
    let is_plain = |c: &char| !c.is_whitespace() && !c.is_control() && !"_\\\"'".contains(*c);
    let label: String = tidy(label).to_lowercase().nfkc().filter(is_plain).collect();
    let label =
        ["stimulus/", "response/", "comment/"].iter().find_map(|kind| label.strip_prefix(kind)).unwrap_or(&label);
    label.strip_prefix('s').filter(|code| code.parse::<u32>().is_ok()).unwrap_or(label).into()
}

fn fits(pattern: &str, label: &str) -> bool {
    let Some(((start, _), (parts, end))) = pattern.split_once('*').zip(pattern.rsplit_once('*')) else { return false };
    let middle = label.strip_prefix(start).and_then(|rest| rest.strip_suffix(end));
    middle.is_some_and(|middle| {
        parts.split('*').skip(1).try_fold(middle, |rest, part| Some(rest.split_once(part)?.1)).is_some()
    })
}

/// Labels for a sentence.
pub fn listed(labels: &BTreeSet<&str>) -> String {
    let show = |label: &&str| match label.replace(char::is_control, " ") {
        label if label.contains(',') => format!("\"{label}\""),
        label => label,
    };
    abridged(&labels.iter().map(show).collect::<Vec<_>>(), 12)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_label_can_be_named() {
        let found =
            BTreeSet::from(["mi,2,0,4.00", "mi,2,1,4.00", "a=1, b=2", "feet", "Stimulus/S  7", "770", "go 17 L"]);
        let written = r"feet,mi,2,0,4.00=left,a=1, b=2=Rest,mi\,2\,1\,4.00=right,S7=x,770.00000=y,go * L=z";
        let pieces: Vec<String> = written.split(',').map(String::from).collect();
        let meant = |(name, class): &(String, String)| format!("{}>{class}", meant_by(name, &found).join("|"));
        assert_eq!(
            pairs(&pieces, &found).unwrap().iter().map(meant).collect::<Vec<_>>(),
            [
                "feet>feet",
                "mi,2,0,4.00>left",
                "a=1, b=2>rest",
                "mi,2,1,4.00>right",
                "Stimulus/S  7>x",
                "770>y",
                "go 17 L>z"
            ]
        );
    }
}
