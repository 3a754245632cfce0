//! Packet captures: text files with one report or notification a line, in hex.

use super::protocol::{Batch, Decoder, Key};
use crate::error::{Error, Result, fail};
use crate::recording::folder::name_of;
use crate::recording::{Recording, Samples};
use crate::signal::{Chunk, StreamInfo, channels};
use std::collections::VecDeque;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

/// Bluetooth's longest notification, with room for spaces between its bytes.
const LONGEST_LINE: u64 = 2048;
const USUAL_RATE: u16 = 128;

/// Decodes a capture as a session would have. `serial` is the dongle's or the headset's; plaintext needs none.
pub fn open_capture(path: &Path, serial: Option<&str>) -> Result<Recording> {
    let open = || Capture::new(BufReader::new(File::open(path).map_err(Error::io("read", path))?), path, serial);
    let (rate, samples, warnings) = open()?.survey()?;
    for warning in &warnings {
        tracing::warn!("{}: {warning}", path.display());
    }
    let stream = StreamInfo::new(&name_of(path), &channels::EPOC, rate.into());
    Ok(Recording { warnings, ..Recording::new(stream, samples, Vec::new(), open()?) })
}

pub(super) struct Capture<R> {
    lines: R,
    path: PathBuf,
    serial: Option<String>,
    decoder: Decoder,
    ready: VecDeque<Batch>,
    line_number: u64,
    packets: u64,
    /// The capture ended before its counter showed the rate.
    short: bool,
    /// The first sample's time.
    origin: Option<f64>,
}

impl<R: BufRead> Capture<R> {
    pub(super) fn new(lines: R, path: &Path, serial: Option<&str>) -> Result<Self> {
        let mut keys = serial.map(keys_for).transpose()?.unwrap_or_default();
        keys.extend(Key::plaintext());
        Ok(Self {
            lines,
            path: path.into(),
            serial: serial.map(Into::into),
            decoder: Decoder::new(keys, None),
            ready: VecDeque::new(),
            line_number: 0,
            packets: 0,
            short: false,
            origin: None,
        })
    }

    /// What only reading to the end can tell: the rate, the number of samples, and warnings.
    pub(super) fn survey(mut self) -> Result<(u16, u64, Vec<String>)> {
        let path = self.path.display().to_string();
        let (mut rate, mut samples, mut lost) = (None, 0, 0);
        while let Some(batch) = self.next_batch()? {
            if *rate.get_or_insert(batch.rate) != batch.rate {
                let line = self.line_number;
                fail!(Recording, "The headset's rate changes near line {line} of {path}; split the file there.");
            }
            (samples, lost) = (samples + batch.chunk.times.len() as u64, lost + batch.chunk.lost);
        }
        let Some(rate) = rate else { return Err(Error::Recording(self.why_empty(&path))) };
        let warnings = [
            self.short.then(|| format!("It is too short to be sure of its rate, which is taken to be {rate} Hz.")),
            (lost > 0).then(|| {
                format!("{lost} of its samples were lost; short losses are bridged, and longer ones are gaps.")
            }),
            self.decoder.trouble().map(|_| "It ends in packets that no key decrypts; they are left out.".into()),
        ];
        Ok((rate, samples, warnings.into_iter().flatten().collect()))
    }

    fn why_empty(&self, path: &str) -> String {
        match &self.serial {
            _ if self.packets == 0 => format!("{path} holds no packets; capture again with the headset on."),
            _ if self.decoder.has_key() => format!("{path} ends before the headset has settled; capture for longer."),
            None => format!(
                "{path} is not plaintext EEG; give the dongle's serial number or the headset's id with --serial."
            ),
            Some(serial) => format!(
                "No key made from {serial} decrypts {path}; check the serial number (an Epoc X with firmware from 0x73f can be read only through EmotivPRO's LSL outlet)."
            ),
        }
    }

    fn next_batch(&mut self) -> Result<Option<Batch>> {
        while self.ready.is_empty() {
            match self.next_packet()? {
                Some(packet) => self.ready.extend(self.decoder.push(&packet, None)),
                None if self.decoder.has_key() || self.short => break,
                None => (self.ready, self.short) = (self.decoder.settle_for(USUAL_RATE).into(), true),
            }
        }
        Ok(self.ready.pop_front())
    }

    fn next_packet(&mut self) -> Result<Option<Vec<u8>>> {
        loop {
            let mut line = Vec::new();
            let read = self.lines.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line);
            let length = read.map_err(Error::io("read", &self.path))? as u64;
            if length == 0 {
                return Ok(None);
            }
            self.line_number += 1;
            let is_whole = line.ends_with(b"\n");
            line.retain(|byte| !byte.is_ascii_whitespace());
            match hex::decode(line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line)) {
                Ok(packet) if packet.is_empty() => {}
                Ok(packet) if length < LONGEST_LINE => {
                    self.packets += 1;
                    return Ok(Some(packet));
                }
                // A crash can cut the last line short.
                Err(hex::FromHexError::OddLength) if !is_whole && self.packets > 0 && length < LONGEST_LINE => {}
                _ => fail!(
                    Recording,
                    "Line {} of {} is not a packet; a capture has one packet a line, in hexadecimal.",
                    self.line_number,
                    self.path.display()
                ),
            }
        }
    }
}

impl<R: BufRead + Send> Samples for Capture<R> {
    fn next_chunk(&mut self) -> Result<Option<Chunk>> {
        let Some(Batch { mut chunk, .. }) = self.next_batch()? else { return Ok(None) };
        chunk.gap_before &= self.origin.is_some();
        for time in &mut chunk.times {
            *time -= *self.origin.get_or_insert(*time);
        }
        Ok(Some(chunk))
    }
}

fn keys_for(serial: &str) -> Result<Vec<Key>> {
    let serial = serial.trim().to_ascii_uppercase();
    Ok(match hex::decode(&serial) {
        Ok(seed) if matches!(seed.len(), 4 | 5) => Key::for_headset(&seed),
        _ if serial.len() == 16 => Key::for_dongle(&serial),
        _ => fail!(
            Config,
            "\"{serial}\" is not a serial number; give a dongle's 16 characters or a Bluetooth headset's 8, as `intentd devices` lists them."
        ),
    })
}

#[cfg(test)]
mod tests;
