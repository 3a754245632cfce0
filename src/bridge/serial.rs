//! Lines such as `$+030,+000*91`: linear and angular in per cent, and a CRC-8 of what is between `$` and `*`.

use super::{Output, PERIOD, Speeds};
use crate::error::{Error, Result};
use serial2::SerialPort;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Instant;

/// Below this a line takes too long, and lines would queue.
pub const SLOWEST_BAUD: u32 = 9600;

pub struct Serial {
    port: SerialPort,
    path: PathBuf,
    sent_at: Instant,
}

impl Serial {
    pub fn open(path: &Path, baud: u32) -> Result<Self> {
        let opened = SerialPort::open(path, baud).and_then(|mut port| port.set_write_timeout(PERIOD).map(|()| port));
        let port = opened.map_err(|error| {
            let advice = match error.kind() {
                io::ErrorKind::NotFound => "plug the board in, and look for it in /dev/serial/by-id",
                io::ErrorKind::PermissionDenied => "add this user to the group that owns it, usually dialout",
                _ => "check that it is a serial port, and that no other program has it open",
            };
            Error::Output(format!("Cannot open {} at {baud} baud ({error}); {advice}.", path.display()))
        })?;
        Ok(Self { port, path: path.into(), sent_at: Instant::now() })
    }

    fn write(&mut self, line: &str) -> io::Result<()> {
        // The last line has had time to leave. If it is still here, it is old.
        if std::mem::replace(&mut self.sent_at, Instant::now()).elapsed() >= PERIOD {
            self.port.discard_buffers()?;
        }
        self.port.write_all(line.as_bytes())
    }
}

impl Output for Serial {
    fn send(&mut self, speeds: Speeds) -> Result<()> {
        self.write(&line(speeds)).map_err(|error| {
            let path = self.path.display();
            Error::Output(format!("Cannot write to {path} ({error}); check the cable, and start the bridge again."))
        })
    }
}

fn line(percent: Speeds) -> String {
    // Towards zero, so that no limit is exceeded.
    let body = format!("{:+04},{:+04}", percent[0] as i32, percent[1] as i32);
    format!("${body}*{:02X}\n", crc8(body.as_bytes()))
}

/// CRC-8/SMBUS: polynomial 0x07, starting from 0.
fn crc8(bytes: &[u8]) -> u8 {
    let shift = |crc: u8, _| if crc & 0x80 == 0 { crc << 1 } else { crc << 1 ^ 0x07 };
    bytes.iter().fold(0, |crc, byte| (0..8).fold(crc ^ byte, shift))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_checksum_has_the_standard_check_value_and_lines_have_one_length() {
        assert_eq!(crc8(b"123456789"), 0xF4);
        assert_eq!(line([30.0, 0.0]), "$+030,+000*91\n");
        assert!(line([100.0, -7.5]).starts_with("$+100,-007*"));
        assert!(line([-0.0, 0.0]).starts_with("$+000,+000*"));
    }
}
