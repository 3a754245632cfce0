//! The body that EDF, BDF, GDF and BrainVision share: data records of equal size, each holding a stretch of every signal.

mod cursor;
mod number;
mod storage;

use crate::error::Result;
use crate::recording::cues::{Code, CueColumns};
use crate::recording::input::{Events, Input};
use crate::recording::layout::Layout;
use crate::recording::rows::{Chunker, Row, Rows};
use crate::recording::{Recording, limits};
use crate::signal::columns::Column;
use crate::signal::columns::content::{Content, PROFILED, Profile};
use cursor::Cursor;
pub use number::Number;
use std::ops::Range;
pub use storage::{Lines, Storage};

/// Where a signal is in each record, and how it is scaled.
#[derive(Debug, Clone)]
pub struct Signal {
    pub number: Number,
    pub bytes: Range<usize>,
    gain: f64,
    offset: f64,
    /// A stored value at or below this is missing.
    floor: f64,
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
        let stored = self.stored(record, index);
        if stored > self.floor { stored * self.gain + self.offset } else { f64::NAN }
    }

    fn has_scale(&self) -> bool {
        self.gain.is_normal() && self.offset.is_finite()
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
    pub storage: Storage,
    pub is_big_endian: bool,
    /// Whether a value at the digital minimum is a missing one.
    pub marks_missing: bool,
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
        let floor = if self.marks_missing && digital[0] < digital[1] { digital[0] } else { f64::NEG_INFINITY };
        let offset = physical[0] - digital[0] * gain;
        self.signals.push(Signal { number, bytes: start..self.size, gain, offset, floor });
        // Rounded, so that 16 samples in 0.1 s are exactly 160 Hz.
        self.columns.push(Column::new(&label, &unit, (per_record as f64 / self.seconds * 1e9).round() / 1e9));
        Ok(())
    }

    /// How many whole records the file has room for, with a warning if that is fewer than `claimed`.
    pub fn present(&self, input: &mut Input, claimed: u64) -> Result<u64> {
        let present = input.size.saturating_sub(self.position).checked_div(self.size as u64).unwrap_or(0);
        if present < claimed {
            let evidence = format!("its header promises {claimed} data records and it holds {present}");
            if present == 0 {
                return Err(input.truncated(evidence));
            }
            let seconds = present as f64 * self.seconds;
            input.warn(format!("It is cut short ({evidence}); the {seconds:.1} s that are whole are read."));
        }
        Ok(present)
    }

    /// Looks at the first values of the signals whose names leave a doubt.
    fn profile(&mut self, input: &Input) -> Result<()> {
        let is_doubtful = |&at: &usize| self.columns[at].needs_content() && self.signals[at].has_scale();
        let mut profiles: Vec<_> =
            (0..self.signals.len()).filter(is_doubtful).map(|at| (at, Profile::default())).collect();
        let most = profiles.iter().map(|&(at, _)| self.signals[at].count() as u64).max().unwrap_or(0);
        if most == 0 || self.count == 0 {
            return Ok(());
        }
        let (mut loader, mut record) = (storage::Loader::new(input, self)?, vec![0; self.size]);
        for _ in 0..self.count.min(PROFILED.div_ceil(most)) {
            loader.load(&mut record)?;
            for (at, profile) in &mut profiles {
                (0..self.signals[*at].count()).for_each(|index| profile.see(self.code(*at, &record, index)));
            }
        }
        profiles.iter().for_each(|(at, profile)| self.columns[*at].content = profile.content());
        Ok(())
    }

    /// The EEG, and how many of its samples are in a record.
    pub fn layout(&mut self, input: &mut Input) -> Result<(Layout, u64)> {
        self.profile(input)?;
        let layout = Layout::new(input, &mut self.columns)?;
        if let Some(&(column, _)) = layout.eeg.iter().find(|&&(column, _)| !self.signals[column].has_scale()) {
            let label = crate::recording::text::printable(&self.columns[column].label);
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
        let mut cues = CueColumns::new(input, &self.columns, &layout);
        if !cues.is_empty() {
            let mut cursor = Cursor::new(input, &self, first, &stretches)?;
            while let Some((time, _)) = cursor.advance()? {
                cues.see(input, &mut events, time, |column| self.cue_beside(first, column, &cursor))?;
            }
        }
        let end =
            stretches.last().map(|last| last.start + (last.samples.end - last.samples.start) as f64 / stream.rate);
        cues.finish_file(input, &mut events, end.unwrap_or(0.0))?;
        let input = input.clone();
        let rows = Chunker::new(stream.rate, move || {
            Ok(Reader { cursor: Cursor::new(&input, &self, first, &stretches)?, signals: self.signals, layout })
        });
        Ok(Recording::new(stream, sample_count, events.list, rows))
    }

    /// The code in `column` during the current sample of the column `eeg`. Of a faster signal's, the largest.
    fn cue_beside(&self, eeg: usize, column: usize, cursor: &Cursor) -> Code {
        let (count, rows) = (self.signals[column].count(), self.signals[eeg].count());
        let [first, next] = [cursor.index, cursor.index + 1].map(|row| row * count / rows);
        let codes = (first..next.max(first + 1).min(count)).map(|index| self.code(column, &cursor.record, index));
        let code = codes.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(f64::NAN);
        let is_analogue = matches!(self.columns[column].content, Content::Signal { .. } | Content::Levels { .. });
        Code::number(if is_analogue { code } else { code.round() })
    }

    fn code(&self, column: usize, record: &[u8], index: usize) -> f64 {
        let signal = &self.signals[column];
        if signal.number == Number::I24 && self.columns[column].label.eq_ignore_ascii_case("status") {
            // BioSemi's triggers are the low 16 bits, whatever scale the header gives.
            return (signal.stored(record, index) as i32 & 0xFFFF).into();
        }
        signal.stored(record, index) * signal.gain + signal.offset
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
