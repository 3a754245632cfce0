//! The body that EDF, BDF and GDF share: data records of equal size, each holding a stretch of every signal.

use super::columns::{Column, Layout};
use super::input::{Events, Input};
use super::markers::Markers;
use super::rows::{Chunker, Row, Rows};
use super::{Recording, limits};
use crate::error::Result;
use std::collections::VecDeque;
use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::ops::Range;

/// How a value is stored; always little-endian.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Number {
    I8,
    U8,
    I16,
    U16,
    I24,
    I32,
    U32,
    I64,
    F32,
    F64,
}

impl Number {
    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I24 => 3,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::F64 => 8,
        }
    }

    /// The value at `index` in an array of them.
    #[inline(always)]
    pub fn at(self, bytes: &[u8], index: usize) -> f64 {
        match self {
            Self::I8 => (bytes[index] as i8).into(),
            Self::U8 => bytes[index].into(),
            Self::I16 => i16::from_le_bytes(bytes.as_chunks().0[index]).into(),
            Self::U16 => u16::from_le_bytes(bytes.as_chunks().0[index]).into(),
            Self::I24 => {
                let [low, middle, high] = bytes.as_chunks().0[index];
                (i32::from_le_bytes([0, low, middle, high]) >> 8).into()
            }
            Self::I32 => i32::from_le_bytes(bytes.as_chunks().0[index]).into(),
            Self::U32 => u32::from_le_bytes(bytes.as_chunks().0[index]).into(),
            Self::I64 => i64::from_le_bytes(bytes.as_chunks().0[index]) as f64,
            Self::F32 => f32::from_le_bytes(bytes.as_chunks().0[index]).into(),
            Self::F64 => f64::from_le_bytes(bytes.as_chunks().0[index]),
        }
    }
}

/// Where a signal is in each record, and how it is scaled.
#[derive(Debug, Clone)]
pub struct Signal {
    pub number: Number,
    pub bytes: Range<usize>,
    gain: f64,
    offset: f64,
}

impl Signal {
    fn count(&self) -> usize {
        self.bytes.len() / self.number.size()
    }

    #[inline(always)]
    fn stored(&self, record: &[u8], index: usize) -> f64 {
        self.number.at(&record[self.bytes.start..], index)
    }

    #[inline(always)]
    fn value(&self, record: &[u8], index: usize) -> f64 {
        self.stored(record, index) * self.gain + self.offset
    }
}

/// Consecutive samples with no gap among them.
#[derive(Debug, Clone, PartialEq)]
pub struct Stretch {
    /// Counted over the whole file.
    pub samples: Range<u64>,
    /// The time of the first.
    pub start: f64,
}

/// What a header says about the records.
#[derive(Debug, Clone, Default)]
pub struct Records {
    /// Where in the file the first one is.
    pub position: u64,
    pub count: u64,
    pub size: usize,
    pub seconds: f64,
    pub signals: Vec<Signal>,
    pub columns: Vec<Column>,
}

/// One signal as a header describes it. Each range is a minimum and a maximum.
pub struct Description {
    pub label: String,
    pub unit: String,
    pub number: Number,
    pub per_record: u64,
    pub physical: [f64; 2],
    pub digital: [f64; 2],
}

impl Records {
    pub fn add(&mut self, input: &Input, signal: Description) -> Result<()> {
        let Description { label, unit, number, per_record, physical, digital } = signal;
        let start = self.size;
        let end = per_record.saturating_mul(number.size() as u64).saturating_add(start as u64);
        self.size = input.within(end, limits::RECORD_BYTES, "bytes in each data record")?;
        let gain = (physical[1] - physical[0]) / (digital[1] - digital[0]);
        self.signals.push(Signal { number, bytes: start..self.size, gain, offset: physical[0] - digital[0] * gain });
        // Rounded, so that 16 samples in 0.1 s are exactly 160 Hz.
        self.columns.push(Column::new(&label, &unit, (per_record as f64 / self.seconds * 1e9).round() / 1e9));
        Ok(())
    }

    /// How many whole records the file has room for; an error if that is fewer than `claimed`.
    pub fn present(&self, input: &Input, claimed: u64) -> Result<u64> {
        let present = input.size.saturating_sub(self.position).checked_div(self.size as u64).unwrap_or(0);
        if present < claimed {
            return Err(input.truncated(format!("its header promises {claimed} data records and it holds {present}")));
        }
        Ok(present)
    }

    /// The EEG, and how many of its samples are in a record.
    pub fn layout(&mut self, input: &mut Input) -> Result<(Layout, u64)> {
        let layout = Layout::new(input, &mut self.columns)?;
        let unscaled = |signal: &Signal| !signal.gain.is_normal() || !signal.offset.is_finite();
        if let Some(&(column, _)) = layout.eeg.iter().find(|&&(column, _)| unscaled(&self.signals[column])) {
            let label = super::text::printable(&self.columns[column].label);
            return Err(input.damaged(format!("the range of {label} is empty, so its values have no scale")));
        }
        let per_record = self.signals[layout.eeg[0].0].count();
        if layout.eeg.iter().any(|&(column, _)| self.signals[column].count() != per_record) {
            return Err(input.damaged("its channels disagree about the length of a record"));
        }
        Ok((layout, per_record as u64))
    }

    /// The recording made of `stretches`, with the events in its marker signals added to `events`.
    pub fn open(
        self,
        input: &mut Input,
        layout: Layout,
        stretches: Vec<Stretch>,
        mut events: Events,
    ) -> Result<Recording> {
        let (stream, first) = (layout.stream.clone(), layout.eeg[0].0);
        let sample_count = stretches.iter().map(|stretch| stretch.samples.end - stretch.samples.start).sum();
        let mut markers = Markers::new(&self.columns, stream.rate);
        if markers.has_columns() {
            let mut cursor = Cursor::new(input, &self, first, &stretches)?;
            while let Some((time, _)) = cursor.advance()? {
                markers.see_numbers(input, &mut events, time, |column| self.code(column, &cursor))?;
            }
        }
        markers.finish(input, &mut events)?;
        let cursor = Cursor::new(input, &self, first, &stretches)?;
        let rows = Chunker::new(Reader { cursor, signals: self.signals, layout }, stream.rate);
        Ok(Recording::new(stream, sample_count, events.list, rows))
    }

    fn code(&self, column: usize, cursor: &Cursor) -> f64 {
        let signal = &self.signals[column];
        if signal.number == Number::I24 && self.columns[column].label.eq_ignore_ascii_case("status") {
            // BioSemi's triggers are the low 16 bits, whatever scale the header gives.
            return (signal.stored(&cursor.record, cursor.index) as i32 & 0xFFFF).into();
        }
        signal.value(&cursor.record, cursor.index).round()
    }
}

/// Steps through the samples of the stretches, keeping the record of the current one in memory.
struct Cursor {
    input: Input,
    file: BufReader<File>,
    rate: f64,
    per_record: u64,
    stretches: VecDeque<Stretch>,
    /// Samples already taken from the first of `stretches`.
    taken: u64,
    started: bool,
    record: Vec<u8>,
    /// The number of the first sample after `record`.
    record_end: u64,
    /// Of the current sample within `record`.
    index: usize,
}

impl Cursor {
    fn new(input: &Input, records: &Records, column: usize, stretches: &[Stretch]) -> Result<Self> {
        let mut file = input.reader()?;
        file.seek(SeekFrom::Start(records.position)).map_err(|error| input.unreadable(error))?;
        Ok(Self {
            input: input.clone(),
            file,
            rate: records.columns[column].rate,
            per_record: records.signals[column].count() as u64,
            stretches: stretches.iter().filter(|stretch| !stretch.samples.is_empty()).cloned().collect(),
            taken: 0,
            started: false,
            record: vec![0; if records.count == 0 { 0 } else { records.size }],
            record_end: 0,
            index: 0,
        })
    }

    /// Moves to the next sample, and returns its time and whether a gap precedes it.
    fn advance(&mut self) -> Result<Option<(f64, bool)>> {
        let Some(stretch) = self.stretches.front() else { return Ok(None) };
        let sample = stretch.samples.start + self.taken;
        let found = (stretch.start + self.taken as f64 / self.rate, self.started && self.taken == 0);
        (self.started, self.taken) = (true, self.taken + 1);
        if sample + 1 == stretch.samples.end {
            self.stretches.pop_front();
            self.taken = 0;
        }
        while sample >= self.record_end {
            self.file.read_exact(&mut self.record).map_err(|error| self.input.unreadable(error))?;
            self.record_end += self.per_record;
        }
        self.index = (sample + self.per_record - self.record_end) as usize;
        Ok(Some(found))
    }
}

struct Reader {
    cursor: Cursor,
    signals: Vec<Signal>,
    layout: Layout,
}

impl Rows for Reader {
    fn read(&mut self, row: &mut Row) -> Result<bool> {
        let Some(found) = self.cursor.advance()? else { return Ok(false) };
        (row.time, row.gap_before) = found;
        self.layout.fill(row, |column| self.signals[column].value(&self.cursor.record, self.cursor.index));
        Ok(true)
    }
}
