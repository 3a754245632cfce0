//! From a recording's events to trials of known class.

use super::naming::{self, listed, meant_by};
use super::repeats;
use super::trial::Trial;
use crate::error::{Result, either, fail};
use crate::model::MAX_CLASSES;
use crate::model::control::SWITCH;
use crate::model::pipeline::Role;
use crate::recording::Event;
use std::collections::{BTreeMap, BTreeSet};

/// An event shorter than this marks an instant; some formats store one as a single sample.
const INSTANT_S: f64 = 0.1;
/// A label whose events are all shorter than this is a trigger's pulse, in which no window could fit.
const PULSE_S: f64 = 1.0;
/// How long the trial of an instant marker lasts, unless the next cue comes sooner.
const INSTANT_TRIAL_S: f64 = 4.0;
/// In the Graz paradigm the event is the arrow, which is gone within this time while the imagery goes on.
const ARROW_S: f64 = 2.0;
const GRAZ: &[(&str, &str)] = &[("769", "left"), ("770", "right"), ("771", "feet"), ("772", "tongue")];
/// Our own calibration's cues, PhysioNet's, the GDF codes that OpenViBE uses too, and MOABB's names for them.
const USUAL: [&[(&str, &str)]; 4] = [
    &[("left", "left"), ("right", "right"), ("rest", "rest"), (SWITCH, SWITCH)],
    &[("T1", "left"), ("T2", "right"), ("T0", "rest")],
    GRAZ,
    &[("left_hand", "left"), ("right_hand", "right"), ("feet", "feet"), ("tongue", "tongue"), ("rest", "rest")],
];

/// Cues that are no trials: our own; GDF's for the eyes, the cross, the beep, feedback and a new run; and OpenViBE's for
/// the start and the end of things.
const INTERLUDES: &str = "ready prepare break eyes_closed 276 277 768 781 785 786 800 1010 1072 32766 \
    32769 32770 32771 32772 32773 32774 32775 32776 33281 33282";
/// How our own notes on what was going on begin.
const NOTES: [&str; 3] = ["activity_", "course_", "pilot_"];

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

    /// `cues` in order, with those of one attempt as one. A gesture really is made again and again.
    pub fn join_repeats(&self, cues: Vec<Trial>) -> Vec<Trial> {
        repeats::join(cues, self.find(SWITCH), self.rest())
    }

    fn with_role(&self, role: Role) -> Option<usize> {
        self.0.iter().position(|class| Role::of(class) == role)
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.0.iter().position(|class| class == name)
    }
}

/// The class of each label that starts a trial.
#[derive(Debug, Clone, PartialEq)]
pub struct Labels(BTreeMap<String, String>);

impl Labels {
    /// Finds what is `given` in `--labels` among the events of all files, or else recognises the usual names.
    /// `elsewhere` is a clause on where else the classes may be written.
    pub fn resolve(given: Option<&[String]>, events: &[&[Event]], elsewhere: Option<&str>) -> Result<Self> {
        let found = labels_of(events.iter().copied().flatten());
        let otherwise = elsewhere.unwrap_or_default();
        if found.is_empty() {
            let advice = if otherwise.is_empty() { "use ones with cues" } else { "" };
            fail!(Training, "The recordings hold no events, so nothing says when to learn what", advice: "{advice}", flags: "{otherwise}");
        }
        given.map_or_else(|| Self::usual(events, &found, otherwise), |pieces| Self::named(pieces, &found, otherwise))
    }

    fn named(pieces: &[String], found: &BTreeSet<&str>, otherwise: &str) -> Result<Self> {
        let (pairs, mut classes) = (naming::pairs(pieces, found)?, BTreeMap::new());
        for (name, class) in &pairs {
            let labels = meant_by(name, found);
            if labels.is_empty() {
                let (found, flags) = (listed(found), either(["name those in --labels", otherwise]));
                fail!(Training, "The label {name} matches no event (the recordings have {found})", flags: "{flags}");
            }
            for label in labels {
                if label == name || !classes.contains_key(label) {
                    classes.insert(label.into(), class.clone());
                }
            }
        }
        let labels = Self(classes);
        let count = labels.classes().count();
        if !(2..=MAX_CLASSES).contains(&count) {
            fail!(Config, "A model needs 2 to {MAX_CLASSES} classes and --labels gives {count}; change the list.");
        }
        Ok(labels)
    }

    fn usual(events: &[&[Event]], found: &BTreeSet<&str>, otherwise: &str) -> Result<Self> {
        // A file follows one convention; a stray marker from another must not become a trial.
        let mut labels = Self(BTreeMap::new());
        for own in events.iter().map(|events| labels_of(*events)) {
            let occurring = |usual: &&[(&str, &str)]| -> Vec<(String, String)> {
                let with_class = |&(name, class): &(&str, &str)| {
                    meant_by(name, &own).into_iter().map(|label| (label.into(), class.into())).collect::<Vec<_>>()
                };
                usual.iter().flat_map(with_class).collect()
            };
            labels.0.extend(USUAL.iter().rev().map(occurring).max_by_key(Vec::len).unwrap_or_default());
        }
        if labels.classes().count() < 2 && found.contains("783") {
            fail!(
                Training,
                "The cues have the code 783, by which a BCI Competition's evaluation files hide their classes; use the files whose names end in T."
            );
        }
        if labels.classes().count() < 2 {
            let (advice, by_labels) = match found.len() {
                1 => ("add recordings of another class", ""),
                _ => ("", "say what they mean, as in --labels A=left,B=right,C=rest"),
            };
            let (found, flags) = (listed(found), either([by_labels, otherwise]));
            fail!(Training, "The events ({found}) do not name two classes that intentd knows", advice: "{advice}", flags: "{flags}");
        }
        let ignored: BTreeSet<&str> =
            found.iter().copied().filter(|&label| !labels.0.contains_key(label) && !is_interlude(label)).collect();
        if !ignored.is_empty() {
            let ignored = listed(&ignored);
            tracing::warn!(
                "The events {ignored} are not learnt; if any is a class, list all the classes with --labels."
            );
        }
        Ok(labels)
    }

    /// Keeps only the events whose class passes.
    pub fn retain(&mut self, keep: impl Fn(&str) -> bool) {
        self.0.retain(|_, class| keep(class));
    }

    pub fn rename(&mut self, new_name: impl Fn(&str) -> Option<&str>) {
        for class in self.0.values_mut() {
            *class = new_name(class).unwrap_or(class).into();
        }
    }

    pub fn classes(&self) -> Classes {
        let rank = |class: &str| match Role::of(class) {
            Role::Left | Role::Right => 0,
            Role::Other => 1,
            Role::Rest => 2,
        };
        let ordered: BTreeSet<_> = self.0.values().map(|class| (rank(class), class)).collect();
        Classes(ordered.into_iter().map(|(_, class)| class.clone()).collect())
    }

    pub fn starts_trial(&self, event: &Event) -> bool {
        self.0.contains_key(event.label.trim())
    }

    /// The trials of a recording that is `length_s` long, and how many of its cues only repeat another. Each trial
    /// ends at the next cue at the latest.
    pub fn trials(&self, events: &[Event], trial_s: Option<f64>, length_s: f64) -> (Vec<Trial>, usize) {
        let classes = self.classes();
        let is_pulse = |label: &str| {
            let own = || events.iter().filter(|event| event.label.trim() == label);
            // One alone may have been cut short, and a gesture really is that brief.
            self.0[label] != SWITCH && own().count() > 1 && own().all(|event| event.duration < PULSE_S)
        };
        let pulses: BTreeSet<&str> = self.0.keys().map(String::as_str).filter(|label| is_pulse(label)).collect();
        let trial = |event: &Event| {
            let label = event.label.trim();
            let class = self.0.get(label)?;
            let shortest = if GRAZ.iter().any(|(code, _)| *code == label) { ARROW_S } else { INSTANT_S };
            let own = if event.duration >= shortest && !pulses.contains(label) { event.duration } else { 0.0 };
            Some(Trial { onset: event.onset, end: event.onset + own, class: classes.find(class)? })
        };
        let mut cues: Vec<Trial> = events.iter().filter(|event| event.onset.is_finite()).filter_map(trial).collect();
        cues.sort_by(|a, b| a.onset.total_cmp(&b.onset));
        let count = cues.len();
        let mut trials = classes.join_repeats(cues);
        let repeats = count - trials.len();
        for trial in &mut trials {
            // A marker that was only sent twice is still an instant.
            let is_instant = trial.end == trial.onset || repeats > 0 && trial.end - trial.onset < PULSE_S;
            let end =
                trial_s.or(is_instant.then_some(INSTANT_TRIAL_S)).map_or(trial.end, |length| trial.onset + length);
            trial.end = end.min(length_s);
        }
        for next in 1..trials.len() {
            trials[next - 1].end = trials[next - 1].end.min(trials[next].onset);
        }
        trials.retain(|trial| trial.end > trial.onset.max(0.0));
        (trials, repeats)
    }
}

fn is_interlude(label: &str) -> bool {
    INTERLUDES.split(' ').any(|known| known.eq_ignore_ascii_case(label))
        || NOTES.iter().any(|note| label.starts_with(note))
}

fn labels_of<'a>(events: impl IntoIterator<Item = &'a Event>) -> BTreeSet<&'a str> {
    events.into_iter().map(|event| event.label.trim()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn events(list: &[(f64, f64, &str)]) -> Vec<Event> {
        list.iter().map(|&(onset, duration, label)| Event { onset, duration, label: label.into() }).collect()
    }

    #[test]
    fn instants_and_graz_arrows_last_four_seconds_or_until_the_next_cue_or_the_end() {
        let events = events(&[
            (0.0, 0.0, "769"),
            (1.0, 0.0, "beep"),
            (9.0, 1.25, "770"),
            (12.0, 5.0, "769"),
            (20.0, 0.0, "770"),
        ]);
        let labels = Labels::resolve(None, &[&events], None).unwrap();
        let ends = |trial_s| labels.trials(&events, trial_s, 21.0).0.iter().map(|trial| trial.end).collect::<Vec<_>>();
        assert_eq!(ends(None), [4.0, 12.0, 17.0, 21.0]);
        assert_eq!(ends(Some(2.0)), [2.0, 11.0, 14.0, 21.0]);
    }

    #[test]
    fn pulses_are_instants_but_a_gesture_and_a_cut_cue_keep_their_length() {
        let cues = [("left", 0.25), ("left", 0.25), ("right", 3.0), ("right", 0.5), (SWITCH, 0.5), (SWITCH, 0.5)];
        let events = events(&cues.iter().zip(0..).map(|(cue, n)| (f64::from(5 * n), cue.1, cue.0)).collect::<Vec<_>>());
        let trials = Labels::resolve(None, &[&events], None).unwrap().trials(&events, None, 99.0).0;
        assert_eq!(trials.iter().map(|trial| trial.end - trial.onset).collect::<Vec<_>>(), [4., 4., 3., 0.5, 0.5, 0.5]);
    }

    #[test]
    fn a_stray_marker_of_another_convention_is_no_trial() {
        let events = events(&[(0.0, 4.0, "Rest"), (4.0, 4.0, "LEFT"), (5.0, 0.0, "771"), (8.0, 4.0, "right ")]);
        let labels = Labels::resolve(None, &[&events], None).unwrap();
        assert_eq!(labels.classes().0, ["left", "right", "rest"]);
        assert_eq!(labels.trials(&events, None, 99.0).0.iter().map(|trial| trial.class).collect::<Vec<_>>(), [2, 0, 1]);
    }
}
