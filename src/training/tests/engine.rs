//! What is measured is what runs.

use super::*;
use crate::engine::{Command, Engine, Settings, State};
use crate::testing::assert_close;
use crate::training::holdout;
use crate::training::holdout::splits::Fold;
use crate::training::thresholds::commands::{Replay, Setting};
use crate::training::trials::dataset::Dataset;

#[test]
fn held_out_probabilities_and_commands_are_the_engines_through_a_gap_and_a_flat_channel() {
    ["csp", "riemann"].into_iter().for_each(assert_held_out_is_the_engine);
}

fn assert_held_out_is_the_engine(pipeline: &str) {
    let folder = tempfile::tempdir().unwrap();
    let learnt = save_made_up(folder.path(), 1, 12, 0.25);
    let (mut whole, events) = made_up(2, 12, 0.25);
    whole.samples[4 * 9000..4 * 9100].iter_mut().step_by(4).for_each(|value| *value = 4200.0);
    let piece =
        |from: usize, to: usize| Chunk::new(whole.samples[4 * from..4 * to].into(), whole.times[from..to].into());
    let pieces = vec![piece(0, 3001), Chunk { gap_before: true, ..piece(3400, whole.times.len()) }];
    let tested = save(folder.path(), "2.xdf", pieces, events);

    let model =
        train(&Request { recipe: Recipe::new(pipeline), ..Request::new(vec![learnt.clone()]) }, &unwatched).unwrap();
    let corpus = corpus(&[learnt, tested]);
    let dataset = quietly(|progress| Dataset::cut(&corpus, &*model.pipeline, progress));
    let fold = Fold::between(&dataset, vec![0], &[1]);
    let block = quietly(|progress| holdout::run(&dataset, &[&fold], 0, progress)).remove(0).remove(0);
    let replay = Replay::new(&block, &model.calibration, Setting::of(&dataset));
    let (onsets, block) = (replay.onsets(&model.policy), replay.as_sent(&model.policy));

    let mut engine = Engine::new(Some(model), Settings::default()).unwrap();
    engine.open(&corpus.runs[1].stream, 0.0).unwrap();
    corpus.runs[1].chunks.iter().for_each(|chunk| engine.push_recorded(chunk));
    let decisions: Vec<_> = engine.decisions().collect();

    let usable =
        block.steps.iter().filter(|step| !step.unfamiliar).filter_map(|step| Some((step.end, step.p.clone()?)));
    let (usable, active): (Vec<_>, Vec<_>) =
        (usable.collect(), decisions.iter().filter(|d| d.state == State::Active).collect());
    assert!(usable.len() == active.len() && usable.len() < block.steps.len());
    for ((end, p), decision) in usable.into_iter().zip(active) {
        assert_close(&[end], &[decision.t], 1e-6);
        assert_close(&p, &decision.p.as_ref().unwrap().iter().map(|(_, p)| p).collect::<Vec<_>>(), 1e-6);
    }
    let new = decisions.windows(2).filter(|pair| ![pair[0].command, Command::Rest].contains(&pair[1].command));
    let sent: Vec<f64> = new.flat_map(|pair| [pair[1].t, f64::from(pair[1].command == Command::Right)]).collect();
    assert!(onsets.len() >= 8);
    assert_close(&onsets.iter().flat_map(|&(at, class)| [at, class as f64]).collect::<Vec<_>>(), &sent, 1e-6);
}
