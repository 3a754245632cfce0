//! A DDS writer that knows which of its messages have not been acknowledged.

use crate::error::{Error, Result};
use futures_util::FutureExt;
use rustdds::no_key::DataWriterCdr;
use rustdds::{Publisher, QosPolicies, Timestamp, Topic};
use serde::Serialize;
use std::collections::VecDeque;
use std::fmt::Debug;
use std::pin::Pin;
use std::rc::Rc;

/// Ready once every reliable subscriber has all that was written before it was first polled.
type Receipt = Pin<Box<dyn Future<Output = ()>>>;

pub struct Writer<T: Serialize> {
    dds: Rc<DataWriterCdr<T>>,
    /// When the first message without a receipt was sent.
    fresh: Option<f64>,
    /// Oldest first, each with when its message was sent.
    receipts: VecDeque<(f64, Receipt)>,
}

impl<T: Serialize + 'static> Writer<T> {
    pub fn new(publisher: &Publisher, topic: &Topic, qos: &QosPolicies) -> Result<Self> {
        let dds = publisher.create_datawriter_no_key_cdr(topic, Some(qos.clone())).map_err(trouble)?;
        Ok(Self { dds: Rc::new(dds), fresh: None, receipts: VecDeque::new() })
    }

    pub fn write(&mut self, message: T, now: f64) -> Result<()> {
        self.fresh.get_or_insert(now);
        self.dds.write(message, Some(Timestamp::now())).map_err(|error| trouble(error.to_string()))
    }

    /// Whether anything more has been acknowledged. The receipt is asked for here and not when writing, because a
    /// writer that is too new to know its subscribers would give it at once.
    pub fn take_acknowledgements(&mut self) -> bool {
        let mut is_any = false;
        if let Some(sent_at) = self.fresh.take() {
            let dds = self.dds.clone();
            let mut receipt: Receipt = Box::pin(async move { drop(dds.async_wait_for_acknowledgments().await) });
            if receipt.as_mut().now_or_never().is_some() {
                self.receipts.clear();
                return true;
            }
            self.receipts.push_back((sent_at, receipt));
        }
        while self.receipts.pop_front_if(|(_, receipt)| receipt.as_mut().now_or_never().is_some()).is_some() {
            is_any = true;
        }
        is_any
    }

    /// When the oldest message that could still be sent again was sent.
    pub fn oldest_unacknowledged(&self) -> Option<f64> {
        self.receipts.front().map(|(sent_at, _)| *sent_at).or(self.fresh)
    }
}

pub fn trouble(error: impl Debug) -> Error {
    Error::Output(format!("DDS failed ({error:?}); check that a network interface is up, and start the bridge again."))
}
