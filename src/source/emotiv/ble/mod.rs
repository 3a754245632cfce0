//! Bluetooth LE, through btleplug and BlueZ.

mod bluez;
mod gatt;
mod scan;

use super::feed::{Failure, Feed, TICK};
use super::{Headset, HeadsetConfig, Listing};
use crate::error::{Error, Result, fail};
use crate::source::{Sink, Source};
use scan::{Id, Sighting};
use std::cell::RefCell;

/// An Epoc+ or Epoc X over Bluetooth LE.
pub struct Ble {
    config: HeadsetConfig,
    wanted: Option<Id>,
}

impl Ble {
    /// Fails if no headset could have the configured id. Touches no hardware.
    pub fn new(config: HeadsetConfig) -> Result<Self> {
        let wanted = config.id.as_deref().and_then(Id::parse);
        if let Some(text) = config.id.as_ref().filter(|_| wanted.is_none()) {
            fail!(
                Config,
                "\"{text}\" is not a headset's id; use the eight digits and letters that `intentd devices` lists, such as 3B9ACCA6."
            );
        }
        Ok(Self { config, wanted })
    }
}

impl Source for Ble {
    fn run(&mut self, sink: &mut dyn Sink) -> Result<()> {
        bluez::with_runtime(|runtime| {
            Feed::run(&self.config, sink, |feed| runtime.block_on(attempt(&mut self.wanted, feed)))
        })
        .map_err(Error::Source)?
    }
}

pub fn list(listing: &mut Listing) {
    let row = |Sighting { id, name, in_sight, .. }| Headset { kind: "ble", id: id.to_string(), name, in_sight };
    let rows = async { Ok(scan::scan(None).await?.into_iter().map(row).collect::<Vec<_>>()) };
    match bluez::with_runtime(|runtime| runtime.block_on(rows)).flatten() {
        Ok(rows) => listing.headsets.extend(rows),
        Err(problem) => listing.problems.push(problem),
    }
}

/// The first headset to connect becomes the wanted one for good.
async fn attempt(wanted: &mut Option<Id>, feed: &mut Feed<'_>) -> Result<(), Failure> {
    let feed = RefCell::new(feed);
    let mut chosen = None;
    let work = async {
        let headset = chosen.insert(scan::choose(scan::scan(*wanted).await?, *wanted)?);
        gatt::connect(headset).await?;
        *wanted = Some(headset.id);
        gatt::stream(headset, &feed).await
    };
    let session_end = async {
        while feed.borrow_mut().is_running() {
            tokio::time::sleep(TICK).await;
        }
    };
    let outcome = tokio::select! {
        outcome = work => outcome,
        () = session_end => Ok(()),
    };
    if let Err(Failure::Passing(reason)) = &outcome {
        // Said now, because disconnecting can take a while.
        feed.borrow_mut().lose(reason.clone());
    }
    if let Some(headset) = &chosen {
        gatt::disconnect(headset).await;
    }
    outcome
}
