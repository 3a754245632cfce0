//! `geometry_msgs` velocities over DDS, as a ROS 2 node publishes them.

use super::{Output, Speeds};
use crate::error::{Error, Result};
use crate::os::clock;
use crate::pilot::VALID_MS;
use ros2_client::qos::WhenFull;
use ros2_client::{Context, ContextOptions, MessageTypeName, Name, Node, NodeName, NodeOptions, Publisher, QosProfile};
use serde::Serialize;
use std::fmt::Debug;
use std::time::Duration;

/// Untagged, because the wire format has only the fields' values, in order.
#[derive(Serialize)]
#[serde(untagged)]
enum Velocity {
    Stamped(Header, Twist),
    Plain(Twist),
}

#[derive(Serialize)]
struct Twist {
    linear: [f64; 3],
    angular: [f64; 3],
}

#[derive(Serialize)]
struct Header {
    sec: i32,
    nanosec: u32,
    frame_id: String,
}

pub struct Ros2 {
    publisher: Publisher<Velocity>,
    frame: Option<String>,
    _node: Node,
}

impl Ros2 {
    /// Publishes `TwistStamped` in `frame`, or `Twist` without one.
    pub fn open(topic: &str, domain: u16, frame: Option<String>) -> Result<Self> {
        let name = Name::parse(topic).map_err(|error| {
            Error::Config(format!("\"{topic}\" is no ROS topic name ({error}); use one such as /cmd_vel."))
        })?;
        let kind = MessageTypeName::new("geometry_msgs", if frame.is_some() { "TwistStamped" } else { "Twist" });
        // Reliable suits every subscriber. The lifespan keeps old messages from being sent again.
        let valid = Some(Duration::from_millis(VALID_MS.into()));
        let qos = QosProfile::publisher_default().reliability_reliable(WhenFull::Fail).lifespan(valid).deadline(valid);
        let context = Context::with_options(ContextOptions::new().domain_id(domain)).map_err(trouble)?;
        let options = NodeOptions::new().enable_rosout(false).start_parameter_services(false);
        let node_name = NodeName::new("/", "intentd_bridge").map_err(trouble)?;
        let mut node = context.new_node(node_name, options).map_err(trouble)?;
        let topic = node.create_topic(&name, kind, &qos).map_err(trouble)?;
        Ok(Self { publisher: node.create_publisher(&topic, Some(qos)).map_err(trouble)?, frame, _node: node })
    }
}

impl Output for Ros2 {
    fn send(&mut self, [linear, angular]: Speeds) -> Result<()> {
        let now = Duration::from_secs_f64(clock::unix());
        let (sec, nanosec) = (now.as_secs() as i32, now.subsec_nanos());
        let twist = Twist { linear: [linear, 0.0, 0.0], angular: [0.0, 0.0, angular] };
        let velocity = match self.frame.clone() {
            Some(frame_id) => Velocity::Stamped(Header { sec, nanosec, frame_id }, twist),
            None => Velocity::Plain(twist),
        };
        self.publisher.publish(velocity).map_err(|error| trouble(error.to_string()))
    }
}

fn trouble(error: impl Debug) -> Error {
    Error::Output(format!("DDS failed ({error:?}); check that a network interface is up, and start the bridge again."))
}
