//! Joins files of a trial or a class each into one run, where their dates show how they followed each other. They are
//! then split, tested and doubted as that one file would be. Files without dates have no order, and stay apart. So do
//! those whose dates overlap, which may be cut from the same moments.

use crate::training::trials::corpus::Run;
use crate::training::trials::labels::Classes;
use crate::training::trials::sittings::near_in_time;
use crate::training::trials::trial::Trial;

/// Most formats give their start in whole seconds.
const ROUNDING_S: f64 = 1.0;

pub fn join(runs: Vec<Run>, classes: &Classes) -> Vec<Run> {
    let is_piece = |run: &Run| {
        run.started.is_some() && (run.is_clip() || run.trials.iter().all(|trial| trial.class == run.trials[0].class))
    };
    let (mut pieces, mut runs): (Vec<Run>, Vec<Run>) = runs.into_iter().partition(is_piece);
    pieces.sort_by(|a, b| a.subject.cmp(&b.subject).then(start(a).total_cmp(&start(b))));
    let overlap = |a: &Run, b: &Run| start(b) <= start(a) + (a.origin.seconds - ROUNDING_S).max(0.0);
    let pairs = pieces.windows(2).filter(|pair| pair[0].subject == pair[1].subject);
    let unordered: Vec<usize> = pairs.filter(|pair| overlap(&pair[0], &pair[1])).map(|pair| pair[0].subject).collect();
    let follows = |a: &Run, b: &Run| {
        let is_alike =
            a.subject == b.subject && a.stream.rate == b.stream.rate && a.stream.channels == b.stream.channels;
        is_alike && near_in_time(a, b) == Some(true) && !unordered.contains(&a.subject)
    };
    let lengths: Vec<usize> = pieces.chunk_by(follows).map(<[Run]>::len).collect();
    let mut pieces = pieces.into_iter();
    runs.extend(lengths.into_iter().filter_map(|length| as_one(pieces.by_ref().take(length).collect(), classes)));
    runs
}

fn start(run: &Run) -> f64 {
    run.started.unwrap_or_default()
}

/// An attempt that was cut into several files is one trial.
fn as_one(pieces: Vec<Run>, classes: &Classes) -> Option<Run> {
    let dated =
        |run: &Run, trial: &Trial| Trial { onset: start(run) + trial.onset, end: start(run) + trial.end, ..*trial };
    let cues: Vec<Trial> = pieces.iter().flat_map(|run| run.trials.iter().map(|trial| dated(run, trial))).collect();
    let mut attempts = classes.join_repeats(cues.clone()).into_iter().peekable();
    let mut run = pieces.into_iter().reduce(append)?;
    for (trial, cue) in std::mem::take(&mut run.trials).into_iter().zip(&cues) {
        match (attempts.next_if(|attempt| attempt.onset == cue.onset), run.trials.last_mut()) {
            (None, Some(attempt)) => attempt.end = trial.end,
            _ => run.trials.push(trial),
        }
    }
    if run.trials.len() < cues.len() {
        tracing::warn!(
            "{}: files that go on with one attempt count once, so its trials are {}.",
            run.origin.name,
            run.trials.len()
        );
        run.origin.trials = run.trials.len();
    }
    Some(run)
}

/// Back to back with a break between them, since nothing is known of the time that passed there.
fn append(mut run: Run, mut next: Run) -> Run {
    let offset = run.origin.seconds;
    next.chunks.iter_mut().take(1).for_each(|chunk| chunk.gap_before = true);
    next.chunks.iter_mut().flat_map(|chunk| &mut chunk.times).for_each(|time| *time += offset);
    next.events.iter_mut().for_each(|event| event.onset += offset);
    for trial in &mut next.trials {
        (trial.onset, trial.end) = (trial.onset.max(0.0) + offset, trial.end + offset);
    }
    run.chunks.append(&mut next.chunks);
    run.events.append(&mut next.events);
    run.trials.append(&mut next.trials);
    if run.clips.is_empty() {
        run.clips.push(run.origin.clone());
    }
    run.clips.push(next.origin.clone());
    run.origin.name = format!("{} and {} more", run.clips[0].name, run.clips.len() - 1);
    (run.origin.seconds, run.origin.trials) = (offset + next.origin.seconds, run.trials.len());
    Run { doubt: run.doubt.or(next.doubt), ..run }
}
