//! The ROS 2 bridge's defaults and limits, and what ROS's names and environment variables mean.

use crate::error::{Result, fail};
use std::ops::RangeInclusive;

pub const DEFAULT_TOPIC: &str = "/cmd_vel";
/// In metres and radians a second.
pub const DEFAULT_LIMITS: [f64; 2] = [0.2, 0.4];
pub const LIMITS: RangeInclusive<f64> = 0.0..=3.0;

/// The topic's name in DDS.
pub fn dds_topic(topic: &str) -> Result<String> {
    let relative = topic.strip_prefix('/').unwrap_or(topic);
    let is_word = |word: &str| {
        word.starts_with(|first: char| !first.is_ascii_digit())
            && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    if !relative.split('/').all(is_word) || relative.len() > 247 {
        fail!(Config, "{topic:?} is no ROS topic name; use letters, digits, _ and /, such as /cmd_vel.");
    }
    Ok(format!("rt/{relative}"))
}

/// How far DDS reaches.
#[cfg(feature = "ros2")]
#[derive(Debug, PartialEq)]
pub struct Network {
    pub domain: u16,
    pub is_local: bool,
}

#[cfg(feature = "ros2")]
impl Network {
    /// `variable` reads the environment.
    pub fn new(domain: Option<String>, variable: impl Fn(&str) -> Option<String>) -> Result<Self> {
        let variable = |name| variable(name).filter(|value| !value.is_empty());
        let domain = domain.or_else(|| variable("ROS_DOMAIN_ID")).unwrap_or("0".into());
        // Above this, the ports that DDS works out from it do not exist.
        let Ok(domain @ 0..=232) = domain.trim().parse() else {
            fail!(Config, "The ROS domain is \"{domain}\"; use 0 to 232.");
        };
        let (only, range) = (variable("ROS_LOCALHOST_ONLY"), variable("ROS_AUTOMATIC_DISCOVERY_RANGE"));
        let is_local = match (only.as_deref(), range.as_deref()) {
            (Some("1"), _) | (None | Some("0"), Some("LOCALHOST")) => true,
            (None | Some("0"), None | Some("SUBNET" | "SYSTEM_DEFAULT")) => false,
            (None | Some("0"), Some("OFF")) => {
                fail!(
                    Config,
                    "ROS_AUTOMATIC_DISCOVERY_RANGE is OFF, so no robot can be found; use LOCALHOST or SUBNET."
                )
            }
            (None | Some("0"), Some(range)) => {
                fail!(Config, "ROS_AUTOMATIC_DISCOVERY_RANGE is \"{range}\"; use LOCALHOST or SUBNET.")
            }
            (Some(only), _) => fail!(Config, "ROS_LOCALHOST_ONLY is \"{only}\"; use 1 or 0."),
        };
        Ok(Self { domain, is_local })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_topic_is_named_as_ros_names_it() {
        assert_eq!(["cmd_vel", "/a/_b2"].map(|topic| dds_topic(topic).unwrap()), ["rt/cmd_vel", "rt/a/_b2"]);
        for topic in ["", "/", "a/", "a//b", "/2a", "a b", "--url", "é"] {
            assert!(dds_topic(topic).is_err(), "{topic}");
        }
    }

    #[cfg(feature = "ros2")]
    #[test]
    fn either_variable_keeps_it_on_this_computer_and_a_doubtful_value_is_refused() {
        let is_local = |(only, range): (&str, &str)| {
            let all = [("ROS_LOCALHOST_ONLY", only), ("ROS_AUTOMATIC_DISCOVERY_RANGE", range)];
            let variable = |name: &str| all.iter().find(|(known, _)| *known == name).map(|(_, value)| (*value).into());
            Network::new(None, variable).ok().map(|network| network.is_local)
        };
        assert_eq!([("1", "SUBNET"), ("0", "LOCALHOST"), ("", "LOCALHOST")].map(is_local), [Some(true); 3]);
        assert_eq!([("", ""), ("0", "SUBNET"), ("", "SYSTEM_DEFAULT")].map(is_local), [Some(false); 3]);
        assert_eq!([("true", ""), ("", "localhost"), ("", "OFF")].map(is_local), [None; 3]);
    }
}
