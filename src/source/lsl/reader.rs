//! Takes samples from an outlet: straight from its socket where we can, and otherwise through liblsl.

use super::discovery::Found;
use super::library::{ChannelFormat, Error, Pullable, StreamInlet};
use super::socket::{Layout, Socket};
use super::{BUFFERED_S, CALL_TIMEOUT_S, LEAST_BUFFERED, description};
use crate::signal::{Channel, Chunk};
use std::io;
use std::net::Ipv4Addr;
use std::time::Duration;

/// What an outlet tells an inlet before any samples.
pub struct Description {
    pub inlet: StreamInlet,
    /// In order; none if the stream lists none.
    pub channels: Vec<Channel>,
}

impl Description {
    pub fn ask(found: &Found) -> io::Result<Self> {
        let seconds = match found.sighting.rate {
            rate if rate > 0.0 => BUFFERED_S.max((LEAST_BUFFERED / rate).ceil() as i32),
            _ => BUFFERED_S,
        };
        // Without liblsl's recovery, which would take any stream with the same id.
        let inlet = StreamInlet::new(&found.info, seconds, 0, false).map_err(io::Error::other)?;
        let xml = inlet.info(CALL_TIMEOUT_S).and_then(|info| info.to_xml()).map_err(io::Error::other)?;
        Ok(Self { inlet, channels: description::channels(&xml) })
    }
}

pub enum Reader {
    /// On this computer, whose clock it shares.
    Local(Socket),
    /// On another, whose clock liblsl follows.
    Remote(Socket, StreamInlet),
    /// With an old protocol, or at an address that liblsl keeps to itself.
    Library(StreamInlet),
}

impl Reader {
    pub fn open(found: &Found, inlet: StreamInlet) -> io::Result<Self> {
        if let Some(socket) = may_be_local(found).then(|| open_directly(found, Ipv4Addr::LOCALHOST)).flatten() {
            return Ok(Self::Local(socket));
        }
        // The first estimate takes most of a second, which must not be spent with samples waiting.
        inlet.time_correction(CALL_TIMEOUT_S).map_err(io::Error::other)?;
        if let Some(socket) = found.addresses.first().and_then(|&address| open_directly(found, address)) {
            return Ok(Self::Remote(socket, inlet));
        }
        inlet.open_stream(CALL_TIMEOUT_S).map_err(io::Error::other)?;
        Ok(Self::Library(inlet))
    }

    /// What turns the outlet's LSL clock into ours.
    pub fn clock_offset(&self) -> io::Result<f64> {
        match self {
            Self::Local(_) => Ok(0.0),
            Self::Remote(_, inlet) | Self::Library(inlet) => {
                inlet.time_correction(CALL_TIMEOUT_S).map_err(io::Error::other)
            }
        }
    }

    /// Waits up to `patience` for samples, and appends all that have arrived, stamped on this computer's LSL clock.
    pub fn read(&mut self, chunk: &mut Chunk, patience: Duration) -> io::Result<()> {
        let Chunk { times: stamps, samples: values, .. } = chunk;
        let (offset, known) = (self.clock_offset()?, stamps.len());
        match self {
            Self::Local(socket) | Self::Remote(socket, _) => socket.read(stamps, values, patience)?,
            Self::Library(inlet) => pull(inlet, stamps, values, patience).map_err(io::Error::other)?,
        }
        stamps[known..].iter_mut().for_each(|stamp| *stamp += offset);
        Ok(())
    }
}

fn may_be_local(found: &Found) -> bool {
    let has_our_name = || crate::os::identity::host_name().as_ref() == Some(&found.sighting.host);
    if found.addresses.is_empty() { has_our_name() } else { found.addresses.contains(&Ipv4Addr::LOCALHOST) }
}

/// An outlet refuses a uid that is not its own, so a wrong guess at the address is harmless.
fn open_directly(Found { info, .. }: &Found, address: Ipv4Addr) -> Option<Socket> {
    let is_numeric = !matches!(info.channel_format(), ChannelFormat::String | ChannelFormat::Undefined);
    let port = description::data_port(&info.to_xml().ok()?).filter(|_| info.version() >= 110 && is_numeric)?;
    let layout =
        Layout { format: info.channel_format(), channels: info.channel_count() as usize, rate: info.nominal_srate() };
    Socket::open((address, port).into(), &info.uid(), layout).ok()
}

fn pull(inlet: &StreamInlet, stamps: &mut Vec<f64>, values: &mut Vec<f64>, patience: Duration) -> Result<(), Error> {
    let (mut patience, mut sample) = (patience.as_secs_f64(), Vec::<f64>::new());
    loop {
        let stamp = inlet.pull_sample_buf(&mut sample, std::mem::take(&mut patience))?;
        if stamp == 0.0 {
            return Ok(());
        }
        stamps.push(stamp);
        values.extend(&sample);
    }
}
