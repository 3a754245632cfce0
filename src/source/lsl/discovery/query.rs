//! LSL's discovery: a query in one datagram, which each outlet answers with its description.
//!
//! liblsl 1.13 asks only along the default route, asks peers half a second late, and tells neither where an answer
//! came from nor that the query could not be sent. We need all four.

use super::{FORGET_S, Found};
use crate::os::clock;
use crate::source::lsl::library::StreamInfo;
use crate::source::lsl::network::{LOOPBACK_BROADCAST, Reach, Scope};
use if_addrs::{IfAddr, Ifv4Addr};
use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4, UdpSocket};
use std::ops::Range;
use std::time::Duration;

pub const QUERY_PORT: u16 = 16571;
pub const QUERY_START: &str = "LSL:shortinfo\r\n";
/// Each outlet also answers on a port of its own among these. Firewalls that allow LSL allow them.
const STREAM_PORTS: Range<u16> = 16572..16604;
const LINK_GROUPS: [Ipv4Addr; 2] = [Ipv4Addr::BROADCAST, Ipv4Addr::new(224, 0, 0, 183)];
const SITE_GROUP: Ipv4Addr = Ipv4Addr::new(239, 255, 172, 215);
const SITE_HOPS: u32 = 24;
/// Outlets start their answer with this.
const QUERY_ID: &str = "16571";
/// The second query follows soon, in case the first was lost.
const FIRST_PAUSE_S: f64 = 0.3;
const PAUSE_S: f64 = 1.0;
const MAX_STREAMS: usize = 1024;

pub struct Asker {
    pub reach: &'static Reach,
    /// Whether a filter on this computer stopped every query to the network.
    pub is_forbidden: bool,
    socket: UdpSocket,
    next_query: Option<f64>,
    /// By uid, with the time of the last answer.
    streams: BTreeMap<String, (Found, f64)>,
    interfaces: Vec<Ifv4Addr>,
    datagram: Vec<u8>,
}

impl Asker {
    pub fn new(reach: &'static Reach) -> io::Result<Self> {
        let address = if reach.is_local() { Ipv4Addr::LOCALHOST } else { Ipv4Addr::UNSPECIFIED };
        // Outlets take their ports from the low end.
        let ports: Vec<SocketAddr> = STREAM_PORTS.rev().chain([0]).map(|port| (address, port).into()).collect();
        let socket = UdpSocket::bind(ports.as_slice())?;
        socket.set_broadcast(true)?;
        socket.set_multicast_ttl_v4(if reach.scope == Scope::Site { SITE_HOPS } else { 1 })?;
        let (streams, interfaces, datagram) = (BTreeMap::new(), Vec::new(), vec![0; 1 << 16]);
        Ok(Self { reach, is_forbidden: false, socket, next_query: None, streams, interfaces, datagram })
    }

    pub fn listen(&mut self, time: Duration) -> Vec<Found> {
        let start = clock::now();
        if self.next_query.is_none_or(|due| due <= start) {
            self.next_query = Some(start + self.next_query.map_or(FIRST_PAUSE_S, |_| PAUSE_S));
            self.ask();
        }
        while let Ok(left) = Duration::try_from_secs_f64(start + time.as_secs_f64() - clock::now())
            && self.socket.set_read_timeout(Some(left)).is_ok()
        {
            if let Ok((length, SocketAddr::V4(sender))) = self.socket.recv_from(&mut self.datagram) {
                self.note_answer(length, *sender.ip());
            }
        }
        self.streams.retain(|_, (_, heard_at)| start - *heard_at < FORGET_S);
        self.streams.values().map(|(found, _)| found.clone()).collect()
    }

    fn ask(&mut self) {
        let port = self.socket.local_addr().map_or(0, |address| address.port());
        let query = format!("{QUERY_START}session_id='default'\r\n{port} {QUERY_ID}\r\n");
        let send = |target| self.socket.send_to(query.as_bytes(), target).map_err(|error| error.kind());
        this_computer().map(send).for_each(drop);
        if !self.reach.is_local() {
            // Afresh each time: the network may come up after we do.
            self.interfaces = interfaces();
            let sent: Vec<_> = other_computers(self.reach, &self.interfaces).into_iter().map(send).collect();
            self.is_forbidden = sent.contains(&Err(ErrorKind::PermissionDenied)) && sent.iter().all(Result::is_err);
        }
    }

    fn note_answer(&mut self, length: usize, sender: Ipv4Addr) {
        let is_ours = sender.is_loopback() || self.interfaces.iter().any(|interface| interface.ip == sender);
        let address = if is_ours { Ipv4Addr::LOCALHOST } else { sender };
        let Some(info) = description(&self.datagram[..length], address)
            .and_then(|xml| StreamInfo::from_xml(&xml).ok())
            .filter(|info| !info.uid().is_empty())
        else {
            return;
        };
        if self.streams.len() < MAX_STREAMS || self.streams.contains_key(&info.uid()) {
            let (found, heard_at) = self.streams.entry(info.uid()).or_insert_with(|| (Found::new(info, vec![]), 0.0));
            *heard_at = clock::now();
            if !found.addresses.contains(&address) && found.addresses.len() < MAX_STREAMS {
                found.addresses.push(address);
            }
        }
    }
}

/// The XML in an answer, with the address at which an inlet will look for the outlet.
fn description(answer: &[u8], address: Ipv4Addr) -> Option<String> {
    let answer = String::from_utf8_lossy(answer);
    let xml = answer.strip_prefix(QUERY_ID)?.strip_prefix("\r\n")?;
    // liblsl reads the first element of a name.
    xml.contains("<info>").then(|| xml.replacen("<info>", &format!("<info><v4address>{address}</v4address>"), 1))
}

/// A broadcast reaches every outlet that shares the query port. The rest are asked one by one.
pub fn this_computer() -> impl Iterator<Item = SocketAddrV4> {
    let own_ports = STREAM_PORTS.map(|port| SocketAddrV4::new(Ipv4Addr::LOCALHOST, port));
    own_ports.chain([SocketAddrV4::new(LOOPBACK_BROADCAST, QUERY_PORT)])
}

fn other_computers(reach: &Reach, interfaces: &[Ifv4Addr]) -> Vec<SocketAddrV4> {
    let subnets = interfaces.iter().filter(|interface| interface.prefixlen < 31);
    let broadcasts = subnets.map(|interface| interface.ip | !interface.netmask).chain(LINK_GROUPS);
    let groups: Vec<Ipv4Addr> = match reach.scope {
        Scope::Machine => Vec::new(),
        Scope::Link => broadcasts.collect(),
        Scope::Site => broadcasts.chain([SITE_GROUP]).collect(),
    };
    let peers = reach.peers.iter().flat_map(|&peer| STREAM_PORTS.chain([QUERY_PORT]).map(move |port| (peer, port)));
    let targets = groups.into_iter().map(|group| (group, QUERY_PORT)).chain(peers);
    targets.map(|(address, port)| SocketAddrV4::new(address, port)).collect()
}

fn interfaces() -> Vec<Ifv4Addr> {
    let all = if_addrs::get_if_addrs().unwrap_or_default().into_iter();
    let v4 = all.filter_map(|interface| if let IfAddr::V4(address) = interface.addr { Some(address) } else { None });
    v4.filter(|address| !address.ip.is_loopback()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn the_default_scope_asks_no_other_computer_and_a_link_asks_each_subnet() {
        let (ip, netmask) = (Ipv4Addr::new(192, 0, 2, 7), Ipv4Addr::new(255, 255, 255, 0));
        let interfaces = [Ifv4Addr { ip, netmask, prefixlen: 24, broadcast: None }];
        let targets = |scope| other_computers(&Reach { scope, peers: Vec::new() }, &interfaces);
        assert_eq!(targets(Scope::Machine), []);
        assert_eq!(targets(Scope::Link)[0].to_string(), "192.0.2.255:16571");
        assert!(this_computer().all(|target| target.ip().is_loopback()));
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]
        #[test]
        fn a_spoilt_answer_is_no_stream_or_one_that_can_be_listed(at in 0usize..400, byte: u8, length in 0usize..500) {
            let mut answer = format!(
                "{QUERY_ID}\r\n<info><name>a</name><channel_count>1</channel_count><nominal_srate>0</nominal_srate>\
                 <version>1.1</version><created_at>1</created_at><uid>b</uid><v4data_port>1</v4data_port>\
                 <v4service_port>1</v4service_port><v6data_port>0</v6data_port><v6service_port>0</v6service_port></info>"
            )
            .into_bytes();
            answer.get_mut(at).into_iter().for_each(|old| *old = byte);
            let is_whole = at >= answer.len() && length >= answer.len();
            answer.truncate(length);
            let info = description(&answer, Ipv4Addr::LOCALHOST).and_then(|xml| StreamInfo::from_xml(&xml).ok());
            let name = info.map(|info| Found::new(info, Vec::new()).sighting.name);
            prop_assert!(!is_whole || name.as_deref() == Some("a"));
        }
    }
}
