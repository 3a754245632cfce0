//! The chair that a clinician has chosen, the memory of it, and the bridge that it stands for.

use crate::bridge::ros2::{self, settings};
use crate::bridge::serial;
use crate::error::{Error, Result, fail};
use crate::people::stored;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

pub const NO_ROS2: &str =
    "This intentd was built without ROS 2. Install the Debian package, or build it with the ros2 feature.";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "snake_case", deny_unknown_fields)]
pub enum ChairChoice {
    /// A board on a serial port.
    Serial {
        /// A path from /v1/chairs.
        port: String,
        /// What is sent for full speed forward, in per cent.
        #[serde(default = "percent")]
        #[schemars(range(max = 100))]
        max_linear: u8,
        /// What is sent for full speed of turning, in per cent.
        #[serde(default = "percent")]
        #[schemars(range(max = 100))]
        max_angular: u8,
    },
    /// A robot that subscribes to a ROS 2 topic.
    Ros2 {
        #[serde(default = "topic")]
        topic: String,
        /// TwistStamped rather than Twist.
        #[serde(default = "crate::config::yes")]
        stamped: bool,
        /// Leaves the stamp for the robot to fill in.
        #[serde(default)]
        zero_stamp: bool,
        /// In metres a second.
        #[serde(default = "limit::<0>")]
        max_linear: f64,
        /// In radians a second.
        #[serde(default = "limit::<1>")]
        max_angular: f64,
    },
}

fn percent() -> u8 {
    serial::DEFAULT_LIMIT
}

fn topic() -> String {
    settings::DEFAULT_TOPIC.into()
}

fn limit<const AXIS: usize>() -> f64 {
    settings::DEFAULT_LIMITS[AXIS]
}

impl ChairChoice {
    /// `ports` are those that may be named. Anything else could be a file or a terminal, which a request must not reach.
    pub fn check(&self, ports: &[PathBuf]) -> Result<()> {
        match self {
            Self::Serial { max_linear, max_angular, .. } if *max_linear.max(max_angular) > 100 => {
                fail!(Config, "A speed limit is over 100 per cent; use 0 to 100.")
            }
            Self::Serial { port, .. } if !ports.iter().any(|listed| listed.as_os_str() == port.as_str()) => {
                fail!(Config, "{port} is not among the serial ports; plug the board in, or choose one from the list.")
            }
            Self::Serial { .. } => Ok(()),
            Self::Ros2 { .. } if !ros2::IS_BUILT => Err(Error::Output(NO_ROS2.into())),
            Self::Ros2 { stamped: false, zero_stamp: true, .. } => {
                fail!(Config, "A message without a stamp cannot have a zero one; choose one of the two.")
            }
            Self::Ros2 { topic, max_linear, max_angular, .. } => {
                if let Some(limit) = [max_linear, max_angular].iter().find(|limit| !settings::LIMITS.contains(**limit))
                {
                    fail!(Config, "A speed limit is {limit}; use a number from 0 to 3.");
                }
                settings::dds_topic(topic).map(drop)
            }
        }
    }

    /// What follows `intentd bridge`.
    pub fn arguments(&self) -> Vec<String> {
        let limits = |linear: f64, angular: f64| [format!("--max-linear={linear}"), format!("--max-angular={angular}")];
        match self {
            Self::Serial { port, max_linear, max_angular } => ["serial".into(), port.clone()]
                .into_iter()
                .chain(limits((*max_linear).into(), (*max_angular).into()))
                .collect(),
            Self::Ros2 { topic, stamped, zero_stamp, max_linear, max_angular } => {
                let flags = [(!stamped).then_some("--unstamped"), zero_stamp.then_some("--zero-stamp")];
                let words = ["ros2".into(), format!("--topic={topic}")].into_iter();
                words
                    .chain(flags.into_iter().flatten().map(String::from))
                    .chain(limits(*max_linear, *max_angular))
                    .collect()
            }
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Remembered {
    chair: Option<ChairChoice>,
}

fn file(dir: &Path) -> PathBuf {
    dir.join("chair.json")
}

pub fn remember(dir: &Path, chair: Option<ChairChoice>) -> Result<()> {
    stored::write(&file(dir), &Remembered { chair })
}

pub fn recall(dir: &Path) -> Option<ChairChoice> {
    stored::recall::<Remembered>(&file(dir), "Connect the chair again.")?.chair
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stored_choice_opens_and_a_clinic_without_one_has_none() {
        let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
        let arguments = recall(&fixtures.join("chair-v1")).unwrap().arguments();
        assert_eq!(arguments, ["serial", "/dev/serial/by-id/usb-Uno-if00", "--max-linear=20", "--max-angular=30"]);
        assert_eq!(recall(&fixtures.join("clinic-v1")), None);
    }
}
