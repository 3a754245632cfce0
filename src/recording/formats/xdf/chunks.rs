//! Walks through an XDF file sample by sample. It keeps all that is whole in a file that is cut or damaged.

use super::header::{self, Header};
use super::{BOUNDARY, MAGIC, tag};
use crate::error::Result;
use crate::recording::formats::records::Number;
use crate::recording::input::Input;
use crate::recording::{limits, text};
use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};

pub enum Item {
    /// The date in the file's header, if it has one.
    Started(Option<f64>),
    Header(u32, Header),
    /// A stream, a time on its clock, and what to add to reach the recorder's clock.
    Offset(u32, f64, f64),
    /// A stream and a timestamp. The values are in the walker.
    Sample(u32, f64),
}

/// Why a chunk could not be read to its end.
enum Fault {
    Malformed,
    Io(io::Error),
    /// A clause on what is wrong with a whole header.
    Header(String),
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

struct Stream {
    number: Option<Number>,
    width: usize,
    period: f64,
    stamp: f64,
    is_skipped: bool,
}

pub struct Walker {
    input: Input,
    file: BufReader<File>,
    position: u64,
    chunk_end: u64,
    /// The current chunk's stream, and how many of its samples are left.
    pending: (u32, u64),
    streams: HashMap<u32, Stream>,
    bytes: Vec<u8>,
    number: Option<Number>,
    /// The newest sample, if it is text.
    pub texts: Vec<String>,
    pub is_cut: bool,
    pub damaged_parts: u64,
}

impl Walker {
    pub fn new(input: &Input) -> Result<Self> {
        let (file, chunk_end) = (input.reader()?, MAGIC.len() as u64);
        Ok(Self {
            input: input.clone(),
            file,
            position: 0,
            chunk_end,
            pending: (0, 0),
            streams: HashMap::new(),
            bytes: Vec::new(),
            number: None,
            texts: Vec::new(),
            is_cut: false,
            damaged_parts: 0,
        })
    }

    /// Leaves out the samples of a stream whose header has been seen.
    pub fn skip(&mut self, id: u32) {
        self.streams.entry(id).and_modify(|stream| stream.is_skipped = true);
    }

    /// The newest sample, if it is numbers.
    pub fn values(&self) -> Vec<f64> {
        let width = self.number.map_or(0, |number| self.bytes.len() / number.size());
        (0..width).map(|column| self.value(column)).collect()
    }

    /// A value of the newest sample; NaN if that is text.
    pub fn value(&self, column: usize) -> f64 {
        self.number.map_or(f64::NAN, |number| number.at(&self.bytes, column))
    }

    pub fn next(&mut self) -> Result<Option<Item>> {
        while self.pending.1 > 0 || self.chunk_end < self.input.size {
            match if self.pending.1 > 0 { self.sample().map(Some) } else { self.chunk() } {
                Ok(Some(item)) => return Ok(Some(item)),
                Ok(None) => {}
                Err(Fault::Malformed) => self.recover().map_err(|error| self.input.unreadable(error))?,
                Err(Fault::Io(error)) => return Err(self.input.unreadable(error)),
                Err(Fault::Header(why)) => return Err(self.input.damaged(why)),
            }
        }
        Ok(None)
    }

    fn chunk(&mut self) -> Result<Option<Item>, Fault> {
        self.seek(self.chunk_end)?;
        self.chunk_end = self.input.size;
        let length = self.length()?;
        let is_whole = length <= self.input.size - self.position;
        if is_whole {
            self.chunk_end = self.position + length;
        } else {
            // A boundary further on shows that the length is wrong, and that the file was not simply cut.
            let start = self.position;
            let is_damage = self.find_boundary()?;
            self.seek(start)?;
            if is_damage {
                return Err(Fault::Malformed);
            }
            self.is_cut = true;
        }
        let tag = u16::from_le_bytes(self.array()?);
        if tag == tag::FILE_HEADER && is_whole {
            self.fill(self.chunk_end - self.position)?;
            return Ok(Some(Item::Started(header::started(&text::field(&self.bytes)))));
        }
        if !matches!(tag, tag::STREAM_HEADER | tag::SAMPLES | tag::CLOCK_OFFSET) {
            return Ok(None);
        }
        let id = u32::from_le_bytes(self.array()?);
        match (tag, self.streams.get(&id)) {
            (tag::STREAM_HEADER, None) if is_whole => self.header(id).map(Some),
            (tag::CLOCK_OFFSET, Some(_)) => {
                Ok(Some(Item::Offset(id, f64::from_le_bytes(self.array()?), f64::from_le_bytes(self.array()?))))
            }
            (tag::SAMPLES, Some(stream)) => {
                if !stream.is_skipped {
                    self.pending = (id, self.length()?);
                }
                Ok(None)
            }
            _ => Err(Fault::Malformed),
        }
    }

    fn header(&mut self, id: u32) -> Result<Item, Fault> {
        self.fill(self.chunk_end - self.position)?;
        let header = Header::parse(&text::field(&self.bytes)).map_err(Fault::Header)?;
        let period = if header.rate > 0.0 { 1.0 / header.rate } else { 0.0 };
        let Header { number, width, .. } = header;
        self.streams.insert(id, Stream { number, width, period, stamp: 0.0, is_skipped: width == 0 });
        Ok(Item::Header(id, header))
    }

    fn sample(&mut self) -> Result<Item, Fault> {
        let id = self.pending.0;
        self.pending.1 -= 1;
        let stated = match self.array()? {
            [0] => None,
            [8] => Some(f64::from_le_bytes(self.array()?)).filter(|stamp| stamp.abs() < 1e15),
            _ => return Err(Fault::Malformed),
        };
        let stream = self.streams.get_mut(&id).ok_or(Fault::Malformed)?;
        stream.stamp = stated.unwrap_or(stream.stamp + stream.period);
        let Stream { number, width, stamp, .. } = *stream;
        self.number = number;
        self.texts.clear();
        if let Some(number) = number {
            self.fill((width * number.size()) as u64)?;
        } else {
            let mut room = limits::TEXT_BYTES as u64;
            for _ in 0..width {
                let length = self.length()?;
                room = room.checked_sub(length).ok_or(Fault::Malformed)?;
                self.fill(length)?;
                self.texts.push(text::decode(&self.bytes).into_owned());
            }
        }
        Ok(Item::Sample(id, stamp))
    }

    /// Goes on after the next boundary, if there is one.
    fn recover(&mut self) -> io::Result<()> {
        match self.find_boundary()? {
            true => self.damaged_parts += 1,
            false => self.is_cut = true,
        }
        (self.pending.1, self.chunk_end) = (0, self.position);
        Ok(())
    }

    fn find_boundary(&mut self) -> io::Result<bool> {
        let (mut window, boundary) = (0u128, u128::from_be_bytes(BOUNDARY));
        while self.position < self.input.size {
            let byte = *self.file.fill_buf()?.first().ok_or(io::ErrorKind::UnexpectedEof)?;
            self.file.consume(1);
            self.position += 1;
            window = window << 8 | u128::from(byte);
            if window == boundary {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn seek(&mut self, position: u64) -> io::Result<()> {
        self.file.seek_relative(position as i64 - self.position as i64)?;
        self.position = position;
        Ok(())
    }

    /// Counts `count` more bytes as read, if the chunk has them.
    fn claim(&mut self, count: u64) -> Result<(), Fault> {
        if count > (self.chunk_end - self.position).min(limits::TEXT_BYTES as u64) {
            return Err(Fault::Malformed);
        }
        self.position += count;
        Ok(())
    }

    fn fill(&mut self, count: u64) -> Result<(), Fault> {
        self.claim(count)?;
        self.bytes.resize(count as usize, 0);
        Ok(self.file.read_exact(&mut self.bytes)?)
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let mut bytes = [0; N];
        self.claim(N as u64)?;
        self.file.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    fn length(&mut self) -> Result<u64, Fault> {
        match self.array()? {
            [1] => Ok(u8::from_le_bytes(self.array()?).into()),
            [4] => Ok(u32::from_le_bytes(self.array()?).into()),
            [8] => Ok(u64::from_le_bytes(self.array()?)),
            _ => Err(Fault::Malformed),
        }
    }
}
