//! The list of sources: the config's `[source]` table.

use super::Source;
use super::emotiv::{Ble, HeadsetConfig, Usb};
use super::lsl::{LslConfig, LslSource};
use super::replay::ReplayConfig;
use super::simulator::{Mind, Simulator, SimulatorConfig};
use crate::error::Result;
use crate::signal::StreamInfo;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// Where the samples come from.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum SourceConfig {
    /// An Epoc+ over Bluetooth LE.
    Ble(HeadsetConfig),
    /// An Epoc or Epoc+ through its USB dongle.
    Usb(HeadsetConfig),
    /// A Lab Streaming Layer stream, such as EmotivPRO's.
    Lsl(LslConfig),
    /// A recording, played in real time.
    Replay(ReplayConfig),
    /// A simulated headset.
    Simulator(SimulatorConfig),
}

/// Whether a person is behind the signal now.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum SourceKind {
    /// A headset or an LSL stream.
    #[default]
    Live,
    Simulator,
    Replay,
}

/// A source that has not started yet.
pub struct Prepared {
    pub source: Box<dyn Source>,
    pub kind: SourceKind,
    /// Its layout, where that is known without connecting.
    pub stream: Option<StreamInfo>,
    /// The simulated person, if it is the simulator.
    pub mind: Option<Mind>,
}

impl SourceConfig {
    /// Checks all that can be checked without touching a device or the network.
    pub fn prepare(&self) -> Result<Prepared> {
        let real = |source, stream| Prepared { source, kind: SourceKind::Live, stream, mind: None };
        Ok(match self {
            Self::Ble(config) => real(Box::new(Ble::new(config.clone())?), None),
            Self::Usb(config) => real(Box::new(Usb(config.clone())), None),
            Self::Lsl(config) => real(Box::new(LslSource::new(config)?), None),
            Self::Replay(config) => {
                let replay = config.open()?;
                let stream = replay.stream().clone();
                Prepared { kind: SourceKind::Replay, ..real(Box::new(replay), Some(stream)) }
            }
            Self::Simulator(config) => {
                let mind = Mind::default();
                let source = Box::new(Simulator::new(config, mind.clone())?);
                Prepared { source, kind: SourceKind::Simulator, stream: Some(config.stream()), mind: Some(mind) }
            }
        })
    }

    /// The path among its settings, for making it relative to the config file.
    pub fn path_mut(&mut self) -> Option<&mut PathBuf> {
        match self {
            Self::Ble(config) | Self::Usb(config) => config.save_packets.as_mut(),
            Self::Replay(config) => Some(&mut config.path),
            Self::Lsl(_) | Self::Simulator(_) => None,
        }
    }
}
