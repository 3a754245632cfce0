//! Streams that we publish. An outlet stays on the thread that made it.

use super::discovery::relay;
use super::library::{self, ChannelFormat, ExPushable};
use super::network;
use crate::error::{Error, Result};
use crate::signal::{Chunk, StreamInfo, columns};

pub struct Outlet(library::StreamOutlet);

impl Outlet {
    /// String markers. A consumer that lags gets at most the last hundred.
    pub fn markers(name: &str, id: &str) -> Result<Self> {
        let info = library::StreamInfo::new(name, "Markers", 1, library::IRREGULAR_RATE, ChannelFormat::String, id);
        Self::publish(name, info, 1)
    }

    /// Numbers at no fixed rate, in labelled channels.
    pub fn numbers(name: &str, kind: &str, id: &str, labels: &[&str]) -> Result<Self> {
        let (width, rate) = (labels.len() as u32, library::IRREGULAR_RATE);
        let info = library::StreamInfo::new(name, kind, width, rate, ChannelFormat::Double64, id);
        Self::publish(name, info.map(|info| describe(info, labels.iter().map(|label| [*label, "", "Misc"]))), 1)
    }

    /// EEG, with the metadata that the XDF conventions ask for.
    pub fn eeg(name: &str, id: &str, stream: &StreamInfo) -> Result<Self> {
        let width = stream.channels.len() as u32;
        let info = library::StreamInfo::new(name, "EEG", width, stream.rate, ChannelFormat::Double64, id);
        let eeg = columns::eeg_channels(&stream.labels());
        let channels = stream.channels.iter().enumerate().map(|(column, channel)| {
            let kind = if eeg.iter().any(|(at, _)| *at == column) { "EEG" } else { "Misc" };
            let unit = if channel.unit.is_empty() && kind == "EEG" { "microvolts" } else { &channel.unit };
            [channel.label.as_str(), unit, kind]
        });
        let described = info.map(|info| {
            let mut info = describe(info, channels);
            info.desc().append_child("acquisition").append_child_value("model", &stream.name.replace('\0', ""));
            info
        });
        Self::publish(name, described, 60)
    }

    fn publish(name: &str, info: Result<library::StreamInfo, library::Error>, buffered: i32) -> Result<Self> {
        if network::reach().is_some() {
            relay::start();
        }
        info.and_then(|info| library::StreamOutlet::new(&info, 0, buffered)).map(Self).map_err(|error| {
            Error::Output(format!(
                "Cannot publish the LSL stream \"{name}\" ({error}); check its name, and that the network is up."
            ))
        })
    }

    pub fn has_consumers(&self) -> bool {
        self.0.have_consumers()
    }

    // A push fails only on a wrong argument, and the types rule those out.

    pub fn push_marker(&self, text: &str, time: f64) {
        let _ = self.0.push_sample_ex(&vec![text], time, true);
    }

    pub fn push_numbers(&self, values: Vec<f64>, time: f64) {
        let _ = self.0.push_sample_ex(&values, time, true);
    }

    pub fn push_chunk(&self, chunk: &Chunk) {
        for (index, (time, frame)) in chunk.frames().enumerate() {
            let _ = self.0.push_sample_ex(&frame.to_vec(), time, index + 1 == chunk.times.len());
        }
    }
}

fn describe<'a>(mut info: library::StreamInfo, channels: impl Iterator<Item = [&'a str; 3]>) -> library::StreamInfo {
    let mut list = info.desc().append_child("channels");
    for fields in channels {
        let mut channel = list.append_child("channel");
        for (key, value) in ["label", "unit", "type"].into_iter().zip(fields) {
            channel.append_child_value(key, &value.replace('\0', ""));
        }
    }
    info
}
