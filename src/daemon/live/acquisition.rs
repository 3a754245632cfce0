//! The source's thread. It hands everything to the engine first, then to the recorder and the viewers.

use super::Feed;
use super::decider::EngineHandle;
use super::headset::Headset;
use super::outputs::Outputs;
use crate::daemon::ending::Ending;
use crate::daemon::recorder::Entry;
use crate::daemon::spawn;
use crate::error::{Error, Result};
use crate::signal::{Chunk, StreamInfo};
use crate::source::{Sink, Source, clock};
use ringbuf::HeapProd;
use ringbuf::traits::{Observer, Producer};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

/// Slots that samples may not take, so that a change of layout always fits in the ring.
const RESERVED: usize = 64;

pub struct Acquisition {
    headset: Headset,
    engine: EngineHandle,
    outputs: Arc<Outputs>,
    ending: Ending,
    ring: HeapProd<Feed>,
    overflowed: bool,
    trouble: Option<String>,
}

impl Acquisition {
    pub fn new(
        headset: Headset,
        engine: EngineHandle,
        outputs: Arc<Outputs>,
        ending: Ending,
        ring: HeapProd<Feed>,
    ) -> Self {
        Self { headset, engine, outputs, ending, ring, overflowed: false, trouble: None }
    }

    pub fn start(mut self, mut source: Box<dyn Source>) -> Result<JoinHandle<()>> {
        spawn("source", move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| source.run(&mut self)));
            let crashed = || Err(Error::Source("The source crashed. Restart intentd, and please report this.".into()));
            if let Err(error) = outcome.unwrap_or_else(|_| crashed()) {
                self.ending.end(Some(error));
            }
        })
    }

    fn pass_on(&mut self, feed: Feed) {
        let room = self.ring.vacant_len() > RESERVED || !matches!(feed, Feed::Samples { .. });
        if room && std::mem::take(&mut self.overflowed) {
            let _ = self.ring.try_push(Feed::Lost("The computer fell behind, and samples were dropped.".into()));
        }
        self.overflowed |= !room || self.ring.try_push(feed.clone()).is_err();
        self.engine.wake();
        self.outputs.recorder.send(Entry::Signal(feed.clone()));
        self.outputs.outlets.republish(&feed);
        // An error only means that nobody is watching.
        let _ = self.headset.traces().send(feed);
    }
}

impl Sink for Acquisition {
    fn opened(&mut self, stream: StreamInfo) {
        tracing::info!("Reading {}: {} channels at {} Hz.", stream.name, stream.channels.len(), stream.rate);
        self.trouble = None;
        let stream = Arc::new(stream);
        self.headset.electrodes().open(&stream);
        self.pass_on(Feed::Opened(stream));
    }

    fn samples(&mut self, chunk: Chunk) {
        if chunk.times.is_empty() {
            return;
        }
        let (chunk, arrived) = (Arc::new(chunk), clock::now());
        self.trouble = None;
        self.pass_on(Feed::Samples { chunk: chunk.clone(), arrived });
        let lost = self.headset.electrodes().watch(&chunk, arrived);
        self.outputs.metrics.samples.inc_by(chunk.times.len() as u64);
        self.outputs.metrics.lost_samples.inc_by(lost);
    }

    fn event(&mut self, time: f64, label: &str, duration: f64) {
        self.outputs.recorder.send(Entry::Cue { time, label: label.into(), duration });
    }

    fn lost(&mut self, reason: String) {
        if self.trouble.as_ref() != Some(&reason) {
            tracing::warn!("{reason}");
            self.trouble = Some(reason.clone());
            self.pass_on(Feed::Lost(reason));
        }
    }

    fn wait(&mut self, duration: Duration) -> bool {
        self.ending.wait(duration)
    }
}
