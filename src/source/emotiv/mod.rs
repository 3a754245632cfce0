//! Emotiv headsets, read directly over Bluetooth LE or through their USB dongle. Nothing is ever written to one.

mod ble;
mod capture;
mod feed;
#[cfg(any(test, fuzzing))]
mod fuzz;
mod protocol;
mod saver;
#[cfg(test)]
mod testing;
mod usb;

pub use ble::Ble;
pub use capture::open_capture;
#[cfg(fuzzing)]
pub use fuzz::fuzz;
pub use usb::Usb;

use crate::error::{Result, fail};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// From this version on, an Epoc X encrypts in a way that intentd does not read.
const CLOSED_FIRMWARE: u16 = 0x73f;

/// The config's `[source]` table for `kind = "ble"` and `kind = "usb"`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct HeadsetConfig {
    /// The headset's id or the dongle's serial number, as `intentd devices` lists it. Without it, the only one in sight.
    pub id: Option<String>,
    /// A `.hex` file for the raw packets, for a bug report. If it exists, a number is added to the name.
    pub save_packets: Option<PathBuf>,
}

/// A Bluetooth headset or a dongle.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Headset {
    /// The config's `kind`: "ble" or "usb".
    pub kind: &'static str,
    /// The config's `id`.
    pub id: String,
    pub name: String,
    /// False for a headset that Bluetooth remembers but cannot hear now.
    pub in_sight: bool,
}

/// What a search found.
#[derive(Debug, Default, Serialize)]
pub struct Listing {
    pub headsets: Vec<Headset>,
    /// A sentence for each link that could not be searched, and each dongle that cannot be opened.
    pub problems: Vec<String>,
}

/// Searches both links, which takes about three seconds. Not to be called from async code.
pub fn list() -> Listing {
    let mut listing = Listing::default();
    ble::list(&mut listing);
    usb::list(&mut listing);
    listing
}

fn check_firmware(name: &str, version: u16) -> Result<()> {
    if version >= CLOSED_FIRMWARE {
        fail!(
            Source,
            "{name} reports Epoc X firmware {version:#x}, whose encryption intentd does not read; switch on EmotivPRO's LSL outlet and use kind = \"lsl\"."
        );
    }
    Ok(())
}
