//! What to try after a refusal. An option is named only where it would help, and with its value.

use super::corpus::{Corpus, Run};
use super::trial::{MIN_TRIALS, REACTION_S};
use crate::error::either;
use crate::model::MAX_CLASSES;
use crate::model::pipeline::{HOP, Shape};
use crate::recording::text::printable;
use crate::recording::{BESIDE, LabelFrom, Recording, is_cue_file};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// A clause on where else the classes of these files may be written.
pub fn other_labels(paths: &[PathBuf], files: &[Recording]) -> Option<String> {
    let parts_classes = |from: &LabelFrom| {
        let mut counts = BTreeMap::<String, usize>::new();
        paths.iter().for_each(|path| *counts.entry(from.label(path)).or_default() += 1);
        let are_known = paths.iter().all(|path| from.class(path).is_some());
        (2..=MAX_CLASSES).contains(&counts.len()) && (are_known || counts.values().all(|&count| count >= MIN_TRIALS))
    };
    let by_name = LabelFrom::ALL.into_iter().filter(parts_classes).max_by_key(|from| from.class(&paths[0]).is_some());
    let by_name = by_name.map(|from| format!("if each file is one trial, add {}", from.option()));
    Some(either(by_name.into_iter().chain(unused_cues(files)))).filter(|ways| !ways.is_empty())
}

/// A clause on what all of `files` have that looks like cues.
pub fn unused_cues(files: &[Recording]) -> Option<String> {
    let has_table = |file: &Recording| file.offered_cues.iter().any(|word| is_cue_file(Path::new(word)));
    let in_all =
        files.first()?.offered_cues.iter().find(|word| files.iter().all(|file| file.offered_cues.contains(word)));
    let word = in_all.map(String::as_str).or(files.iter().all(has_table).then_some(BESIDE))?;
    Some(format!("read what looks like cues with --cues \"{}\"", printable(word)))
}

/// The advice and the flags by which a window of `shape`, which moves by `hop_s`, could fit in the trials of `runs`.
pub fn fitting_window(corpus: &Corpus, runs: &[usize], shape: &Shape, hop_s: f64) -> (String, String) {
    // How long enough trials of every class are, as they stand or up to the next cue.
    let enough = |length: &dyn Fn(&Run, usize) -> f64| {
        let of_class = |class: usize| {
            let runs = runs.iter().map(|&run| &corpus.runs[run]);
            let trials = runs.flat_map(|run| (0..run.trials.len()).map(move |trial| (run, trial)));
            let own = trials.filter(|&(run, trial)| run.trials[trial].class == class);
            let mut lengths: Vec<f64> = own.map(|(run, trial)| length(run, trial)).collect();
            lengths.sort_by(|a, b| b.total_cmp(a));
            lengths.get(MIN_TRIALS - 1).copied().unwrap_or(f64::INFINITY)
        };
        (0..corpus.classes.count()).map(of_class).fold(f64::INFINITY, f64::min) - REACTION_S - hop_s + 1e-3
    };
    let longest = enough(&|run, trial| run.trials[trial].end - run.trials[trial].onset);
    let room = enough(&|run, trial| {
        run.trials.get(trial + 1).map_or(run.origin.seconds, |next| next.onset) - run.trials[trial].onset
    });
    let window = (longest * shape.rate) as usize / HOP * HOP;
    let shorter = (window > 0).then(|| format!("shorten it with --window {window}"));
    let needed = REACTION_S + shape.window_s() + hop_s;
    let longer =
        (room >= shape.window_s()).then(|| format!("if the task went on after its cue, set --trial-seconds {needed}"));
    let flags = either(shorter.into_iter().chain(longer));
    (if flags.is_empty() { format!("record trials of at least {needed} s") } else { String::new() }, flags)
}

/// A clause on leaving out the electrodes that were bad in `runs`, if enough would remain.
pub fn without_bad(corpus: &Corpus, runs: &[usize]) -> Option<String> {
    let is_bad = |name: &&String| corpus.bad_in_one.iter().any(|(bad, run)| bad == *name && runs.contains(run));
    let bad: Vec<String> = corpus.channels.iter().filter(is_bad).map(|name| printable(name)).collect();
    let is_possible = !bad.is_empty() && bad.len() + 2 <= corpus.channels.len();
    is_possible.then(|| format!("leave the bad ones out with --without \"{}\"", bad.join(",")))
}
