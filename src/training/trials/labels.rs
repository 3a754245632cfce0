//! From a recording's events to trials of known class.

use crate::error::{Result, fail};
use crate::model::MAX_CLASSES;
use crate::model::control::SWITCH;
use crate::model::pipeline::Role;
use crate::recording::Event;
use std::collections::BTreeSet;

/// An event shorter than this marks an instant; some formats store one as a single sample.
const INSTANT_S: f64 = 0.1;
/// How long the trial of an instant marker lasts, unless the next cue comes sooner.
const INSTANT_TRIAL_S: f64 = 4.0;
/// Our own calibration's cues, PhysioNet's, and the GDF codes that OpenViBE uses too.
const USUAL: [&[(&str, &str)]; 3] = [
    &[("left", "left"), ("right", "right"), ("rest", "rest"), (SWITCH, SWITCH)],
    &[("T1", "left"), ("T2", "right"), ("T0", "rest")],
    &[("769", "left"), ("770", "right"), ("771", "feet"), ("772", "tongue")],
];

/// Our own calibration's cues that are no trials.
const INTERLUDES: [&str; 3] = ["ready", "prepare", "eyes_closed"];

/// A span of time in which the person was asked for one class.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Trial {
    pub onset: f64,
    pub end: f64,
    pub class: usize,
}

/// The names of the classes: left, right, any others in alphabetical order, and rest.
#[derive(Debug, Clone, PartialEq)]
pub struct Classes(pub Vec<String>);

impl Classes {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn rest(&self) -> Option<usize> {
        self.with_role(Role::Rest)
    }

    pub fn left_right(&self) -> Option<[usize; 2]> {
        Some([self.with_role(Role::Left)?, self.with_role(Role::Right)?])
    }

    fn with_role(&self, role: Role) -> Option<usize> {
        self.0.iter().position(|class| Role::of(class) == role)
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.0.iter().position(|class| class == name)
    }
}

/// Which events start a trial, and of what class.
#[derive(Debug, Clone, PartialEq)]
pub struct Labels(Vec<(String, String)>);

impl Labels {
    /// From items such as `T1=left`. A bare `feet` is short for `feet=feet`.
    pub fn parse(items: &[String]) -> Result<Self> {
        let mut pairs: Vec<(String, String)> = Vec::new();
        for item in items {
            let (event, class) = item.rsplit_once('=').unwrap_or((item, item));
            let (event, class) = (event.trim(), class.trim().to_lowercase());
            if event.is_empty() || class.is_empty() {
                fail!(Config, "\"{item}\" in --labels is not EVENT=CLASS; write it like T0=rest,T1=left,T2=right.");
            }
            if pairs.iter().any(|(earlier, _)| earlier == event) {
                fail!(Config, "--labels names the event {event} twice; give each event one class.");
            }
            pairs.push((event.into(), class));
        }
        let labels = Self(pairs);
        let count = labels.classes().count();
        if !(2..=MAX_CLASSES).contains(&count) {
            fail!(Config, "A model needs 2 to {MAX_CLASSES} classes and --labels gives {count}; change the list.");
        }
        Ok(labels)
    }

    /// Checks `given` against the events of all files, or else recognises the usual names among them.
    pub fn resolve(given: Option<&Self>, events: &[&[Event]]) -> Result<Self> {
        let found: BTreeSet<&str> = events.iter().copied().flatten().map(|event| event.label.trim()).collect();
        if found.is_empty() {
            fail!(Training, "The recordings hold no events, so nothing says when to learn what; use ones with cues.");
        }
        if let Some(labels) = given {
            let occurs = |name: &str| found.iter().any(|label| label.eq_ignore_ascii_case(name));
            if let Some((event, _)) = labels.0.iter().find(|(event, _)| !occurs(event)) {
                fail!(
                    Training,
                    "The label {event} matches no event (the recordings have {}); name those in --labels.",
                    listed(&found)
                );
            }
            return Ok(labels.clone());
        }
        // A file follows one convention; a stray marker from another must not become a trial.
        let mut pairs = BTreeSet::new();
        for events in events {
            let occurs = |pair: &&(&str, &str)| events.iter().any(|e| e.label.trim().eq_ignore_ascii_case(pair.0));
            let conventions = USUAL.iter().rev().map(|usual| usual.iter().filter(occurs).collect::<Vec<_>>());
            pairs.extend(conventions.max_by_key(Vec::len).unwrap_or_default());
        }
        let labels = Self(pairs.into_iter().map(|&(event, class)| (event.into(), class.into())).collect());
        if labels.classes().count() < 2 {
            fail!(
                Training,
                "The events ({}) do not name two classes that intentd knows; say what they mean, as in --labels A=left,B=right,C=rest.",
                listed(&found)
            );
        }
        let is_used = |label: &&str| {
            labels
                .0
                .iter()
                .map(|(event, _)| event.as_str())
                .chain(INTERLUDES)
                .any(|known| known.eq_ignore_ascii_case(label))
        };
        let ignored: BTreeSet<&str> = found.into_iter().filter(|label| !is_used(label)).collect();
        if !ignored.is_empty() {
            tracing::warn!(
                "The events {} are not learnt; if any is a class, list all the classes with --labels.",
                listed(&ignored)
            );
        }
        Ok(labels)
    }

    /// Keeps only the events whose class passes.
    pub fn retain(&mut self, keep: impl Fn(&str) -> bool) {
        self.0.retain(|(_, class)| keep(class));
    }

    pub fn classes(&self) -> Classes {
        let rank = |class: &str| match Role::of(class) {
            Role::Left | Role::Right => 0,
            Role::Other => 1,
            Role::Rest => 2,
        };
        let ordered: BTreeSet<_> = self.0.iter().map(|(_, class)| (rank(class), class)).collect();
        Classes(ordered.into_iter().map(|(_, class)| class.clone()).collect())
    }

    /// The trials of a recording that is `length_s` long. Each ends at the next cue at the latest.
    pub fn trials(&self, events: &[Event], trial_s: Option<f64>, length_s: f64) -> Vec<Trial> {
        let classes = self.classes();
        let trial = |event: &Event| {
            let label = event.label.trim();
            let exact = self.0.iter().find(|(name, _)| name == label);
            let (_, class) = exact.or_else(|| self.0.iter().find(|(name, _)| name.eq_ignore_ascii_case(label)))?;
            let own = if event.duration >= INSTANT_S { event.duration } else { INSTANT_TRIAL_S };
            let end = (event.onset + trial_s.unwrap_or(own)).min(length_s);
            Some(Trial { onset: event.onset, end, class: classes.find(class)? })
        };
        let mut trials: Vec<Trial> = events.iter().filter(|event| event.onset.is_finite()).filter_map(trial).collect();
        trials.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        for next in 1..trials.len() {
            trials[next - 1].end = trials[next - 1].end.min(trials[next].onset);
        }
        trials.retain(|trial| trial.end > trial.onset.max(0.0));
        trials
    }
}

fn listed(labels: &BTreeSet<&str>) -> String {
    const SHOWN: usize = 12;
    let shown: Vec<String> = labels.iter().take(SHOWN).map(|label| label.escape_debug().collect()).collect();
    let more = if labels.len() > SHOWN { format!(" and {} more", labels.len() - SHOWN) } else { String::new() };
    shown.join(", ") + &more
}

#[cfg(test)]
mod tests {
    use super::*;

    fn events(list: &[(f64, f64, &str)]) -> Vec<Event> {
        list.iter().map(|&(onset, duration, label)| Event { onset, duration, label: label.into() }).collect()
    }

    #[test]
    fn instants_last_four_seconds_or_until_the_next_cue_or_the_end() {
        let events = events(&[
            (0.0, 0.0, "769"),
            (1.0, 0.0, "beep"),
            (9.0, 0.004, "770"),
            (12.0, 5.0, "769"),
            (20.0, 0.0, "770"),
        ]);
        let labels = Labels::resolve(None, &[&events]).unwrap();
        let ends = |trial_s| labels.trials(&events, trial_s, 21.0).iter().map(|trial| trial.end).collect::<Vec<_>>();
        assert_eq!(ends(None), [4.0, 12.0, 17.0, 21.0]);
        assert_eq!(ends(Some(2.0)), [2.0, 11.0, 14.0, 21.0]);
    }

    #[test]
    fn a_stray_marker_of_another_convention_is_no_trial() {
        let events = events(&[(0.0, 4.0, "Rest"), (4.0, 4.0, "LEFT"), (5.0, 0.0, "771"), (8.0, 4.0, "right ")]);
        let labels = Labels::resolve(None, &[&events]).unwrap();
        assert_eq!(labels.classes().0, ["left", "right", "rest"]);
        assert_eq!(labels.trials(&events, None, 99.0).iter().map(|trial| trial.class).collect::<Vec<_>>(), [2, 0, 1]);
    }
}
