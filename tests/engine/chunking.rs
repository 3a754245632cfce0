//! What runs live is what `decode` measures.

use super::*;
use proptest::prelude::*;
use serde_json::Value;

/// Everything but the message's number, for each decision that has a window.
fn essence(lines: impl Iterator<Item = String>) -> Vec<Value> {
    let messages = lines.map(|line| serde_json::from_str::<Value>(&line).unwrap());
    let essential = |message: Value| ["t", "state", "command", "p", "evidence"].map(|key| message[key].clone()).into();
    messages.filter(|message| !message["p"].is_null()).map(essential).collect()
}

fn decode(file: &str) -> Vec<Value> {
    LazyLock::force(&SIGNAL);
    essence(intentd(&["decode", file, "--model", "builtin:demo"]).lines().map(String::from))
}

static DECODED: LazyLock<Vec<Value>> = LazyLock::new(|| decode("signal.csv"));

static WITH_GESTURES: LazyLock<(Vec<Frame>, Vec<String>)> = LazyLock::new(|| {
    let frames = simulate("gestures.csv", &["--tasks", "left,switch", "--trials", "3"]);
    let decoded = intentd(&["decode", "gestures.csv", "--model", "builtin:demo", "--switch", FACE]);
    (frames, decoded.lines().map(String::from).collect())
});

/// Each active message without its number.
fn timed(lines: impl Iterator<Item = String>) -> Vec<String> {
    lines.filter(|line| line.contains("active")).map(|line| line[line.find("\"t\"").unwrap()..].into()).collect()
}

/// Settings under which a large chunk is not taken for silence.
fn patient() -> Settings {
    let mut settings = Settings::default();
    settings.signal_timeout_ms = 3000;
    settings
}

fn in_chunks(rig: &mut Rig, mut frames: &[Frame], sizes: &[usize]) -> Vec<Decision> {
    let chunks = sizes.iter().cycle().map_while(|&size| frames.split_off(..frames.len().min(size)));
    chunks.take_while(|chunk| !chunk.is_empty()).flat_map(|chunk| rig.push(chunk, 0.0)).collect()
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn live_decisions_equal_decodes_for_any_chunking(sizes in prop::collection::vec(1usize..300, 1..20)) {
        let live = in_chunks(&mut Rig::with(Model::load("builtin:demo").unwrap(), patient()), &SIGNAL, &sizes);
        prop_assert!(DECODED.len() > 100);
        prop_assert_eq!(&essence(live.iter().map(Decision::to_json)), &*DECODED);
    }

    #[test]
    fn so_do_those_with_a_face_switch_beside_the_model(sizes in prop::collection::vec(1usize..300, 1..20)) {
        let (frames, decoded) = &*WITH_GESTURES;
        let mut rig = Rig::pair(Model::load("builtin:demo").ok(), Model::load(FACE).ok(), patient());
        prop_assert!(decoded.iter().any(|line| line.contains("\"switch\":true")) && decoded.iter().any(|line| line.contains("\"command\":\"left\"")));
        let live = in_chunks(&mut rig, frames, &sizes);
        prop_assert_eq!(timed(live.iter().map(Decision::to_json)), timed(decoded.iter().cloned()));
    }

    #[test]
    fn cutting_a_file_short_changes_no_earlier_decision(samples in 256usize..7000) {
        let expected = &DECODED[..(samples - 192) / 64];
        let whole = std::fs::read_to_string(scratch("signal.csv")).unwrap();
        std::fs::write(scratch("cut.csv"), whole.split_inclusive('\n').take(1 + samples).collect::<String>()).unwrap();
        prop_assert_eq!(decode("cut.csv"), expected);
    }
}

#[test]
fn a_shorter_hop_adds_decisions_and_keeps_the_probabilities() {
    let mut settings = Settings::default();
    settings.hop = 16;
    let mut decisions = Rig::with(Model::load("builtin:demo").unwrap(), settings).feed(&SIGNAL);
    decisions.retain(|decision| decision.p.is_some());
    assert!(decisions.len() > 4 * (DECODED.len() - 1) && decisions[0].valid_ms == 375);
    for (decision, expected) in decisions.iter().step_by(4).zip(DECODED.iter()) {
        assert!(
            (decision.p.as_ref().unwrap().get("left").unwrap() - expected[3]["left"].as_f64().unwrap()).abs() < 1e-3
        );
    }
}
