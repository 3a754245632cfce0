//! Groups one person's recordings into sittings, between which the headset came off or the day changed.

use super::corpus::Run;
use crate::features::spd::stein_divergence;

/// Recordings further apart than this are of different sittings.
const SITTING_S: f64 = 3.0 * 3600.0;
/// So are those whose mean signatures diverge by more. Runs of one day are typically 0.02 apart, and
/// two days at least 0.08. Where the dates say that it is one sitting, it takes twice as much.
const DIVERGENCE: f64 = 0.075;

/// A recording, with the mean of its windows' signatures, which may be empty.
pub type Profile<'a> = (&'a Run, Vec<f64>);

/// Each recording's sitting, counted back from the newest, which is 0.
/// Recordings are in the order of their dates or, unless all have one, in the order given.
pub fn number(profiles: &[Profile]) -> Vec<usize> {
    let groups = group(profiles, |a, b| match near_in_time(a.0, b.0) {
        Some(near) => near && divergence(a, b) <= 2.0 * DIVERGENCE,
        None => look_alike(a, b),
    });
    let mut order: Vec<usize> = (0..profiles.len()).collect();
    match profiles.iter().map(|(run, _)| run.started).collect::<Option<Vec<f64>>>() {
        Some(dates) => order.sort_by(|&a, &b| dates[a].total_cmp(&dates[b])),
        None => order.sort_by_key(|&place| profiles[place].0.given),
    }
    let mut newest_first: Vec<usize> = Vec::new();
    for &place in order.iter().rev() {
        if !newest_first.contains(&groups[place]) {
            newest_first.push(groups[place]);
        }
    }
    groups.iter().map(|group| newest_first.iter().take_while(|newer| *newer != group).count()).collect()
}

pub fn look_alike(a: &Profile, b: &Profile) -> bool {
    divergence(a, b) <= DIVERGENCE
}

/// `None` unless both have a date.
pub fn near_in_time(a: &Run, b: &Run) -> Option<bool> {
    Some((a.started? - b.started?).abs() <= SITTING_S + a.origin.seconds.max(b.origin.seconds))
}

/// For each recording, the first of those that a chain of `linked` pairs joins it to.
pub fn group(profiles: &[Profile], linked: impl Fn(&Profile, &Profile) -> bool) -> Vec<usize> {
    let mut groups: Vec<usize> = (0..profiles.len()).collect();
    for (later, earlier) in (0..profiles.len()).flat_map(|later| (0..later).map(move |earlier| (later, earlier))) {
        let (kept, joined) = (groups[earlier].min(groups[later]), groups[earlier].max(groups[later]));
        if kept != joined && linked(&profiles[earlier], &profiles[later]) {
            groups.iter_mut().filter(|group| **group == joined).for_each(|group| *group = kept);
        }
    }
    groups
}

/// The signature of a clip shows its task more than its sitting.
fn divergence((first, a): &Profile, (second, b): &Profile) -> f64 {
    if a.is_empty() || b.is_empty() || first.is_clip() || second.is_clip() {
        0.0
    } else {
        stein_divergence((2 * a.len()).isqrt(), a, b)
    }
}

/// The share of a sitting's windows that are learnt from, when `age` sittings have followed it.
pub fn share(age: usize) -> f64 {
    const LAST: f64 = 0.4;
    const FADING: f64 = 0.8;
    if age == 0 { 1.0 } else { LAST * FADING.powi(age as i32 - 1) }
}
