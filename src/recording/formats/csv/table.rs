//! A file's rows as text, whatever its encoding, separator and line ends.

use super::numbers::{Cell, Notation, is_number};
use crate::error::{Error, Result, fail};
use crate::recording::cues::Code;
use crate::recording::input::Input;
use crate::recording::limits;
use crate::recording::text::{self, Unicode, printable};
use csv::{ByteRecord, Reader, ReaderBuilder};
use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufReader, Read};

/// How many rows are looked at to tell a file's habits.
const GLANCE: usize = 200;

/// Fails once a row has taken too many bytes, as it does after a quote that is never closed.
struct Rationed {
    text: Unicode<BufReader<File>>,
    left: usize,
}

impl Read for Rationed {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.text.read(out)?;
        self.left = self.left.checked_sub(count).ok_or(io::ErrorKind::FileTooLarge)?;
        Ok(count)
    }
}

/// How a file spells its rows.
#[derive(Clone, Copy)]
pub struct Form {
    separator: u8,
    notation: Notation,
    /// Whether only a comma before a space separates, as in `1, -3,25, 4,50` from the old OpenBCI GUI.
    needs_space: bool,
}

pub struct Table {
    pub input: Input,
    pub form: Form,
    reader: Reader<Rationed>,
    row: ByteRecord,
    /// Counted as a spreadsheet does, but for wholly empty lines.
    row_number: u64,
}

impl Table {
    /// Finds the separator that yields the most numbers, and the decimal mark.
    pub fn open(input: &Input) -> Result<Self> {
        Self::parted_by(input, b",;\t| ")
    }

    /// The same among some `separators`, of which the first is the usual one.
    pub fn parted_by(input: &Input, separators: &[u8]) -> Result<Self> {
        let (plain, mut start) =
            (Form { separator: separators[0], notation: Notation::default(), needs_space: false }, Vec::new());
        let text = Unicode::new(input.reader()?).and_then(|text| text.take(1 << 16).read_to_end(&mut start));
        text.map_err(|error| input.unreadable(error))?;
        let (mut best_score, mut best) = (i64::MIN, plain);
        for separator in separators.iter().copied().filter(|&mark| mark == plain.separator || start.contains(&mark)) {
            let (mut score, mut form) = (0, Form { separator, ..plain });
            let rows = Self::at(input, form, 0)?.glance().unwrap_or_default();
            for cell in rows.iter().flatten().filter(|cell| !cell.is_empty()) {
                // Split at the wrong mark, `1,5;2,5` still gives numbers, but leaves the right mark inside a cell.
                score += if is_number(cell) { 1 } else { -(cell.matches([',', ';', '\t', '|']).count() as i64) };
                form.notation.learn(cell);
            }
            if score > best_score && !rows.is_empty() {
                (best_score, best) = (score, form);
            }
        }
        if best.separator == b',' && start.contains(&b' ') && Self::at(input, best, 0)?.splits_decimals() {
            best = Form { needs_space: true, ..plain };
            best.notation.learn("0,5");
        }
        Self::at(input, best, 0)
    }

    /// Whether a row of samples has cells that start with a space, each followed by one of digits alone.
    fn splits_decimals(mut self) -> bool {
        const TITLE_ROWS: usize = 12;
        let is_split = |(whole, fraction): &(&[u8], &[u8])| {
            whole.starts_with(b" ") && !whole.contains(&b'.') && fraction.first().is_some_and(u8::is_ascii_digit)
        };
        (0..TITLE_ROWS).any(|_| {
            self.advance().unwrap_or(false)
                && self.row.iter().zip(self.row.iter().skip(1)).filter(is_split).count() >= 4
        })
    }

    /// The table after its first `skipped` rows.
    pub fn at(input: &Input, form: Form, skipped: usize) -> Result<Self> {
        let text = Unicode::new(input.reader()?).map_err(|error| input.unreadable(error))?;
        let mut builder = ReaderBuilder::new();
        let reader =
            builder.delimiter(form.separator).has_headers(false).flexible(true).from_reader(Rationed { text, left: 0 });
        let mut table = Self { input: input.clone(), form, reader, row: ByteRecord::new(), row_number: 0 };
        (0..skipped).try_for_each(|_| table.advance().map(drop))?;
        Ok(table)
    }

    /// The next rows, trimmed.
    pub fn glance(&mut self) -> Result<Vec<Vec<String>>> {
        let (mut rows, mut bytes) = (Vec::new(), 0);
        while rows.len() < GLANCE && bytes < limits::LINE_BYTES && self.advance()? {
            rows.push(self.row.iter().map(text::field).collect());
            bytes += self.row.as_slice().len() + self.row.len();
        }
        Ok(rows)
    }

    /// Moves to the next row that is not blank.
    pub fn advance(&mut self) -> Result<bool> {
        loop {
            self.reader.get_mut().left = limits::LINE_BYTES;
            self.row_number += 1;
            match self.reader.read_byte_record(&mut self.row).map_err(csv::Error::into_kind) {
                Ok(true) => {}
                Ok(false) => return Ok(false),
                Err(csv::ErrorKind::Io(error)) if error.kind() != io::ErrorKind::FileTooLarge => {
                    return Err(self.input.unreadable(error));
                }
                Err(_) => return Err(self.fault("is over 1 MB long; look there for a quote that is never closed")),
            }
            if self.form.separator == b' ' || self.form.needs_space {
                let position = self.row.position().cloned();
                let cells: Vec<&[u8]> =
                    self.row.iter().filter(|cell| self.form.needs_space || !cell.is_empty()).collect();
                let continues =
                    |_: &&[u8], next: &&[u8]| self.form.needs_space && next.first().is_some_and(u8::is_ascii_digit);
                self.row = cells.chunk_by(continues).map(|parts| parts.join(&b',')).collect();
                self.row.set_position(position);
            }
            // Old Windows programs end a file with Ctrl-Z.
            if self.row.as_slice().iter().any(|byte| !byte.is_ascii_whitespace() && *byte != 0x1A) {
                return Ok(true);
            }
        }
    }

    pub fn width(&self) -> usize {
        self.row.len()
    }

    /// Untrimmed, and empty beyond the row's end.
    pub fn text(&self, column: usize) -> Cow<'_, str> {
        text::decode(self.row.get(column).unwrap_or_default())
    }

    pub fn cell(&self, column: usize) -> Cell {
        self.form.notation.parse(&self.text(column))
    }

    pub fn code(&self, column: usize) -> Code {
        match self.cell(column) {
            Cell::Number(code) => Code::number(code),
            Cell::Empty => Code::Empty,
            Cell::Text | Cell::Ambiguous => Code::Text(self.text(column).trim().into()),
        }
    }

    /// Whether the row has anything from `column` on.
    pub fn reaches(&self, column: usize) -> bool {
        (column..self.width()).any(|column| !self.text(column).trim().is_empty())
    }

    /// NaN if the cell holds no number.
    pub fn value(&self, column: usize) -> f64 {
        if let Cell::Number(value) = self.cell(column) { value } else { f64::NAN }
    }

    /// `None` if the cell is empty.
    pub fn number(&self, column: usize, name: &str) -> Result<Option<f64>> {
        let problem = match self.cell(column) {
            Cell::Number(number) => return Ok(Some(number)),
            Cell::Empty => return Ok(None),
            Cell::Ambiguous => "could hold decimals or thousands; save the file with decimal points and no grouping",
            Cell::Text => "is not a number; correct it or delete the row",
        };
        let (text, name) = (printable(self.text(column).trim()), printable(name));
        Err(self.fault(format!("has \"{text}\" for {name}, which {problem}")))
    }

    /// Refuses a row that has more values than the table has columns, or that has swallowed the rows after it.
    pub fn check_width(&self, width: usize) -> Result<()> {
        if self.reaches(width) {
            let (found, input, line) = (self.width(), &self.input, self.line());
            fail!(
                Recording,
                "Line {line} of {input} has {found} values for {width} columns; correct it, or if commas are its decimal marks, save it with semicolons between the values."
            );
        }
        let swallowed = |cell: &[u8]| {
            cell.contains(&b'\n') && cell.iter().filter(|&&byte| byte == self.form.separator).count() + 1 >= width
        };
        if self.row.as_slice().contains(&b'\n') && self.row.iter().any(swallowed) {
            return Err(self.fault("has a quote that is never closed; remove it"));
        }
        Ok(())
    }

    /// Whether the row has bytes that are not UTF-8.
    pub fn is_legacy(&self) -> bool {
        str::from_utf8(self.row.as_slice()).is_err()
    }

    /// The parser counts line feeds, which an old Mac's files lack and which it may not have passed yet.
    fn line(&self) -> u64 {
        self.row.position().map_or(0, csv::Position::line).max(self.row_number)
    }

    /// `problem` goes on from "Line 7 of the file", and ends in the fix.
    pub fn fault(&self, problem: impl std::fmt::Display) -> Error {
        Error::Recording(format!("Line {} of {} {problem}.", self.line(), self.input))
    }
}
