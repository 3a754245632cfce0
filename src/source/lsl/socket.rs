//! Reads an outlet's numeric samples from its socket (LSL protocol 1.10).
//!
//! liblsl 1.13 waits for a sample by polling every millisecond, which costs a thousand wake-ups a second
//! and half our latency budget. A blocking read costs neither. Metadata and clock offsets stay with liblsl.

use super::library::ChannelFormat;
use crate::recording::Number;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::Duration;

const HANDSHAKE: Duration = Duration::from_secs(2);
/// Every feed opens with two test samples that carry this stamp.
const TEST_STAMP: f64 = 123456.789;
/// What a stream without a rate is given room for. An outlet sends nothing to an inlet that has no room.
const UNSTATED_RATE: f64 = 1000.0;
const MAX_HEADER: usize = 4096;
const MAX_BATCH: usize = 1 << 20;

/// How samples lie on the wire: a tag, a stamp unless it is implied, then little-endian values.
pub struct Layout {
    pub format: ChannelFormat,
    pub channels: usize,
    pub rate: f64,
}

impl Layout {
    fn number(&self) -> Number {
        match self.format {
            ChannelFormat::Int8 => Number::I8,
            ChannelFormat::Int16 => Number::I16,
            ChannelFormat::Int32 => Number::I32,
            ChannelFormat::Int64 => Number::I64,
            ChannelFormat::Float32 => Number::F32,
            _ => Number::F64,
        }
    }

    /// Appends the whole samples at the start of `bytes`, and returns how many bytes they took.
    fn parse(&self, bytes: &[u8], last: &mut f64, stamps: &mut Vec<f64>, values: &mut Vec<f64>) -> io::Result<usize> {
        let (mut rest, number) = (bytes, self.number());
        loop {
            let (stamp, body) = match rest {
                [1, body @ ..] => (if self.rate > 0.0 { *last + 1.0 / self.rate } else { *last }, body),
                [2, stamped @ ..] => match stamped.split_first_chunk() {
                    Some((stamp, body)) => (f64::from_le_bytes(*stamp), body),
                    None => break,
                },
                [] => break,
                _ => return Err(invalid("it sent something that is not a sample")),
            };
            let Some((sample, after)) = body.split_at_checked(self.channels * number.size()) else { break };
            values.extend((0..self.channels).map(|channel| number.at(sample, channel)));
            stamps.push(stamp);
            (*last, rest) = (stamp, after);
        }
        Ok(bytes.len() - rest.len())
    }
}

pub struct Socket {
    socket: TcpStream,
    patience: Duration,
    layout: Layout,
    unread: Vec<u8>,
    block: Vec<u8>,
    last_stamp: f64,
    test_samples: usize,
}

impl Socket {
    pub fn open(address: SocketAddr, uid: &str, layout: Layout) -> io::Result<Self> {
        let mut socket = TcpStream::connect_timeout(&address, HANDSHAKE)?;
        socket.set_read_timeout(Some(HANDSHAKE))?;
        socket.set_write_timeout(Some(HANDSHAKE))?;
        // Claiming to be slow at swapping bytes makes a big-endian outlet do it for us.
        let request = format!(
            "LSL:streamfeed/110 {uid}\r\nNative-Byte-Order: 1234\r\nEndian-Performance: 0\r\nHas-IEEE754-Floats: 1\r\n\
             Supports-Subnormals: 1\r\nValue-Size: {}\r\nData-Protocol-Version: 110\r\nMax-Buffer-Length: {}\r\n\
             Max-Chunk-Length: 0\r\n\r\n",
            layout.number().size(),
            (f64::from(super::BUFFERED_S) * if layout.rate > 0.0 { layout.rate } else { UNSTATED_RATE })
                .max(super::LEAST_BUFFERED) as i32
        );
        socket.write_all(request.as_bytes())?;
        let header = read_header(&mut socket)?;
        if !["lsl/110 200", "byte-order: 1234", "data-protocol-version: 110"].iter().all(|part| header.contains(part)) {
            return Err(invalid("it does not speak LSL protocol 1.10"));
        }
        Ok(Self {
            socket,
            patience: HANDSHAKE,
            layout,
            unread: Vec::new(),
            block: vec![0; 1 << 16],
            last_stamp: 0.0,
            test_samples: 2,
        })
    }

    /// Waits up to `patience` for samples, and appends those that have arrived.
    pub fn read(&mut self, stamps: &mut Vec<f64>, values: &mut Vec<f64>, patience: Duration) -> io::Result<()> {
        if std::mem::replace(&mut self.patience, patience) != patience {
            self.socket.set_read_timeout(Some(patience))?;
        }
        loop {
            let count = match crate::os::net::read(&self.socket, &mut self.block) {
                Ok(0) => return Err(ErrorKind::UnexpectedEof.into()),
                Ok(count) => count,
                Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => 0,
                Err(error) => return Err(error),
            };
            self.unread.extend_from_slice(&self.block[..count]);
            if count < self.block.len() || self.unread.len() > MAX_BATCH {
                break;
            }
        }
        let used = self.layout.parse(&self.unread, &mut self.last_stamp, stamps, values)?;
        self.unread.drain(..used);
        while self.test_samples > 0 && !stamps.is_empty() {
            if stamps.remove(0) != TEST_STAMP {
                return Err(invalid("its test samples are wrong"));
            }
            values.drain(..self.layout.channels);
            self.test_samples -= 1;
        }
        Ok(())
    }
}

fn read_header(socket: &mut TcpStream) -> io::Result<String> {
    let (mut header, mut byte) = (Vec::new(), [0]);
    while !header.ends_with(b"\r\n\r\n") && header.len() < MAX_HEADER {
        socket.read_exact(&mut byte)?;
        header.extend(byte);
    }
    Ok(String::from_utf8_lossy(&header).to_lowercase())
}

fn invalid(why: &str) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, why)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn parse(bytes: &[u8]) -> io::Result<(usize, Vec<f64>, Vec<f64>)> {
        let (layout, mut stamps, mut values) =
            (Layout { format: ChannelFormat::Int16, channels: 2, rate: 4.0 }, vec![], vec![]);
        Ok((layout.parse(bytes, &mut 0.0, &mut stamps, &mut values)?, stamps, values))
    }

    #[test]
    fn implied_stamps_follow_the_rate_and_half_a_sample_waits() {
        let bytes = [&[2][..], &10f64.to_le_bytes(), &[1, 0, 255, 255], &[1, 2, 0, 3, 0], &[1, 9]].concat();
        assert_eq!(parse(&bytes).unwrap(), (18, vec![10.0, 10.25], vec![1.0, -1.0, 2.0, 3.0]));
        assert!(parse(&[7]).is_err());
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(500))]
        #[test]
        fn any_bytes_give_whole_samples_or_an_error(bytes in prop::collection::vec(1u8..3, 0..80), stray: u8) {
            if let Ok((used, stamps, values)) = parse(&[bytes.as_slice(), &[stray]].concat()) {
                prop_assert!(used <= bytes.len() + 1 && values.len() == 2 * stamps.len());
            }
        }
    }
}
