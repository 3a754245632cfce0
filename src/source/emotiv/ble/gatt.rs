//! One connection to a headset: reads who it is, subscribes, and passes its notifications on.

use super::bluez::{call, within};
use super::scan::Sighting;
use crate::os::advice::PAIR;
use crate::source::emotiv::check_firmware;
use crate::source::emotiv::feed::{Connection, Failure, Feed, SILENT_TICKS, TICK};
use crate::source::emotiv::protocol::{Decoder, Key};
use btleplug::api::bleuuid::uuid_from_u16;
use btleplug::api::{Central, CentralEvent, Characteristic, Peripheral as _};
use btleplug::platform::Peripheral;
use futures_util::StreamExt;
use std::cell::RefCell;
use std::time::Duration;
use uuid::Uuid;

const EEG: Uuid = Uuid::from_u128(0x81072f41_9f3d_11e3_a9dc_0002a5d5c51b);
const MOTION: Uuid = Uuid::from_u128(0x81072f42_9f3d_11e3_a9dc_0002a5d5c51b);
const SETTINGS: Uuid = Uuid::from_u128(0x81072f44_9f3d_11e3_a9dc_0002a5d5c51b);
const BATTERY: Uuid = uuid_from_u16(0x2a19);
const SERIAL: Uuid = uuid_from_u16(0x2a25);
const FIRMWARE: Uuid = uuid_from_u16(0x2a26);
const SOFTWARE: Uuid = uuid_from_u16(0x2a28);

const CONNECT_LIMIT: Duration = Duration::from_secs(15);
const DISCONNECT_LIMIT: Duration = Duration::from_secs(1);

pub async fn connect(headset: &Sighting) -> Result<(), String> {
    let Sighting { name, peripheral, .. } = headset;
    let failed = |cause| format!("Cannot connect to {name} ({cause}); switch it on and bring it close.");
    let connected = within(CONNECT_LIMIT, peripheral.connect()).await;
    // Some versions of BlueZ call it an error to be connected already.
    if connected.is_err() && call(peripheral.is_connected()).await != Ok(true) {
        return connected.map_err(failed);
    }
    call(peripheral.discover_services()).await.map_err(failed)
}

/// Frees the headset for the next attempt or another program, and ends a connection that is still being made.
pub async fn disconnect(headset: &Sighting) {
    let _ = within(DISCONNECT_LIMIT, headset.peripheral.disconnect()).await;
}

/// Runs until something fails.
pub async fn stream(headset: &Sighting, feed: &RefCell<&mut Feed<'_>>) -> Result<(), Failure> {
    let Sighting { name, adapter, peripheral, .. } = headset;
    let mut connection = identify(headset).await?;
    let refused = |cause| format!("{name} will not send its EEG ({cause}); switch it off and on, or {PAIR}.");
    let mut events = call(adapter.events()).await.map_err(refused)?;
    let mut notifications = call(peripheral.notifications()).await.map_err(refused)?;
    // Motion is not used, but other readers subscribe to it, and theirs is the only way known to work.
    for optional in [BATTERY, MOTION] {
        let _ = subscribe(peripheral, optional).await;
    }
    subscribe(peripheral, EEG).await.map_err(refused)?;

    // Nothing announces that BlueZ has died, so silence is watched as well.
    let mut ticks = tokio::time::interval(TICK);
    ticks.set_missed_tick_behavior(tokio::time::MissedTickBehavior::Delay);
    let mut silent = 0;
    while silent <= SILENT_TICKS {
        tokio::select! {
            biased;
            Some(notification) = notifications.next() => match notification.uuid {
                EEG => {
                    silent = 0;
                    feed.borrow_mut().take(&notification.value, &mut connection)?;
                }
                BATTERY => connection.battery = percent(&notification.value).or(connection.battery),
                _ => {}
            },
            Some(event) = events.next() => {
                if matches!(event, CentralEvent::DeviceDisconnected(id) if id == peripheral.id()) {
                    return Err(format!("{name} has disconnected; check that it is on, charged and in range.").into());
                }
            }
            _ = ticks.tick() => silent += 1,
        }
    }
    Err(format!("{name} sends nothing over Bluetooth; check that it is on, in range and off its cable.").into())
}

/// Everything here is optional: what an Epoc+ offers is not known for sure.
async fn identify(headset: &Sighting) -> Result<Connection, Failure> {
    let Sighting { id, name, peripheral, .. } = headset;
    let stated_rate = match read(peripheral, SETTINGS).await[..] {
        [_, low, high, ..] => Some(u16::from_le_bytes([low, high])),
        _ => None,
    };
    if name.starts_with("EPOCX") {
        for revision in [SOFTWARE, FIRMWARE] {
            if let [high, low] = read(peripheral, revision).await[..] {
                check_firmware(name, u16::from_be_bytes([high, low]))?;
                break;
            }
        }
    }
    let serial = read(peripheral, SERIAL).await;
    let seed = if serial.starts_with(&id.0) { &serial[..] } else { &id.0 };
    tracing::info!("Connected to {name}, serial number {}.", hex::encode_upper(seed));
    let decoder = Decoder::new(Key::for_headset(seed), stated_rate);
    Ok(Connection { name: name.clone(), decoder, battery: percent(&read(peripheral, BATTERY).await) })
}

fn percent(value: &[u8]) -> Option<u8> {
    value.first().copied().filter(|&percent| percent <= 100)
}

fn find(peripheral: &Peripheral, uuid: Uuid) -> btleplug::Result<Characteristic> {
    let found = peripheral.characteristics().into_iter().find(|characteristic| characteristic.uuid == uuid);
    found.ok_or(btleplug::Error::NoSuchCharacteristic)
}

/// Empty if it cannot be read.
async fn read(peripheral: &Peripheral, uuid: Uuid) -> Vec<u8> {
    call(async { peripheral.read(&find(peripheral, uuid)?).await }).await.unwrap_or_default()
}

async fn subscribe(peripheral: &Peripheral, uuid: Uuid) -> Result<(), String> {
    call(async { peripheral.subscribe(&find(peripheral, uuid)?).await }).await
}
