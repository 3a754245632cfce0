//! The USB dongle: a HID device that sends one frame a report.

use super::feed::{Connection, Failure, Feed, SILENT_TICKS, TICK};
use super::protocol::{Decoder, Key, Trouble};
use super::{Headset, HeadsetConfig, Listing, check_firmware};
use crate::error::Result;
use crate::os::advice::MEND_USB_SEARCH;
use crate::source::{Sink, Source};
use hidapi::{HidApi, HidDevice, HidError, HidResult};
use std::ffi::CString;

/// Vendor and product: the developer, Epoc+ and Epoc X dongle, and the Epoc's consumer dongle.
const DONGLES: [(u16, u16); 2] = [(0x1234, 0xed02), (0x21a1, 0x0001)];
const DATA_INTERFACE: i32 = 1;

/// A headset behind its USB dongle.
pub struct Usb(pub HeadsetConfig);

impl Source for Usb {
    fn run(&mut self, sink: &mut dyn Sink) -> Result<()> {
        run(&self.0, &Hidraw, sink)
    }
}

#[derive(Clone)]
struct Dongle {
    serial: String,
    product: String,
    path: CString,
}

impl Dongle {
    fn name(&self) -> String {
        format!("Emotiv dongle {}", self.serial)
    }

    /// A headset on its charging cable has a dongle's ids, but sends no EEG.
    fn is_cable(&self) -> bool {
        ["EPOC+", "EPOCX"].iter().any(|model| self.product.eq_ignore_ascii_case(model))
    }
}

/// The machine's HID devices, or a stand-in that replays reports.
trait Bus {
    type Port;
    fn dongles(&self) -> HidResult<Vec<Dongle>>;
    fn open(&self, dongle: &Dongle) -> HidResult<Self::Port>;
    /// The length of the next report, or 0 if none comes within a tick.
    fn read(&self, port: &Self::Port, report: &mut [u8]) -> HidResult<usize>;
    fn read_feature(&self, port: &Self::Port, report: &mut [u8]) -> HidResult<usize>;
}

struct Hidraw;

impl Bus for Hidraw {
    type Port = HidDevice;

    fn dongles(&self) -> HidResult<Vec<Dongle>> {
        let mut dongles = Vec::new();
        for device in HidApi::new()?.device_list() {
            let is_data = DONGLES.contains(&(device.vendor_id(), device.product_id()))
                && device.interface_number() == DATA_INTERFACE;
            // A device is listed once for each of its usages.
            if is_data && dongles.iter().all(|known: &Dongle| *known.path != *device.path()) {
                let text = |text: Option<&str>| text.unwrap_or_default().trim().replace(char::is_control, "");
                let (serial, product) = (text(device.serial_number()), text(device.product_string()));
                dongles.push(Dongle { serial, product, path: device.path().into() });
            }
        }
        Ok(dongles)
    }

    fn open(&self, dongle: &Dongle) -> HidResult<HidDevice> {
        HidApi::new()?.open_path(&dongle.path)
    }

    fn read(&self, port: &HidDevice, report: &mut [u8]) -> HidResult<usize> {
        port.read_timeout(report, TICK.as_millis() as i32)
    }

    fn read_feature(&self, port: &HidDevice, report: &mut [u8]) -> HidResult<usize> {
        port.get_feature_report(report)
    }
}

pub fn list(listing: &mut Listing) {
    let dongles = Hidraw.dongles().map_err(|error| listing.problems.push(unsearchable(&error))).unwrap_or_default();
    for dongle in dongles.into_iter().filter(|dongle| !dongle.is_cable()) {
        listing.problems.extend(open(&Hidraw, &dongle).err());
        listing.headsets.push(Headset { kind: "usb", name: dongle.name(), id: dongle.serial, in_sight: true });
    }
}

fn run(config: &HeadsetConfig, bus: &impl Bus, sink: &mut dyn Sink) -> Result<()> {
    let mut wanted = config.id.clone();
    Feed::run(config, sink, |feed| {
        let dongle = choose(bus.dongles().map_err(|error| unsearchable(&error))?, wanted.as_deref())?;
        let port = open(bus, &dongle)?;
        if wanted.replace(dongle.serial.clone()).is_none() {
            tracing::info!("Using {}, the only one plugged in.", dongle.name());
        }
        stream(bus, &port, &dongle, feed)
    })
}

fn choose(found: Vec<Dongle>, wanted: Option<&str>) -> Result<Dongle, String> {
    let (cables, dongles): (Vec<_>, Vec<_>) = found.into_iter().partition(Dongle::is_cable);
    let serials = dongles.iter().map(|dongle| dongle.serial.as_str()).collect::<Vec<_>>().join(", ");
    let is_wanted = |dongle: &&Dongle| wanted.is_none_or(|id| id.trim().eq_ignore_ascii_case(&dongle.serial));
    Err(match (dongles.iter().filter(is_wanted).collect::<Vec<_>>().as_slice(), wanted) {
        ([only], _) => return Ok((*only).clone()),
        ([], Some(id)) if dongles.is_empty() => format!("The Emotiv dongle {id} is not plugged in; plug it in."),
        ([], Some(id)) => {
            format!("The Emotiv dongle {id} is not plugged in (found {serials}); plug it in, or change id.")
        }
        ([], None) if cables.is_empty() => "No Emotiv dongle is plugged in; plug it in.".into(),
        ([], None) => "The headset is on its cable, which carries no EEG; unplug it and plug in the dongle.".into(),
        _ => format!("More than one Emotiv dongle is plugged in ({serials}); set id to the one to use."),
    })
}

fn open<B: Bus>(bus: &B, dongle: &Dongle) -> Result<B::Port, String> {
    let (name, path) = (dongle.name(), dongle.path.to_string_lossy());
    // hidapi keeps only the text of the system's error.
    bus.open(dongle).map_err(|error| match error.to_string() {
        text if text.contains("(os error 13)") => format!(
            "There is no permission to open {path} ({name}); install the udev rule 70-intentd.rules and plug the dongle in again. A container needs the device's group."
        ),
        // The file's mode allowed it, and the device filter of a service or a container did not.
        text if text.contains("(os error 1)") => format!(
            "This service or container may not open {path} ({name}). Under systemd, restart the service, and keep the module hid loaded at boot; under Docker, pass it in as a device."
        ),
        text => format!("Cannot open {name} ({text}); plug it in again."),
    })
}

fn unsearchable(error: &HidError) -> String {
    format!("Cannot search for USB dongles ({error}); {MEND_USB_SEARCH}.")
}

fn stream<B: Bus>(bus: &B, port: &B::Port, dongle: &Dongle, feed: &mut Feed) -> Result<(), Failure> {
    let name = dongle.name();
    let fresh_decoder = || Decoder::new(Key::for_dongle(&dongle.serial), None);
    let mut connection = Connection { name: name.clone(), decoder: fresh_decoder(), battery: None };
    let (mut report, mut silent) = ([0; 64], 0_u32);
    while feed.is_running() {
        let length = bus.read(port, &mut report).map_err(|_| format!("{name} was unplugged; plug it in again."))?;
        silent = if length == 0 { silent.saturating_add(1) } else { 0 };
        if silent == SILENT_TICKS {
            feed.lose(format!("{name} hears no headset; switch the headset on and bring it close."));
            // It may come back in another mode.
            connection.decoder = fresh_decoder();
        } else if length > 0
            && let Err(failure) = feed.take(&report[..length], &mut connection)
        {
            if connection.decoder.trouble() == Some(Trouble::NoKey) {
                firmware(bus, port).map_or(Ok(()), |version| check_firmware(&name, version))?;
            }
            return Err(failure);
        }
    }
    Ok(())
}

/// The headset's firmware version, from the dongles that give it.
fn firmware<B: Bus>(bus: &B, port: &B::Port) -> Option<u16> {
    let mut report = [0; 33];
    let length = bus.read_feature(port, &mut report).ok()?;
    match *report.get(..length)? {
        // With the report id in front, or without.
        [0, 0x20, _, _, _, high @ 7, low, ..] | [0x20, _, _, _, high @ 7, low, ..] => {
            Some(u16::from_be_bytes([high, low]))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests;
