//! Publishes the velocities. It is no ROS node: a node announces itself in a form that differs between releases, and
//! the newer one is reported to crash Humble's nodes.

use super::settings::{self, Network};
use super::subscribers::{Subscriber, Subscribers};
use super::writer::{Writer, trouble};
use crate::bridge::report::Report;
use crate::bridge::{Output, PERIOD, Speeds};
use crate::error::Result;
use crate::os::clock;
use crate::pilot::VALID_MS;
use rustdds::discovery::DiscoveredReaderData;
use rustdds::policy::{Deadline, Durability, History, Lifespan, Liveliness};
use rustdds::{DomainParticipant, DomainParticipantBuilder, Publisher, QosPolicies, Topic, TopicKind};
use serde::Serialize;
use std::net::Ipv4Addr;
use std::time::Duration;

/// An unacknowledged move is withdrawn at this age. It is looked at once a period, and withdrawing takes a moment.
const WITHDRAW_S: f64 = VALID_MS as f64 / 1000.0 - 2.0 * PERIOD.as_secs_f64();

/// Untagged, because the wire format has only the fields' values, in order.
#[derive(Clone, Serialize)]
#[serde(untagged)]
enum Velocity {
    Stamped(Header, Twist),
    Plain(Twist),
}

#[derive(Clone, Serialize)]
struct Twist {
    linear: [f64; 3],
    angular: [f64; 3],
}

#[derive(Clone, Serialize)]
struct Header {
    sec: i32,
    nanosec: u32,
    frame_id: String,
}

/// ROS subscribes reliably, and a reliable writer sends whatever was missed again, however old. The only way to take a
/// move back is to destroy its writer. So moves have one of their own, and zeros one that the robot always knows.
pub struct Ros2 {
    moves: Writer<Velocity>,
    zeros: Writer<Velocity>,
    is_moving: bool,
    subscribers: Subscribers,
    frame: Option<String>,
    zero_stamp: bool,
    /// The topic, as ROS and as DDS name it, and its type.
    names: [String; 3],
    topic: Topic,
    publisher: Publisher,
    participant: DomainParticipant,
}

impl Ros2 {
    /// Publishes `TwistStamped` in `frame`, or `Twist` without one.
    pub fn open(name: &str, network: &Network, frame: Option<String>, zero_stamp: bool) -> Result<Self> {
        let dds_name = settings::dds_topic(name)?;
        let kind = format!("geometry_msgs::msg::dds_::{}_", if frame.is_some() { "TwistStamped" } else { "Twist" });
        let mut builder = DomainParticipantBuilder::new(network.domain);
        if network.is_local {
            builder = builder.with_only_networks([Ipv4Addr::LOCALHOST]);
        }
        let (participant, qos) = (builder.build().map_err(trouble)?, qos());
        let topic =
            participant.create_topic(dds_name.clone(), kind.clone(), &qos, TopicKind::NoKey).map_err(trouble)?;
        let publisher = participant.create_publisher(&qos).map_err(trouble)?;
        Ok(Self {
            moves: Writer::new(&publisher, &topic, &qos)?,
            zeros: Writer::new(&publisher, &topic, &qos)?,
            is_moving: false,
            subscribers: Subscribers::default(),
            frame,
            zero_stamp,
            names: [name.into(), dds_name, kind],
            topic,
            publisher,
            participant,
        })
    }

    fn subscriber(&self, reader: &DiscoveredReaderData) -> Option<Subscriber> {
        let [_, dds_name, kind] = &self.names;
        let found = Some(&reader.subscription_topic_data).filter(|found| found.topic_name() == dds_name)?;
        let short = |kind: &str| kind.rsplit("::").next().unwrap_or_default().trim_end_matches('_').to_owned();
        let misfit = match qos().compliance_failure_wrt(&found.qos()) {
            _ if found.type_name() != kind => Some(format!("takes {}, not {}", short(found.type_name()), short(kind))),
            policy => policy.map(|policy| format!("asks for a {policy:?} that the bridge does not offer")),
        };
        Some(Subscriber { id: found.key(), is_reliable: found.qos().is_reliable(), misfit })
    }

    fn velocity(&self, [linear, angular]: Speeds) -> Velocity {
        let stamp = Duration::from_secs_f64(if self.zero_stamp { 0.0 } else { clock::unix() });
        let (sec, nanosec) = (stamp.as_secs() as i32, stamp.subsec_nanos());
        let twist = Twist { linear: [linear, 0.0, 0.0], angular: [0.0, 0.0, angular] };
        match self.frame.clone() {
            Some(frame_id) => Velocity::Stamped(Header { sec, nanosec, frame_id }, twist),
            None => Velocity::Plain(twist),
        }
    }
}

/// Reliable suits every subscriber.
fn qos() -> QosPolicies {
    let valid = rustdds::Duration::from_millis(VALID_MS.into());
    QosPolicies::builder()
        .reliable(rustdds::Duration::ZERO)
        .durability(Durability::Volatile)
        .history(History::KeepLast { depth: 1 })
        .liveliness(Liveliness::Automatic { lease_duration: rustdds::Duration::INFINITE })
        .deadline(Deadline(valid))
        .lifespan(Lifespan { duration: valid })
        .build()
}

impl Output for Ros2 {
    fn sense(&mut self, now: f64) -> Result<Report> {
        let readers = self.participant.discovered_readers();
        self.subscribers.update(readers.iter().filter_map(|reader| self.subscriber(reader)).collect());
        if self.zeros.take_acknowledgements() | self.moves.take_acknowledgements() {
            self.subscribers.note_acknowledgement();
        }
        if self.moves.oldest_unacknowledged().is_some_and(|sent_at| now - sent_at >= WITHDRAW_S) {
            self.moves = Writer::new(&self.publisher, &self.topic, &qos())?;
        }
        Ok(self.subscribers.report(&self.names[0], now))
    }

    fn send(&mut self, speeds: Speeds, now: f64) -> Result<()> {
        let (velocity, is_moving) = (self.velocity(speeds), speeds != [0.0; 2]);
        self.subscribers.note_message(now);
        // Two writers keep no order between them, so a move that arrives late is followed by a zero of its own.
        if std::mem::replace(&mut self.is_moving, is_moving) || is_moving {
            self.moves.write(velocity.clone(), now)?;
        }
        if is_moving { Ok(()) } else { self.zeros.write(velocity, now) }
    }
}
