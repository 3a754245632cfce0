//! Finds headsets by the name that they advertise.

use super::bluez::{self, call};
use crate::os::advice::SWITCH_BLUETOOTH_ON;
use btleplug::api::{Central, Peripheral as _, ScanFilter};
use btleplug::platform::{Adapter, Peripheral};
use std::time::Duration;

/// Together, long enough for every headset in the room to be heard.
const LOOKS: u32 = 6;
const LOOK_INTERVAL: Duration = Duration::from_millis(500);

/// The eight hex digits in a headset's name, which also seed its key.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Id(pub [u8; 4]);

impl Id {
    /// From the digits alone, or from a name such as `EPOC+ (3B9ACCA6)` or `EPOCX-E50202E9`.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim().trim_end_matches(')');
        let (model, digits) = text.rsplit_once([' ', '(', '-']).unwrap_or(("EPOC", text));
        let bytes = hex::decode(digits).ok()?.try_into().ok()?;
        model.to_uppercase().starts_with("EPOC").then_some(Self(bytes))
    }
}

impl std::fmt::Display for Id {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&hex::encode_upper(self.0))
    }
}

pub struct Sighting {
    pub id: Id,
    pub name: String,
    /// Heard in this scan or connected already, not just remembered.
    pub in_sight: bool,
    pub adapter: Adapter,
    pub peripheral: Peripheral,
}

/// Every headset that BlueZ knows, once each. Ends early when `wanted` is in sight.
pub async fn scan(wanted: Option<Id>) -> Result<Vec<Sighting>, String> {
    let (mut scanning, mut refusal) = (Vec::new(), String::new());
    for adapter in bluez::adapters().await? {
        // No filter: no capture shows that an Epoc+ advertises its service.
        match call(adapter.start_scan(ScanFilter::default())).await {
            Ok(()) => scanning.push(adapter),
            Err(cause) => refusal = cause,
        }
    }
    if scanning.is_empty() {
        return Err(format!("The Bluetooth adapter will not scan ({refusal}); {SWITCH_BLUETOOTH_ON}."));
    }
    let mut found = look(&scanning).await?;
    for _ in 0..LOOKS {
        if found.iter().any(|headset| headset.in_sight && Some(headset.id) == wanted) {
            break;
        }
        tokio::time::sleep(LOOK_INTERVAL).await;
        found = look(&scanning).await?;
    }
    for adapter in &scanning {
        // Scanning takes air time from the stream. If this fails, the scan ends with our connection to the bus.
        let _ = call(adapter.stop_scan()).await;
    }
    Ok(found)
}

async fn look(adapters: &[Adapter]) -> Result<Vec<Sighting>, String> {
    let mut found = Vec::new();
    for adapter in adapters {
        for peripheral in call(adapter.peripherals()).await.map_err(bluez::unreachable)? {
            // A device can vanish between the listing and this call.
            let Ok(Some(properties)) = call(peripheral.properties()).await else { continue };
            let name = properties.advertisement_name.unwrap_or_default().replace(char::is_control, "");
            let Some(id) = Id::parse(&name).filter(|_| name.starts_with("EPOC")) else { continue };
            let in_sight = properties.rssi.is_some() || call(peripheral.is_connected()).await == Ok(true);
            found.push(Sighting { id, name, in_sight, adapter: adapter.clone(), peripheral });
        }
    }
    found.sort_by_key(|headset| (headset.id, !headset.in_sight));
    found.dedup_by_key(|headset| headset.id);
    Ok(found)
}

/// The wanted headset, or the only one. One that is just remembered is worth a try: a bonded headset may not advertise.
pub fn choose(mut found: Vec<Sighting>, wanted: Option<Id>) -> Result<Sighting, String> {
    match wanted {
        Some(id) => found.retain(|headset| headset.id == id),
        None if found.iter().any(|headset| headset.in_sight) => found.retain(|headset| headset.in_sight),
        None => {}
    }
    if found.len() > 1 {
        let ids = found.iter().map(|headset| headset.id.to_string()).collect::<Vec<_>>().join(", ");
        return Err(format!(
            "Bluetooth knows more than one headset ({ids}); set id, or switch on only the one to use."
        ));
    }
    found.pop().ok_or_else(|| match wanted {
        Some(id) => format!("The headset {id} is not in sight; switch it on and bring it close."),
        None => "No headset is in sight; switch it on and bring it close (an original Epoc has no Bluetooth and needs kind = \"usb\").".into(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_of_a_name_gives_its_id() {
        for text in ["EPOC+ (E50202E9)", "EPOCX-E50202E9", "EPOCX E50202E9", "EPOCPLUS-E50202E9", " e50202e9"] {
            assert_eq!(Id::parse(text).unwrap().to_string(), "E50202E9");
        }
        for text in ["Insight (E50202E9)", "EPOC+", "E50202", "C5:53:1B:AD:23:BD", "EPOC+ (é50202E)", ""] {
            assert_eq!(Id::parse(text), None, "{text}");
        }
    }
}
