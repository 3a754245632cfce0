//! The model file: one JSON value with a format version and a checksum.

use super::card::Card;
use super::control::{Control, SWITCH};
use super::familiarity::Familiarity;
use super::pipeline::{ensure_consistent, from_stored, to_stored};
use super::policy::{Calibration, Policy};
use super::{MAX_CLASSES, Model, builtin, pipelines};
use crate::error::{Error, Result, fail};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use serde_json::value::RawValue;
use sha2::{Digest, Sha256};
use std::io::Read;
use std::path::Path;

const FORMAT: &str = "intentd-model";
/// Each version only adds fields, so the earlier ones are read as they stand.
const VERSION: u64 = 3;
const MAX_BYTES: u64 = 256 << 20;

#[derive(Deserialize)]
struct Preamble {
    format: String,
    version: u64,
}

#[derive(Deserialize)]
struct Envelope<'a> {
    /// Of the text of `model`.
    sha256: String,
    #[serde(borrow)]
    model: &'a RawValue,
}

#[derive(Serialize, Deserialize)]
struct Body {
    pipeline: String,
    classes: Vec<String>,
    card: Card,
    settings: Value,
    calibration: Calibration,
    policy: Policy,
    familiarity: Familiarity,
    weights: Value,
}

impl Model {
    /// Reads a model file, or an embedded model such as `builtin:demo`.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::from_bytes(&Self::read_bytes(path)?, &path.display().to_string())
    }

    pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
        if let Some(name) = builtin::name_in(path) {
            return builtin::bytes(name).map(Vec::from);
        }
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes))
            .map_err(Error::io("read the model", path))?;
        Ok(bytes)
    }

    pub(crate) fn save(&self, path: &Path) -> Result<()> {
        crate::os::files::replace(path, &self.to_bytes()?)
    }

    pub(crate) fn to_bytes(&self) -> Result<Vec<u8>> {
        let body = to_stored(&Body {
            pipeline: self.pipeline_name.clone(),
            classes: self.classes.clone(),
            card: self.card.clone(),
            settings: self.pipeline.settings(),
            calibration: self.calibration.clone(),
            policy: self.policy.clone(),
            familiarity: self.familiarity.clone(),
            weights: self.decoder.weights(),
        });
        let bytes = seal(&body.to_string()).into_bytes();
        // JSON has no NaN, so a diverged fit would otherwise be saved and never open again.
        if Self::from_bytes(&bytes, "").is_err() {
            fail!(
                Training,
                "Training gave weights that are not numbers; check the recordings for flat or broken channels."
            );
        }
        Ok(bytes)
    }

    /// `name` says where the bytes came from, for errors.
    pub(crate) fn from_bytes(bytes: &[u8], name: &str) -> Result<Self> {
        let damaged = |why: &dyn std::fmt::Display| {
            Error::Model(format!("The model {name} is damaged ({why}); restore it from a copy or train it again."))
        };
        match serde_json::from_slice::<Preamble>(bytes) {
            Ok(Preamble { format, version: 1..=VERSION }) if format == FORMAT => {}
            Ok(Preamble { format, version }) if format == FORMAT => {
                fail!(
                    Model,
                    "The model {name} has format version {version} and this intentd reads up to version {VERSION}; upgrade intentd."
                )
            }
            Err(error) if bytes.starts_with(format!("{{\"format\":\"{FORMAT}\"").as_bytes()) => {
                return Err(if error.is_eof() { damaged(&"it is cut short") } else { damaged(&error) });
            }
            _ => fail!(Model, "{name} is not an intentd model; name a file written by `intentd train`."),
        }
        let envelope: Envelope = serde_json::from_slice(bytes).map_err(|error| damaged(&error))?;
        if checksum(envelope.model.get()) != envelope.sha256 {
            return Err(damaged(&"its checksum is wrong"));
        }
        let body = serde_json::from_str(envelope.model.get()).map_err(|error| damaged(&error))?;
        assemble(body).map_err(|error| damaged(&error.for_console()))
    }
}

/// Wraps the JSON text of a model in its envelope.
pub fn seal(body: &str) -> String {
    format!("{{\"format\":\"{FORMAT}\",\"version\":{VERSION},\"sha256\":\"{}\",\"model\":{body}}}\n", checksum(body))
}

fn checksum(text: &str) -> String {
    hex::encode(Sha256::digest(text))
}

fn assemble(body: Value) -> Result<Model> {
    let Body { pipeline: pipeline_name, classes, mut card, settings, calibration, policy, familiarity, weights } =
        from_stored(body)?;
    card.complete();
    let distinct = classes.iter().collect::<std::collections::HashSet<_>>().len() == classes.len();
    ensure_consistent(distinct && (2..=MAX_CLASSES).contains(&classes.len()), "classes")?;
    ensure_consistent(policy.is_valid() && calibration.is_valid(classes.len()), "thresholds")?;
    ensure_consistent(card.weighing.is_none_or(|weighing| weighing.is_valid()), "figures for weighing")?;
    ensure_consistent(!card.control.is_switch() || classes == [SWITCH, "rest"], "classes and control")?;
    let pipeline = (pipelines::find(&pipeline_name)?.restore)(settings)?;
    pipeline.shape().validate()?;
    ensure_consistent(pipeline.reads_face() == (card.control == Control::Face), "pipeline and control")?;
    ensure_consistent(familiarity.fits(pipeline.shape()), "channels and signal statistics")?;
    let decoder = pipeline.restore(weights, classes.len())?;
    Ok(Model { pipeline_name, pipeline, classes, decoder, calibration, policy, familiarity, card })
}
