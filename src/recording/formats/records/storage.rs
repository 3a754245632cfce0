//! Fetches records from a file. BrainVision's other orders and forms are made into records on the way.

use super::Records;
use crate::error::{Result, fail};
use crate::recording::input::Input;
use crate::recording::limits;
use crate::recording::text::{decode, printable};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};

#[derive(Debug, Clone, Copy, Default)]
pub enum Storage {
    /// One record after another.
    #[default]
    Records,
    /// All the `bytes` of one signal, then those of the next.
    Signals { bytes: u64 },
    /// A line of text for each record, which then holds one double of each signal.
    Lines(Lines),
}

#[derive(Debug, Clone, Copy)]
pub struct Lines {
    pub skipped_lines: usize,
    pub skipped_columns: usize,
    pub has_decimal_comma: bool,
}

pub struct Loader {
    input: Input,
    file: BufReader<File>,
    storage: Storage,
    position: u64,
    signals: usize,
    /// The size of the numbers, if their bytes are to be reversed.
    reversed: Option<usize>,
    /// Records or lines so far.
    count: u64,
}

impl Loader {
    pub fn new(input: &Input, records: &Records) -> Result<Self> {
        let (mut file, storage, position) = (input.reader()?, records.storage, records.position);
        file.seek(SeekFrom::Start(position)).map_err(|error| input.unreadable(error))?;
        let reversed = records.signals.first().map(|signal| signal.number.size()).filter(|_| records.is_big_endian);
        Ok(Self { input: input.clone(), file, storage, position, signals: records.signals.len(), reversed, count: 0 })
    }

    /// Overwrites `record` with the next one.
    pub fn load(&mut self, record: &mut [u8]) -> Result<()> {
        let loaded = match self.storage {
            Storage::Records => self.file.read_exact(record),
            Storage::Signals { bytes } => self.gather(record, bytes),
            Storage::Lines(lines) => {
                self.parse(record, lines)?.then_some(()).ok_or(io::ErrorKind::UnexpectedEof.into())
            }
        };
        self.reversed.inspect(|&size| record.chunks_exact_mut(size).for_each(<[u8]>::reverse));
        loaded.map_err(|error| self.input.unreadable(error))
    }

    /// The last record may be only partly filled.
    fn gather(&mut self, record: &mut [u8], bytes: u64) -> io::Result<()> {
        let (length, file) = (record.len() / self.signals, self.file.get_mut());
        let done = self.count * length as u64;
        for (part, signal) in record.chunks_exact_mut(length).zip(0..) {
            file.seek(SeekFrom::Start(self.position + signal * bytes + done))?;
            file.read_exact(&mut part[..(bytes - done).min(length as u64) as usize])?;
        }
        self.count += 1;
        Ok(())
    }

    /// Returns false at the end of the file.
    fn parse(&mut self, record: &mut [u8], lines: Lines) -> Result<bool> {
        let mut line = Vec::new();
        while self.count <= lines.skipped_lines as u64 || line.trim_ascii().is_empty() {
            line.clear();
            self.count += 1;
            let read = self.file.by_ref().take(limits::LINE_BYTES as u64).read_until(b'\n', &mut line);
            if read.map_err(|error| self.input.unreadable(error))? == 0 {
                return Ok(false);
            }
        }
        let line = decode(&line).replace(',', if lines.has_decimal_comma { "." } else { " " });
        let cells = line.split_whitespace().skip(lines.skipped_columns);
        let values: Option<Vec<f64>> = cells.map(|cell| cell.parse().ok()).collect();
        let Some(values) = values.filter(|values| values.len() == self.signals) else {
            let (number, input, signals, line) = (self.count, &self.input, self.signals, printable(line.trim()));
            fail!(Recording, "Line {number} of {input} is \"{line}\" in place of {signals} numbers; export it again.");
        };
        record.as_chunks_mut().0.iter_mut().zip(values).for_each(|(bytes, value)| *bytes = value.to_le_bytes());
        Ok(true)
    }
}

impl Lines {
    /// Checks every line, and counts them.
    pub fn count(self, input: &Input, records: &Records) -> Result<u64> {
        let (mut loader, mut record, mut count) = (Loader::new(input, records)?, vec![0; records.size], 0);
        while loader.parse(&mut record, self)? {
            count += 1;
        }
        Ok(count)
    }
}
