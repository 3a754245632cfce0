//! The path of `csp` and `riemann` never touches the allocator, whose delays are unbounded.

use super::*;

#[test]
fn an_active_engine_does_not_allocate() {
    LazyLock::force(&SIGNAL);
    simulate("calibration.csv", &["--trials", "10"]);
    for (pipeline, rate) in [("csp", RATE), ("riemann", RATE), ("riemann", 2.0 * RATE)] {
        intentd(&["train", "calibration.csv", "--pipeline", pipeline, "--out", "quiet.model"]);
        let frames =
            if rate == RATE { SIGNAL.clone() } else { simulate("fast.csv", &["--rate", "256", "--trials", "3"]) };
        let mut engine = Engine::new(Model::load(scratch("quiet.model")).ok(), Settings::default()).unwrap();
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
        assert!(active > 100 && allocations == 0, "{pipeline}: {allocations} allocations in {active} decisions");
    }
}
