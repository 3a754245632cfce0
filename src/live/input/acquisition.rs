//! The source's thread. It hands everything to the engine first, then to the recorder and the viewers.

use super::Feed;
use super::OnFailure;
use crate::error::{Error, Result};
use crate::live::Live;
use crate::live::recorder::Entry;
use crate::os::clock;
use crate::os::threads::spawn;
use crate::signal::{Chunk, StreamInfo};
use crate::source::{Sink, Source};
use ringbuf::HeapProd;
use ringbuf::traits::{Observer, Producer};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// Slots that samples may not take, so that a change of layout always fits in the ring.
const RESERVED: usize = 64;
const RETRY: Duration = Duration::from_secs(3);
/// How long a source may sleep before it notices that it is being replaced.
const NAP: Duration = Duration::from_millis(100);

pub struct Acquisition {
    live: Live,
    ring: HeapProd<Feed>,
    overflowed: bool,
    trouble: Option<String>,
}

impl Acquisition {
    pub fn new(live: Live, ring: HeapProd<Feed>) -> Self {
        Self { live, ring, overflowed: false, trouble: None }
    }

    pub fn start(mut self, on_failure: OnFailure) -> Result<JoinHandle<()>> {
        spawn("source", move || {
            let mut source = self.live.headset.take_source();
            while self.live.shutdown.is_running() {
                if let Some(next) = self.live.headset.take_source() {
                    source = Some(next);
                    self.lost("Connecting to the headset.".into());
                }
                let unchosen = Err(Error::Source("No headset is chosen. Choose one in the console.".into()));
                match (source.as_deref_mut().map_or(unchosen, |source| self.listen(source)), on_failure) {
                    (Ok(()), _) => {}
                    (Err(error), OnFailure::End) => self.live.shutdown.end(Some(error)),
                    (Err(error), OnFailure::Wait) => self.lost(error.for_console()),
                }
                self.wait(RETRY);
            }
        })
    }

    fn listen(&mut self, source: &mut dyn Source) -> Result<()> {
        let crashed = |_| Err(Error::Source("The source crashed. Restart intentd, and please report this.".into()));
        catch_unwind(AssertUnwindSafe(|| source.run(self))).unwrap_or_else(crashed)
    }

    fn pass_on(&mut self, feed: Feed) {
        let room = self.ring.vacant_len() > RESERVED || !matches!(feed, Feed::Samples { .. });
        if room && std::mem::take(&mut self.overflowed) {
            let _ = self.ring.try_push(Feed::Lost("The computer fell behind, and samples were dropped.".into()));
        }
        self.overflowed |= !room || self.ring.try_push(feed.clone()).is_err();
        self.live.engine.wake();
        self.live.outputs.recorder.send(Entry::Signal(feed.clone()));
        self.live.outputs.outlets.republish(&feed);
        // An error only means that nobody is watching.
        let _ = self.live.headset.traces().send(feed);
    }
}

impl Sink for Acquisition {
    fn opened(&mut self, stream: StreamInfo) {
        if self.live.headset.is_being_replaced() {
            return;
        }
        tracing::info!("Reading {}: {} channels at {} Hz.", stream.name, stream.channels.len(), stream.rate);
        self.trouble = None;
        let stream = Arc::new(stream);
        self.live.headset.electrodes().open(&stream);
        self.pass_on(Feed::Opened(stream));
    }

    fn samples(&mut self, chunk: Chunk) {
        if chunk.times.is_empty() || self.live.headset.is_being_replaced() {
            return;
        }
        let (chunk, arrived) = (Arc::new(chunk), clock::now());
        self.trouble = None;
        self.pass_on(Feed::Samples { chunk: chunk.clone(), arrived });
        let lost = self.live.headset.electrodes().watch(&chunk, arrived);
        self.live.outputs.metrics.samples.inc_by(chunk.times.len() as u64);
        self.live.outputs.metrics.lost_samples.inc_by(lost);
    }

    fn event(&mut self, time: f64, label: &str, duration: f64) {
        self.live.outputs.recorder.send(Entry::Cue { time, label: label.into(), duration });
    }

    fn lost(&mut self, reason: String) {
        if self.trouble.as_ref() != Some(&reason) {
            tracing::warn!("{reason}");
            self.trouble = Some(reason.clone());
            self.pass_on(Feed::Lost(reason));
        }
    }

    fn wait(&mut self, duration: Duration) -> bool {
        let until = Instant::now() + duration;
        loop {
            let left = until.saturating_duration_since(Instant::now());
            let goes_on = !self.live.headset.is_being_replaced() && self.live.shutdown.wait(left.min(NAP));
            if !goes_on || left <= NAP {
                return goes_on;
            }
        }
    }
}
