//! The source's thread. It hands everything to the engine first, then to the recorder and the viewers.

use super::Feed;
use crate::daemon::recorder::Entry;
use crate::daemon::session::Session;
use crate::daemon::{lock, spawn};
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

pub fn start(session: &Arc<Session>, mut source: Box<dyn Source>, ring: HeapProd<Feed>) -> Result<JoinHandle<()>> {
    let mut sink = Acquisition { session: session.clone(), ring, overflowed: false, trouble: None };
    spawn("source", move || {
        let outcome = catch_unwind(AssertUnwindSafe(|| source.run(&mut sink)));
        let crashed = || Err(Error::Source("The source crashed. Restart intentd, and please report this.".into()));
        if let Err(error) = outcome.unwrap_or_else(|_| crashed()) {
            sink.session.end(Some(error));
        }
    })
}

struct Acquisition {
    session: Arc<Session>,
    ring: HeapProd<Feed>,
    overflowed: bool,
    trouble: Option<String>,
}

impl Acquisition {
    fn pass_on(&mut self, feed: Feed) {
        let room = self.ring.vacant_len() > RESERVED || !matches!(feed, Feed::Samples { .. });
        if room && std::mem::take(&mut self.overflowed) {
            let _ = self.ring.try_push(Feed::Lost("The computer fell behind, and samples were dropped.".into()));
        }
        self.overflowed |= !room || self.ring.try_push(feed.clone()).is_err();
        self.session.engine.wake();
        self.session.record(Entry::Signal(feed.clone()));
        self.session.outlets.republish(&feed);
        // An error only means that nobody is watching.
        let _ = self.session.traces.send(feed);
    }
}

impl Sink for Acquisition {
    fn opened(&mut self, stream: StreamInfo) {
        tracing::info!("Reading {}: {} channels at {} Hz.", stream.name, stream.channels.len(), stream.rate);
        self.trouble = None;
        let stream = Arc::new(stream);
        lock(&self.session.electrodes).open(&stream);
        self.pass_on(Feed::Opened(stream));
    }

    fn samples(&mut self, chunk: Chunk) {
        if chunk.times.is_empty() {
            return;
        }
        let (chunk, arrived) = (Arc::new(chunk), clock::now());
        self.trouble = None;
        self.pass_on(Feed::Samples { chunk: chunk.clone(), arrived });
        let lost = lock(&self.session.electrodes).watch(&chunk, arrived);
        self.session.metrics.samples.inc_by(chunk.times.len() as u64);
        self.session.metrics.lost_samples.inc_by(lost);
    }

    fn event(&mut self, time: f64, label: &str, duration: f64) {
        self.session.record(Entry::Cue { time, label: label.into(), duration });
    }

    fn lost(&mut self, reason: String) {
        if self.trouble.as_ref() != Some(&reason) {
            tracing::warn!("{reason}");
            self.trouble = Some(reason.clone());
            self.pass_on(Feed::Lost(reason));
        }
    }

    fn wait(&mut self, duration: Duration) -> bool {
        self.session.wait(duration)
    }
}
