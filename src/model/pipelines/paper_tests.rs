//! What every imagery pipeline must do in both forms.

use super::{face, find, names};
use crate::model::pipeline::{Decoder, Example, HOP, Pipeline, Role};
use crate::model::recipe::Recipe;
use crate::signal::channels::EPOC;
use crate::testing::{assert_close, numbers};
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

fn forms() -> impl Iterator<Item = Recipe> {
    let imagery = names().filter(|&name| name != face::NAME);
    imagery.flat_map(|name| [false, true].map(|as_published| Recipe { as_published, ..Recipe::new(name) }))
}

fn epoc() -> Vec<String> {
    EPOC.map(String::from).into()
}

/// An observation every [`HOP`] samples of noise on the headset's offset; `size` gives each channel's µV.
fn observations(pipeline: &dyn Pipeline, hop: usize, count: usize, size: impl Fn(usize) -> f64) -> Vec<Vec<f64>> {
    let (channels, window) = (pipeline.shape().channels.len(), pipeline.shape().window);
    let (mut rng, mut front_end) = (rand_chacha::ChaCha8Rng::seed_from_u64(0), pipeline.front_end(hop));
    front_end.push(&vec![1e3 * hop as f64; hop * channels]);
    front_end.reset();
    let mut observations = Vec::new();
    for end in (hop..window + count * HOP).step_by(hop) {
        let sample = |at| 4200.0 + size(at % channels) * rng.random_range(-1.0..1.0);
        front_end.push(&(0..hop * channels).map(sample).collect::<Vec<_>>());
        if end >= window && end % HOP == 0 {
            observations.push(Vec::new());
            front_end.observe(observations.last_mut().unwrap());
        }
    }
    observations
}

fn fit(pipeline: &dyn Pipeline, observations: &[Vec<f64>], classes: usize) -> Box<dyn Decoder> {
    let example = |trial: usize| Example {
        observation: &observations[trial],
        class: trial % classes,
        role: Role::Other,
        trial,
        run: 0,
        sitting: 0,
        since_cue: 2.0,
    };
    pipeline.fit(&(0..observations.len()).map(example).collect::<Vec<_>>(), classes, 1).unwrap()
}

fn probabilities(decoder: &mut dyn Decoder, observation: &[f64], classes: usize) -> Vec<f64> {
    let mut p = vec![f64::NAN; classes];
    decoder.predict(observation, &mut p);
    assert_close(&[p.iter().sum()], &[1.0], 1e-9);
    p
}

/// Copies of `value` in each of which one array is shorter, or one whole number is another.
fn damaged(value: &Value) -> Vec<Value> {
    let with = |key: &dyn Fn(&mut Value) -> &mut Value, part: Value| {
        let mut copy = value.clone();
        *key(&mut copy) = part;
        copy
    };
    match value {
        Value::Number(number) if number.is_u64() => vec![json!(0), json!(100_000)],
        Value::Object(fields) => (fields.iter())
            .flat_map(|(key, field)| damaged(field).into_iter().map(move |part| with(&|copy| &mut copy[key], part)))
            .collect(),
        Value::Array(items) if !items.is_empty() => (damaged(&items[0]).into_iter())
            .map(|part| with(&|copy| &mut copy[0], part))
            .chain([json!([]), json!(items[1..])])
            .collect(),
        _ => Vec::new(),
    }
}

#[test]
fn observations_depend_neither_on_the_hop_nor_on_what_came_before_a_reset() {
    for (recipe, rate) in forms().flat_map(|recipe| [(recipe.clone(), 128.0), (recipe, 256.0)]) {
        let pipeline = recipe.build(&epoc(), rate).unwrap();
        let [long, short] = [HOP, 4].map(|hop| observations(&*pipeline, hop, 2, |_| 30.0).concat());
        assert_close(&short, &long, 1e-9);
    }
}

#[test]
fn eight_classes_with_flat_channels_train_reproducibly_and_survive_storage() {
    for recipe in forms() {
        let pipeline = recipe.build(&epoc(), 256.0).unwrap();
        let windows = observations(&*pipeline, HOP, 24, |channel| if channel % 3 == 0 { 0.0 } else { 30.0 });
        let mut decoder = fit(&*pipeline, &windows, 8);
        assert!(decoder.weights() == fit(&*pipeline, &windows, 8).weights(), "{recipe:?}");
        let reopened = (find(&recipe.pipeline).unwrap().restore)(pipeline.settings()).unwrap();
        let mut restored = reopened.restore(decoder.weights(), 8).unwrap();
        for window in [&windows[0], &observations(&*reopened, HOP, 1, |_| 0.0)[0]] {
            assert_eq!(probabilities(&mut *restored, window, 8), probabilities(&mut *decoder, window, 8));
        }
        assert!(reopened.restore(decoder.weights(), 3).is_err(), "{recipe:?}");
    }
}

#[test]
fn a_wholly_flat_signal_trains_to_finite_probabilities() {
    for recipe in forms() {
        let pipeline = recipe.build(&epoc(), 128.0).unwrap();
        let windows = observations(&*pipeline, HOP, 6, |_| 0.0);
        let mut decoder = pipeline.restore(fit(&*pipeline, &windows, 2).weights(), 2).unwrap();
        assert_close(&probabilities(&mut *decoder, &windows[0], 2), &[0.5; 2], 0.5);
    }
}

#[test]
fn damaged_settings_and_weights_are_refused_or_harmless() {
    for recipe in forms() {
        let pipeline = recipe.build(&epoc(), 128.0).unwrap();
        let weights = fit(&*pipeline, &observations(&*pipeline, HOP, 30, |_| 30.0), 2).weights();
        let stored = json!({"settings": pipeline.settings(), "weights": weights});
        let open = |stored: &Value| -> crate::Result<_> {
            let pipeline = (find(&recipe.pipeline)?.restore)(stored["settings"].clone())?;
            pipeline.shape().validate()?;
            let mut decoder = pipeline.restore(stored["weights"].clone(), 2)?;
            Ok(probabilities(&mut *decoder, &observations(&*pipeline, HOP, 1, |_| 30.0)[0], 2))
        };
        assert!(open(&stored).is_ok());
        assert!(damaged(&stored).iter().filter(|stored| open(stored).is_err()).count() >= 10, "{recipe:?}");
    }
}

#[test]
fn stored_decoders_give_the_probabilities_they_gave_when_saved() {
    let read =
        |name| std::fs::read(format!("{}/tests/fixtures/{name}-decoders.json", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let stored = ["paper", "xdawn"].map(|name| serde_json::from_slice::<Vec<Value>>(&read(name)).unwrap()).concat();
    // Every form but the published qr-efa, which stores nothing that the others do not.
    assert_eq!(stored.len(), 9);
    for saved in stored {
        let pipeline = (find(saved["pipeline"].as_str().unwrap()).unwrap().restore)(saved["settings"].clone()).unwrap();
        let mut decoder = pipeline.restore(saved["weights"].clone(), 2).unwrap();
        let windows = observations(&*pipeline, HOP, 4, |_| 30.0);
        let p: Vec<f64> = windows.iter().map(|window| probabilities(&mut *decoder, window, 2)[0]).collect();
        assert_close(&p, &numbers(&saved["p"]), 1e-6);
    }
}

#[test]
fn published_xdawn_reads_a_wave_that_is_locked_to_the_window() {
    let pipeline = Recipe { as_published: true, ..Recipe::new("xdawn") }.build(&epoc(), 128.0).unwrap();
    let mut windows = observations(&*pipeline, HOP, 80, |_| 30.0);
    for (trial, window) in windows.iter_mut().enumerate() {
        // The classes differ in sign alone, which no measure of power could tell.
        let size = [15.0, -15.0][trial % 2];
        window.iter_mut().step_by(EPOC.len()).zip(0..).for_each(|(value, at)| *value += size * f64::from(at).sin());
    }
    let mut decoder = fit(&*pipeline, &windows[..60], 2);
    assert!((64..80).all(|trial| probabilities(&mut *decoder, &windows[trial], 2)[trial % 2] > 0.5));
}

#[test]
fn impossible_options_and_missing_channels_are_named() {
    let names = |list: &str| list.split(',').map(String::from).collect::<Vec<_>>();
    let iqsa = || Recipe::new("iqsa");
    let bank = || Recipe::new("feature-bank");
    let cases = [
        (iqsa(), "needs the Epoc's electrodes"),
        (Recipe { as_published: true, ..iqsa() }, "needs F3"),
        (Recipe { quaternion: Some(names("c3,c4,cz")), ..iqsa() }, "not four different"),
        (Recipe { quaternion: Some(names("c3,c4,cz,C3")), ..iqsa() }, "not four different"),
        (Recipe { as_published: true, ..bank() }, "needs AF3, F7, F8, AF4"),
        (Recipe { window: Some(64), ..bank() }, "use 128 or more"),
        (Recipe { classifier: Some("lda".into()), ..Recipe::new("qr-efa") }, "no use for --classifier"),
        (
            Recipe { as_published: true, classifier: Some("qda".into()), ..Recipe::new("xdawn") },
            "no use for --classifier",
        ),
    ];
    let chosen = || Recipe { quaternion: Some(names("c3,c4,cz,pz")), ..iqsa() };
    let with_quaternion = [
        (Recipe { dt: Some(0), ..chosen() }, "use 1 to 128"),
        (Recipe { trees: Some(0), ..chosen() }, "use 1 to 1000"),
        (Recipe { trees: Some(5), classifier: Some("lda".into()), ..chosen() }, "--trees has no use"),
    ];
    for (recipe, words) in cases.into_iter().chain(with_quaternion) {
        let error = recipe.build(&names("C3,Cz,C4,Pz"), 128.0).err().unwrap().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn every_option_changes_what_is_learnt() {
    type Change = fn(&mut Recipe);
    let changes: [(&[&str], Change); 6] = [
        (&["iqsa"], |recipe| recipe.quaternion = Some(["FC5", "FC6", "P7", "P8"].map(String::from).into())),
        (&["iqsa"], |recipe| recipe.dt = Some(9)),
        (&["iqsa"], |recipe| recipe.trees = Some(1)),
        (&["iqsa", "efa", "xdawn"], |recipe| recipe.window = Some(192)),
        (&["iqsa", "efa", "feature-bank"], |recipe| recipe.classifier = Some("logistic".into())),
        (&["efa"], |recipe| recipe.no_whitening = true),
    ];
    let learn = |recipe: &Recipe| {
        let pipeline = recipe.build(&epoc(), 128.0).unwrap();
        let decoder = fit(&*pipeline, &observations(&*pipeline, HOP, 30, |_| 30.0), 2);
        (pipeline.shape().channels.clone(), decoder.weights())
    };
    for (names, change) in changes {
        for plain in forms().filter(|recipe| names.contains(&recipe.pipeline.as_str())) {
            let mut changed = plain.clone();
            change(&mut changed);
            assert!(learn(&changed) != learn(&plain), "{changed:?}");
        }
    }
}
