use super::mirror::Mirror;
use crate::classify::Kind;
use crate::features::spd::place;
use crate::model::familiarity::{self, Familiarity};
use crate::model::head::Head;
use crate::model::pipeline::{Decoder, Example, HOP, Pipeline, Role, from_stored};
use crate::model::pipelines::find;
use crate::model::recipe::Recipe;
use crate::signal::channels::EPOC;
use crate::testing::{assert_close, numbers};
use ndarray::{Array2, Axis};
use serde_json::Value;

fn forms() -> impl Iterator<Item = Recipe> {
    let both = |name| [false, true].map(|as_published| Recipe { as_published, ..Recipe::new(name) });
    ["csp", "rep-csp", "riemann"].into_iter().flat_map(both)
}

/// Without the pool, which would outweigh a few seconds of a head that is like nobody's.
fn on_epoc(recipe: &Recipe, rate: f64) -> (Box<dyn Pipeline>, Head) {
    let recipe = Recipe { no_pool: recipe.pipeline == "riemann", ..recipe.clone() };
    let pipeline = recipe.build(&EPOC.map(String::from), rate).unwrap();
    let head = Head::new(pipeline.shape(), 0);
    (pipeline, head)
}

/// Class 0 is rest, and each other weakens its own source.
fn trials(pipeline: &dyn Pipeline, head: &mut Head, classes: usize, each: usize) -> Vec<Vec<f64>> {
    let mut front_end = pipeline.front_end(HOP);
    (0..classes * each).map(|trial| head.window(&mut *front_end, (trial % classes).checked_sub(1))).collect()
}

fn examples(observations: &[Vec<f64>], classes: usize) -> Vec<Example<'_>> {
    let example = |trial: usize| {
        let class = trial % classes;
        let role = [Role::Rest, Role::Left, Role::Right].get(class).copied().unwrap_or(Role::Other);
        Example { observation: &observations[trial], class, role, trial, run: 0, sitting: 0, since_cue: 3.0 }
    };
    (0..observations.len()).map(example).collect()
}

fn train(pipeline: &dyn Pipeline, head: &mut Head, classes: usize, each: usize) -> Box<dyn Decoder> {
    let decoder = pipeline.fit(&examples(&trials(pipeline, head, classes, each), classes), classes, 0).unwrap();
    pipeline.restore(decoder.weights(), classes).unwrap()
}

fn accuracy(pipeline: &dyn Pipeline, decoder: &mut dyn Decoder, head: &mut Head, classes: usize) -> f64 {
    let (observations, mut p) = (trials(pipeline, head, classes, 8), vec![0.0; classes]);
    let right = examples(&observations, classes).into_iter().filter(|example| {
        decoder.predict(example.observation, &mut p);
        (0..classes).all(|class| class == example.class || p[class] < p[example.class])
    });
    right.count() as f64 / observations.len() as f64
}

#[track_caller]
fn assert_learns(pipeline: &dyn Pipeline, head: &mut Head, classes: usize) {
    let mut decoder = train(pipeline, head, classes, 16);
    let accuracy = accuracy(pipeline, &mut *decoder, head, classes);
    assert!(accuracy >= 0.8, "{accuracy} of {classes} classes with {}", pipeline.settings());
}

#[test]
fn every_form_learns_two_to_eight_classes_at_both_rates() {
    for recipe in forms() {
        for (classes, rate) in [(2, 256.0), (3, 128.0), (8, 128.0)] {
            let (pipeline, mut head) = on_epoc(&recipe, rate);
            assert_learns(&*pipeline, &mut head, classes);
        }
    }
}

#[test]
fn a_calibration_of_the_persons_own_overrules_the_pool() {
    let pipeline = Recipe::new("riemann").build(&EPOC.map(String::from), 128.0).unwrap();
    let mut head = Head::new(pipeline.shape(), 0);
    let mut decoder = pipeline.fit(&examples(&trials(&*pipeline, &mut head, 3, 200), 3), 3, 0).unwrap();
    assert!(pipeline.leans_on_pool() && accuracy(&*pipeline, &mut *decoder, &mut head, 3) > 0.9);
}

#[test]
fn every_classifier_learns() {
    for (name, _) in Kind::NAMES {
        for pipeline in ["rep-csp", "riemann"] {
            let (pipeline, mut head) =
                on_epoc(&Recipe { classifier: Some(name.into()), ..Recipe::new(pipeline) }, 128.0);
            let mut decoder = train(&*pipeline, &mut head, 3, 40);
            assert!(accuracy(&*pipeline, &mut *decoder, &mut head, 3) >= 0.8, "{}", pipeline.settings());
        }
    }
}

#[test]
fn a_common_average_and_a_flat_channel_do_no_harm() {
    for recipe in forms() {
        let (pipeline, mut head) = on_epoc(&recipe, 128.0);
        head.mixing.slice_axis_inplace(Axis(0), (..10).into());
        head.mixing -= &head.mixing.mean_axis(Axis(1)).unwrap().insert_axis(Axis(1));
        head.mixing.column_mut(3).fill(0.0);
        assert_learns(&*pipeline, &mut head, 3);
    }
}

#[test]
fn sixty_four_channels_learn() {
    let channels: Vec<String> = (0..64).map(|channel| format!("E{channel}")).collect();
    for name in ["csp", "riemann"] {
        let pipeline = Recipe::new(name).build(&channels, 128.0).unwrap();
        let mut head = Head::new(pipeline.shape(), 0);
        head.mixing.slice_axis_inplace(Axis(0), (..16).into());
        assert_learns(&*pipeline, &mut head, 2);
    }
}

#[test]
fn recentring_undoes_a_change_of_contact() {
    for recipe in forms() {
        let (pipeline, mut head) = on_epoc(&recipe, 128.0);
        let mut decoder = train(&*pipeline, &mut head, 3, 16);
        head.mixing.columns_mut().into_iter().step_by(2).for_each(|mut channel| channel *= 2.0);
        head.mixing *= 2.0;
        let before = accuracy(&*pipeline, &mut *decoder, &mut head, 3);
        decoder.recentring().unwrap().recentre(&trials(&*pipeline, &mut head, 1, 40));
        let after = accuracy(&*pipeline, &mut *decoder, &mut head, 3);
        assert!(before < 0.6 && after >= 0.8, "{before} and then {after} with {recipe:?}");
    }
}

#[test]
fn rep_keeps_an_evoked_potential_out_of_what_is_learnt() {
    let [plain, cleaned] = ["csp", "rep-csp"].map(|name| {
        let (pipeline, mut head) = on_epoc(&Recipe { classifier: Some("lda".into()), ..Recipe::new(name) }, 128.0);
        let mut front_end = pipeline.front_end(HOP);
        let mut observations = vec![Vec::new(); 48];
        for (trial, observation) in observations.iter_mut().enumerate() {
            front_end.reset();
            for hop in 0..4 {
                let mut samples = head.hop((trial % 3).checked_sub(1));
                let wave = |at: usize| 100.0 * ((hop * HOP + at / 14) as f64 * (0.5 + 0.05 * (at % 14) as f64)).sin();
                samples.iter_mut().enumerate().for_each(|(at, value)| *value += wave(at));
                front_end.push(&samples);
            }
            front_end.observe(observation);
        }
        accuracy(&*pipeline, &mut *pipeline.fit(&examples(&observations, 3), 3, 0).unwrap(), &mut head, 3)
    });
    assert!(cleaned >= 0.9 && plain < 0.7, "{plain} and {cleaned}");
}

#[test]
fn the_mirror_pairs_electrodes_and_swaps_the_hands() {
    let mirror = Mirror::new(&["C3", "Cz", "C4", "P7"].map(String::from), &[8]);
    let mut weights = Array2::zeros((3, 36));
    // Left's weight between C3 and the twin of Cz, and rest's on P7, which has no partner.
    (weights[(1, place(8, 0, 5))], weights[(0, place(8, 3, 3))]) = (1.0, 1.0);
    let mut expected: Array2<f64> = 0.75 * &weights;
    expected[(2, place(8, 2, 5))] = 0.25;
    assert_eq!(mirror.blend(weights.view(), &[0, 2, 1], 0.25), expected);
}

#[test]
fn nothing_is_allocated_after_the_first_window() {
    let others = ["qda", "svm"].map(|name| Recipe { classifier: Some(name.into()), ..Recipe::new("riemann") });
    for recipe in forms().chain(others) {
        let (pipeline, mut head) = on_epoc(&recipe, 128.0);
        let (mut front_end, mut probe) = (pipeline.front_end(HOP), familiarity::probe(pipeline.shape(), HOP));
        let mut decoder = train(&*pipeline, &mut head, 3, 16);
        let signatures: Vec<_> = (0..20).map(|_| head.window(&mut *probe, None)).collect();
        let mut familiarity = Familiarity::fit(&[signatures.iter().map(Vec::as_slice).collect()], 0.5);
        let (mut observation, mut signature, mut p) = (Vec::new(), Vec::new(), [0.0; 3]);
        let mut decide = |hop: &Vec<f64>| {
            front_end.push(hop);
            probe.push(hop);
            front_end.observe(&mut observation);
            probe.observe(&mut signature);
            decoder.predict(&observation, &mut p);
            assert!(familiarity.objection(&signature, pipeline.shape(), 0.5).is_none());
        };
        let hops: Vec<_> = (0..10).map(|_| head.hop(None)).collect();
        decide(&hops[0]);
        assert_eq!(allocation_counter::measure(|| hops[1..].iter().for_each(decide)).count_total, 0, "{recipe:?}");
    }
}

#[test]
fn stored_decoders_give_the_probabilities_they_gave_when_saved() {
    let stored: Vec<Value> =
        serde_json::from_str(include_str!("../../../../tests/fixtures/covariance-decoders.json")).unwrap();
    assert_eq!(stored.len(), 3);
    for saved in stored {
        let pipeline = (find(saved["pipeline"].as_str().unwrap()).unwrap().restore)(saved["settings"].clone()).unwrap();
        let (mut head, mut p) = (Head::new(pipeline.shape(), 0), [0.0; 3]);
        head.mixing = Array2::from_shape_vec((3, 3), numbers(&saved["mixing"])).unwrap();
        let observation = head.window(&mut *pipeline.front_end(HOP), None);
        pipeline.restore(saved["weights"].clone(), 3).unwrap().predict(&observation, &mut p);
        assert_close(&p, &numbers(&saved["p"]), 1e-6);
        assert!(from_stored::<Familiarity>(saved["familiarity"].clone()).unwrap().fits(pipeline.shape()));
    }
}
