//! A model from each released format opens and decides as it did then.

use super::*;

/// Later releases add fields, and keep every stored one.
fn assert_holds(whole: &serde_json::Value, part: &serde_json::Value) {
    match part {
        serde_json::Value::Object(fields) => fields.iter().for_each(|(key, part)| assert_holds(&whole[key], part)),
        serde_json::Value::Array(items) if whole.as_array().map(Vec::len) == Some(items.len()) => {
            items.iter().enumerate().for_each(|(index, part)| assert_holds(&whole[index], part));
        }
        _ => assert_eq!(whole, part),
    }
}

/// The last decision of a four-channel fixture on `samples` of tones, once its card has been found whole.
fn on_tones(fixture: &str, samples: u32) -> Decision {
    let path = &format!("{}/tests/fixtures/{fixture}.model", env!("CARGO_MANIFEST_DIR"));
    let (model, inspected) = (Model::load(path).unwrap(), intentd(&["inspect", path, "--json"]));
    let [stored, inspected] =
        [std::fs::read_to_string(path).unwrap(), inspected].map(|text| text.parse::<serde_json::Value>().unwrap());
    let mut card = stored["model"]["card"].clone();
    // A grade that was not earned is corrected, with the sentences that give it.
    if inspected["card"]["summary"].as_str().unwrap().contains("grade has fallen") {
        card.as_object_mut().unwrap().retain(|key, _| !["grade", "summary", "verdict"].contains(&key.as_str()));
    }
    assert_holds(&inspected["card"], &card);
    assert!(inspected["card"]["grade"].is_string());

    let stream = StreamInfo::new("tones", model.channels(), RATE);
    let mut engine = Engine::new(Some(model), Settings::default()).unwrap();
    engine.open(&stream, 0.0).unwrap();
    for n in (0..samples).map(f64::from) {
        let tones = |channel: f64| 4200.0 + 8.0 * (n * (0.5 + 0.13 * channel)).sin() + 5.0 * (n * 1.1 + channel).sin();
        engine.push(&Chunk::new([0.0, 1.0, 2.0, 3.0].map(tones).into(), vec![n / RATE]), n / RATE);
    }
    engine.decisions().last().unwrap()
}

#[track_caller]
fn assert_gives(decision: &Decision, class: &str, p: f64) {
    assert!((decision.p.as_ref().unwrap().get(class).unwrap() / p - 1.0).abs() < 1e-6, "{decision:?}");
}

#[test]
fn a_model_of_version_1_decides_as_it_did() {
    let decision = on_tones("model-v1", 256);
    assert_gives(&decision, "right", 4.0366138082200024e-22);
    assert!(decision.reason.unwrap().contains("unlike the model's training data"));
}

#[test]
fn models_of_version_2_decide_as_they_did() {
    let steering = on_tones("model-v2", 1024);
    assert_gives(&steering, "left", 0.231_293_606_9);
    assert_gives(&steering, "rest", 1.537_791_361_7e-16);
    assert_gives(&on_tones("model-v2-face", 1024), "switch", 0.007_228_966_87);
}

#[test]
fn a_model_of_version_3_decides_as_it_did() {
    assert_gives(&on_tones("model-v3", 1024), "rest", 3.272_414_134_3e-10);
}
