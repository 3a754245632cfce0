//! The sources that a clinician can choose from, and the memory of which was chosen.

use crate::error::Result;
use crate::people::stored;
use crate::source::config::SourceConfig;
use crate::source::emotiv::{self, HeadsetConfig};
use crate::source::lsl::{self, LslConfig};
use crate::source::simulator::SimulatorConfig;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

/// Like the config's `[source]`, but with no way to name a file.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "snake_case", deny_unknown_fields)]
pub enum SourceChoice {
    /// An Epoc+ over Bluetooth LE.
    Ble { id: Option<String> },
    /// An Epoc or Epoc+ through its USB dongle.
    Usb { id: Option<String> },
    /// A Lab Streaming Layer stream, such as EmotivPRO's.
    Lsl(LslConfig),
    /// A simulated headset. With the seed 0, its noise is new each time that it starts.
    Simulator(SimulatorConfig),
}

impl SourceChoice {
    pub fn config(&self) -> SourceConfig {
        let headset = |id: &Option<String>| HeadsetConfig { id: id.clone(), ..HeadsetConfig::default() };
        match self {
            Self::Ble { id } => SourceConfig::Ble(headset(id)),
            Self::Usb { id } => SourceConfig::Usb(headset(id)),
            Self::Lsl(config) => SourceConfig::Lsl(config.clone()),
            // Training would rightly refuse two visits of the same noise as one recording given twice.
            Self::Simulator(config) if config.seed == 0 => {
                SourceConfig::Simulator(SimulatorConfig { seed: rand::random::<u32>().into(), ..config.clone() })
            }
            Self::Simulator(config) => SourceConfig::Simulator(config.clone()),
        }
    }

    pub fn name(&self) -> String {
        match self {
            Self::Ble { .. } => "Bluetooth headset".into(),
            Self::Usb { .. } => "Headset on a USB dongle".into(),
            Self::Lsl(config) => config.name.clone().unwrap_or("EEG stream".into()),
            Self::Simulator(config) => config.stream().name,
        }
    }
}

#[derive(Serialize, JsonSchema)]
pub struct InSight {
    /// The simulator comes last.
    sources: Vec<Offer>,
    /// A sentence for each way of looking that failed.
    problems: Vec<String>,
}

#[derive(Serialize, JsonSchema)]
pub struct Offer {
    name: String,
    detail: String,
    /// What to send to /v1/source.
    source: SourceChoice,
}

/// Blocks for about three seconds.
pub fn in_sight() -> InSight {
    let (streams, emotiv::Listing { headsets, mut problems }) = rayon::join(lsl::list, emotiv::list);
    let streams = streams.inspect_err(|error| problems.push(error.for_console())).unwrap_or_default();
    let headsets = headsets.into_iter().map(|emotiv::Headset { kind, id, name, in_sight }| {
        let (link, source) = match kind {
            "usb" => ("USB dongle", SourceChoice::Usb { id: Some(id) }),
            _ => ("Bluetooth", SourceChoice::Ble { id: Some(id) }),
        };
        Offer {
            name,
            detail: format!("{link}{}", if in_sight { "" } else { ", switched off or out of range" }),
            source,
        }
    });
    let streams = streams.into_iter().filter(lsl::Sighting::is_eeg).map(
        |lsl::Sighting { name, id, host, channels, rate, .. }| {
            let detail = format!("Stream from {host}, {channels} channels at {rate} Hz");
            let (id, host) = (Some(id).filter(|id| !id.is_empty()), Some(host));
            Offer {
                source: SourceChoice::Lsl(LslConfig { name: Some(name.clone()), id, host, ..LslConfig::default() }),
                name,
                detail,
            }
        },
    );
    let source = SourceChoice::Simulator(SimulatorConfig::default());
    let simulator = Offer { name: source.name(), detail: "For trying intentd without a headset".into(), source };
    InSight { sources: headsets.chain(streams).chain([simulator]).collect(), problems }
}

#[derive(Serialize, Deserialize)]
struct Remembered {
    source: SourceChoice,
}

fn file(dir: &Path) -> PathBuf {
    dir.join("clinic.json")
}

pub fn remember(dir: &Path, source: SourceChoice) -> Result<()> {
    stored::write(&file(dir), &Remembered { source })
}

pub fn recall(dir: &Path) -> Option<SourceChoice> {
    stored::recall(&file(dir), "Choose the headset again.").map(|Remembered { source }| source)
}
