//! The path of `csp`, `riemann` and `face` never touches the allocator, whose delays are unbounded.

use super::*;

#[test]
fn an_active_engine_does_not_allocate() {
    LazyLock::force(&SIGNAL);
    simulate("calibration.csv", &["--trials", "10"]);
    for (pipeline, rate) in [("csp", RATE), ("riemann", RATE), ("riemann", 2.0 * RATE)] {
        intentd(&["train", "calibration.csv", "--pipeline", pipeline, "--out", "quiet.model"]);
        let frames =
            if rate == RATE { SIGNAL.clone() } else { simulate("fast.csv", &["--rate", "256", "--trials", "3"]) };
        let engine = Engine::new(Model::load(scratch("quiet.model")).ok(), Settings::default()).unwrap();
        let (active, allocations) = count(engine, &frames, rate);
        assert!(active > 100 && allocations == 0, "{pipeline}: {allocations} allocations in {active} decisions");
    }
}

#[test]
fn nor_does_one_with_a_face_switch_through_gestures_and_turns() {
    let frames = simulate("with-face.csv", &["--tasks", "left,switch", "--trials", "4"]);
    for Rig { engine, .. } in [Rig::face_alone(), Rig::both()] {
        let (active, allocations) = count(engine, &frames, RATE);
        assert!(active > 500 && allocations == 0, "{allocations} allocations in {active} decisions");
    }
}

/// The active decisions, and the allocations from the first of them on.
fn count(mut engine: Engine, frames: &[Frame], rate: f64) -> (usize, u64) {
    engine.open(&StreamInfo::new("test", &CHANNELS, rate), 0.0).unwrap();
    let (mut active, mut allocations) = (0, 0);
    for (index, frame) in frames.iter().enumerate() {
        let now = index as f64 / rate;
        let (chunk, mut last) = (Chunk::new(frame.to_vec(), vec![now]), None);
        let counted = allocation_counter::measure(|| {
            engine.push(&chunk, now);
            last = engine.decisions().last();
        });
        let is_active = last.as_ref().is_some_and(|decision| decision.state == intentd::State::Active);
        if active > 0 && (is_active || last.is_none()) {
            allocations += counted.count_total;
        }
        active += usize::from(is_active);
    }
    (active, allocations)
}
