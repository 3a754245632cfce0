//! What the targets in `fuzz/` call. Each function panics if its input upsets a parser.

use crate::engine::{Engine, Settings};
use crate::model::{Model, seal};
use crate::recording::{self, LabelFrom, ReadOptions};
use crate::signal::{Chunk, StreamInfo};
use serde_json::{Value, json};
use std::path::Path;

#[cfg(fuzzing)]
pub use crate::source::emotiv::fuzz as packets;

/// Reads `bytes` as a recording of any format that is one file.
pub fn recording(bytes: &[u8]) {
    let (path, _file) = crate::os::files::in_memory(bytes).unwrap();
    read(&path, ReadOptions::default());
}

/// Reads `bytes` as BrainVision's header, markers and samples, with a form feed after each of the first two.
pub fn brainvision(folder: &Path, bytes: &[u8]) {
    let mut parts = bytes.splitn(3, |&byte| byte == b'\x0C');
    for name in ["a.vhdr", "a.vmrk", "a.eeg"] {
        std::fs::write(folder.join(name), parts.next().unwrap_or_default()).unwrap();
    }
    read(&folder.join("a.vhdr"), ReadOptions::default());
}

/// Reads `bytes` as the table of cues beside a recording, and its first line as that recording's name.
pub fn cues(folder: &Path, bytes: &[u8]) {
    let signal = folder.join("b_eeg.csv");
    std::fs::write(&signal, "time,C3,C4\n5,1.5,2\n5.01,3,1.5\n5.02,2,4\n").unwrap();
    std::fs::write(folder.join("b_events.tsv"), bytes).unwrap();
    read(&signal, ReadOptions::default());
    read(&signal, ReadOptions { cues: Some(vec![recording::BESIDE.into(), "value".into()]), ..ReadOptions::default() });
    LabelFrom::Name.label(Path::new(String::from_utf8_lossy(bytes).lines().next().unwrap_or_default()));
}

/// A file that opens must keep every promise of a `Recording`.
fn read(path: &Path, options: ReadOptions) {
    let given = ReadOptions { rate: Some(128.0), ..options.clone() };
    let opened = match recording::open_quietly(path, &options) {
        Err(error) if error.to_string().contains("--rate") => recording::open_quietly(path, &given),
        opened => opened,
    };
    let Ok(mut recording) = opened else { return };
    let (width, mut count) = (recording.stream.channels.len(), 0);
    assert!(width > 0 && recording.stream.rate.is_normal() && recording.stream.rate > 0.0);
    assert!(recording.events.iter().all(|event| event.onset.is_finite() && event.duration >= 0.0));
    assert!(recording.events.is_sorted_by_key(|event| event.onset));
    while let Some(chunk) = recording.samples.next_chunk().unwrap() {
        assert!(chunk.samples.len() == width * chunk.times.len() && [0, width].contains(&chunk.contact.len()));
        assert!(chunk.times.iter().all(|time| time.is_finite()) && (count > 0 || chunk.times[0] == 0.0));
        count += chunk.times.len() as u64;
    }
    assert_eq!(count, recording.sample_count);
}

/// What is inside the envelope of a valid model file.
pub struct ModelBody(Value);

impl ModelBody {
    pub fn of(file: &[u8]) -> Self {
        Self(serde_json::from_slice::<Value>(file).unwrap()["model"].take())
    }
}

/// Alters a valid model as `edits` direct, renews its checksum, and runs it if it still loads.
pub fn model(ModelBody(body): &ModelBody, edits: &[u8]) {
    let _ = Model::from_bytes(edits, "");
    let mut body = body.clone();
    for [change, path @ ..] in edits.as_chunks::<8>().0.iter().take(4) {
        alter(&mut body, path, *change);
    }
    let Ok(model) = Model::from_bytes(seal(&body.to_string()).as_bytes(), "") else { return };
    let stream = StreamInfo::new("fuzz", model.channels(), model.rate());
    let length = model.shape().window + stream.rate as usize / 2;
    let Ok(mut engine) = Engine::new(Some(model), Settings { allow_unproven: true, ..Settings::default() }) else {
        return;
    };
    if engine.open(&stream, 0.0).is_ok() {
        let samples = (0..length * stream.channels.len()).map(|n| 4200.0 + 20.0 * (n as f64).powi(2).sin()).collect();
        engine.push_recorded(&Chunk::new(samples, (0..length).map(|n| n as f64 / stream.rate).collect()));
        for decision in engine.decisions() {
            let message: Value = serde_json::from_str(&decision.to_json()).unwrap();
            let mut p = message["p"].as_object().into_iter().flat_map(|p| p.values());
            assert!(p.all(|p| p.as_f64().is_some_and(|p| (0.0..=1.0).contains(&p))), "{message}");
            assert!(message["command"] == "rest" || message["state"] == "active", "{message}");
        }
    }
}

/// Follows `path` into `value`, and changes what it finds there. Text is mostly weights in base64.
fn alter(value: &mut Value, path: &[u8], change: u8) {
    let step = path.first().filter(|&&step| step < 224).map(|&step| usize::from(step));
    match (value, step) {
        (Value::Array(items), Some(step)) if !items.is_empty() => {
            let count = items.len();
            alter(&mut items[step % count], &path[1..], change);
        }
        (Value::Object(fields), Some(step)) if !fields.is_empty() => {
            let count = fields.len();
            fields.values_mut().skip(step % count).take(1).for_each(|field| alter(field, &path[1..], change));
        }
        (Value::Array(items), _) => match change % 4 {
            0 => items.clear(),
            1 => drop(items.pop()),
            2 => items.extend(items.first().cloned()),
            _ => items.reverse(),
        },
        (Value::String(text), _) if text.len() > 24 && text.is_ascii() => match change % 3 {
            0 => text.truncate(text.len() - 16),
            1 => text.replace_range(..16, "////////////////"),
            _ => text.replace_range(..16, "fn5+fn5+fn5+fn5+"),
        },
        (Value::Bool(flag), _) => *flag = !*flag,
        (value, _) => {
            let nearby = value.as_u64().unwrap_or(1);
            let whole =
                [0, 1, nearby.saturating_sub(1), nearby.saturating_add(1), nearby.saturating_mul(2), 1 << 31, u64::MAX];
            let others = [json!(-1), json!(0.5), json!(1e-308), json!(1e308), json!(-1e308), json!(""), Value::Null];
            let choices: Vec<Value> = whole.into_iter().map(Value::from).chain(others).collect();
            *value = choices[usize::from(change) % choices.len()].clone();
        }
    }
}

#[cfg(test)]
mod tests;
