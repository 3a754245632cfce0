//! Takes samples from an outlet: straight from its socket if it is on this computer, and otherwise through liblsl.

use super::socket::{Layout, Socket};
use super::{CALL_TIMEOUT_S, description};
use lsl::Pullable;
use std::io;
use std::net::Ipv4Addr;

const PATIENCE_S: f64 = 0.2;

pub enum Reader {
    Direct(Socket),
    Library(lsl::StreamInlet),
}

impl Reader {
    pub fn open(found: &lsl::StreamInfo, inlet: lsl::StreamInlet) -> io::Result<Self> {
        if let Some(socket) = open_directly(found) {
            return Ok(Self::Direct(socket));
        }
        // The first estimate takes most of a second, which must not be spent with samples waiting.
        inlet.time_correction(CALL_TIMEOUT_S).map_err(io::Error::other)?;
        inlet.open_stream(CALL_TIMEOUT_S).map_err(io::Error::other)?;
        Ok(Self::Library(inlet))
    }

    /// Waits a moment for samples, and appends all that have arrived, stamped on this computer's LSL clock.
    pub fn read(&mut self, stamps: &mut Vec<f64>, values: &mut Vec<f64>) -> io::Result<()> {
        match self {
            Self::Direct(socket) => socket.read(stamps, values),
            Self::Library(inlet) => pull(inlet, stamps, values).map_err(io::Error::other),
        }
    }
}

fn open_directly(found: &lsl::StreamInfo) -> Option<Socket> {
    let our_host = std::fs::read_to_string("/proc/sys/kernel/hostname").ok()?;
    let is_suitable = found.hostname() == our_host.trim() && found.version() >= 110;
    let port = description::data_port(&found.to_xml().ok()?).filter(|_| is_suitable)?;
    let layout = Layout {
        format: found.channel_format(),
        channels: found.channel_count() as usize,
        rate: found.nominal_srate(),
    };
    Socket::open((Ipv4Addr::LOCALHOST, port).into(), &found.uid(), layout).ok()
}

fn pull(inlet: &lsl::StreamInlet, stamps: &mut Vec<f64>, values: &mut Vec<f64>) -> Result<(), lsl::Error> {
    let (offset, mut patience, mut sample) = (inlet.time_correction(CALL_TIMEOUT_S)?, PATIENCE_S, Vec::<f64>::new());
    loop {
        let stamp = inlet.pull_sample_buf(&mut sample, std::mem::take(&mut patience))?;
        if stamp == 0.0 {
            return Ok(());
        }
        stamps.push(stamp + offset);
        values.extend(&sample);
    }
}
