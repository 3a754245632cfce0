//! Listens to other programs' marker streams, for the recording.

use super::discovery::{Found, Lookout};
use super::library::{self, Pullable};
use super::{CALL_TIMEOUT_S, OWN_ID_PREFIX};
use crate::source::clock;
use std::collections::HashMap;
use std::time::Duration;

const MAX_STREAMS: usize = 32;

pub struct Marker {
    pub stream: String,
    /// On our clock.
    pub time: f64,
    pub text: String,
}

struct Subscription {
    name: String,
    inlet: library::StreamInlet,
}

/// Follows every stream of type Markers that is in sight, except the commands of intentd sessions.
pub struct MarkerListener {
    lookout: Lookout,
    subscriptions: HashMap<String, Subscription>,
}

impl MarkerListener {
    pub fn new() -> Option<Self> {
        Some(Self { lookout: Lookout::new().ok()?, subscriptions: HashMap::new() })
    }

    /// The markers since the last call. Each keeps its own timestamp, so a few calls a second suffice.
    pub fn collect(&mut self) -> Vec<Marker> {
        self.subscribe_to_new_streams();
        let mut markers = Vec::new();
        self.subscriptions.retain(|_, subscription| subscription.drain(&mut markers).is_ok());
        markers
    }

    fn subscribe_to_new_streams(&mut self) {
        for Found { info, .. } in self.lookout.look(Duration::from_millis(20)) {
            let known = self.subscriptions.contains_key(&info.uid()) || info.source_id().starts_with(OWN_ID_PREFIX);
            if known
                || info.stream_type() != "Markers"
                || self.subscriptions.len() >= MAX_STREAMS
                || info.nominal_srate() != library::IRREGULAR_RATE
            {
                continue;
            }
            if let Ok(inlet) = library::StreamInlet::new(&info, 10, 0, false)
                && inlet.time_correction(CALL_TIMEOUT_S).is_ok()
                && inlet.open_stream(CALL_TIMEOUT_S).is_ok()
            {
                tracing::info!("Recording the markers of the LSL stream {}.", info.stream_name());
                self.subscriptions.insert(info.uid(), Subscription { name: info.stream_name(), inlet });
            }
        }
    }
}

impl Subscription {
    fn drain(&self, markers: &mut Vec<Marker>) -> Result<(), library::Error> {
        let offset = self.inlet.time_correction(CALL_TIMEOUT_S)?;
        let mut fields = Vec::<String>::new();
        // The lsl crate leaks on each pull of text that finds nothing.
        while self.inlet.samples_available() > 0 {
            let stamp = self.inlet.pull_sample_buf(&mut fields, 0.0)?;
            // A stamp on some other clock is of less use than the time of arrival.
            let time =
                Some(stamp + offset).filter(|time| (time - clock::now()).abs() < 60.0).unwrap_or_else(clock::now);
            markers.push(Marker { stream: self.name.clone(), time, text: fields.join(" ") });
        }
        Ok(())
    }
}
