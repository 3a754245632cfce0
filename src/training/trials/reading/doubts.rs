//! Faults of a file's rate, unit or clock. They spoil a training as bad electrodes do, and need another remedy.

use crate::error::{Problem, problem};
use crate::recording::{Event, describe_strays};
use crate::signal::continuity::Timeline;
use crate::signal::pace::SURVEYED;
use crate::signal::units::Swing;
use crate::signal::{Chunk, StreamInfo};

/// Breaks that come sooner than this on average leave most trials without a window.
const FRAGMENT_S: f64 = 8.0;

/// Such a fault in a recording that is `seconds` long.
pub fn find(stream: &StreamInfo, chunks: &[Chunk], events: &[Event], seconds: f64) -> Option<Problem> {
    let mut swing = Swing::new(stream.rate);
    chunks.iter().flat_map(Chunk::frames).take(SURVEYED).for_each(|(_, frame)| swing.see(frame));
    let strays = || describe_strays("its events", events.iter().map(|event| event.onset), seconds);
    swing.doubt(Swing::USUAL_UV).or_else(|| fragments(stream.rate, chunks, events)).or_else(strays)
}

/// A break at a cue only parts the epochs of a file that was cut into trials.
fn fragments(rate: f64, chunks: &[Chunk], events: &[Event]) -> Option<Problem> {
    let (mut timeline, count) = (Timeline::at(rate), chunks.iter().map(|chunk| chunk.times.len()).sum::<usize>());
    let mut breaks: Vec<f64> = chunks.iter().flat_map(|chunk| timeline.breaks_in(chunk)).collect();
    breaks.retain(|&time| {
        let next = events.partition_point(|event| event.onset < time - 1.0 / rate);
        events.get(next).is_none_or(|event| event.onset > time + 1.0 / rate)
    });
    let breaks = breaks.len();
    (breaks >= 5 && count as f64 / rate < FRAGMENT_S * breaks as f64).then(|| {
        problem!(
            "Its timestamps break it {breaks} times at {rate} Hz, so its rate or its clock is wrong, or the link lost samples",
            flags: "if the rate is another, give it with --rate"
        )
    })
}
