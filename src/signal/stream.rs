//! What every source and every file delivers: a description, then chunks of samples.

use serde::Serialize;

/// One column of a stream.
#[derive(Debug, Clone, PartialEq)]
pub struct Channel {
    /// As the source spells it.
    pub label: String,
    /// As the source spells it; empty means microvolts.
    pub unit: String,
}

/// The layout of a stream of samples.
#[derive(Debug, Clone, PartialEq)]
pub struct StreamInfo {
    /// For people: the headset, stream or file name.
    pub(crate) name: String,
    pub(crate) channels: Vec<Channel>,
    /// Nominal samples a second.
    pub(crate) rate: f64,
}

impl StreamInfo {
    /// A stream whose channels are all in microvolts, at `rate` samples a second.
    pub fn new(name: &str, labels: &[impl AsRef<str>], rate: f64) -> Self {
        let channel = |label: &str| Channel { label: label.into(), unit: "microvolts".into() };
        let channels = labels.iter().map(|label| channel(label.as_ref())).collect();
        Self { name: name.into(), channels, rate }
    }

    pub(crate) fn is_voltage(&self) -> bool {
        self.channels.iter().all(|channel| super::units::microvolts_per(&channel.unit).is_some())
    }

    pub(crate) fn labels(&self) -> Vec<&str> {
        self.channels.iter().map(|channel| channel.label.as_str()).collect()
    }
}

/// How well an electrode touches the scalp, as the headset reports it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, schemars::JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Contact {
    #[default]
    Unknown,
    None,
    Poor,
    Fair,
    Good,
}

impl Contact {
    /// From Emotiv's grade, 0 to 4.
    pub fn from_grade(grade: f64) -> Self {
        match grade {
            0.0..0.5 => Self::None,
            0.5..1.5 => Self::Poor,
            1.5..3.5 => Self::Fair,
            3.5..4.5 => Self::Good,
            _ => Self::Unknown,
        }
    }

    pub fn grade(self) -> Option<u8> {
        match self {
            Self::Unknown => None,
            Self::None => Some(0),
            Self::Poor => Some(1),
            Self::Fair => Some(2),
            Self::Good => Some(4),
        }
    }

    /// An electrode in the air can read as high as grade 1, so that counts as lost too.
    pub fn is_lost(self) -> bool {
        matches!(self, Self::None | Self::Poor)
    }
}

/// Consecutive samples of a stream.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Chunk {
    /// Sample-major, in the stream's own units.
    pub(crate) samples: Vec<f64>,
    /// When each sample was taken, in seconds: on the daemon's clock live, from the first sample in a file.
    pub(crate) times: Vec<f64>,
    /// The source knows that the first sample does not follow on from the last chunk.
    pub(crate) gap_before: bool,
    /// Samples that the link lost in or before this chunk, whether bridged or left as a gap.
    pub(crate) lost: u64,
    /// One entry a channel, valid for the whole chunk; empty if the source does not report it.
    pub(crate) contact: Vec<Contact>,
    /// Percent.
    pub(crate) battery: Option<u8>,
}

impl Chunk {
    /// `samples` holds every channel of the first instant, then of the next. `times` holds the time
    /// of each instant in seconds, on the clock that the engine is given.
    pub fn new(samples: Vec<f64>, times: Vec<f64>) -> Self {
        Self { samples, times, ..Self::default() }
    }

    /// Each instant's time and values.
    pub(crate) fn frames(&self) -> impl Iterator<Item = (f64, &[f64])> {
        let width = (self.samples.len() / self.times.len().max(1)).max(1);
        self.times.iter().copied().zip(self.samples.chunks_exact(width))
    }
}
