//! Text as Windows and spreadsheets save it. This is the one place where bytes become characters.

use super::limits;
use crate::error::{Error, Result, fail};
use crate::signal::channels::abridged;
use encoding_rs::{Decoder, Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

/// A whole text file in UTF-8, UTF-16 or UTF-32, without its byte-order mark and with `\n` ending each line.
pub fn read_to_string(path: &Path) -> Result<String> {
    let name = path.display();
    match String::from_utf8(read_whole(path)?) {
        Ok(text) => Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n")),
        Err(error) => {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            let line = valid.iter().filter(|&&byte| byte == b'\n').count() + 1;
            fail!(Config, "Line {line} of {name} is in an unknown text encoding; save the file as UTF-8.")
        }
    }
}

/// A file that is short enough to hold, with UTF-16 and UTF-32 turned into UTF-8.
pub(super) fn read_whole(path: &Path) -> Result<Vec<u8>> {
    let (name, mut bytes) = (path.display(), Vec::new());
    File::open(path)
        .and_then(|file| Unicode::new(BufReader::new(file)))
        .and_then(|text| text.take(limits::TEXT_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(Error::io("read", path))?;
    if bytes.len() > limits::TEXT_BYTES {
        fail!(Config, "{name} is over the {} MB limit for such a file; check the path.", limits::TEXT_BYTES >> 20);
    }
    Ok(bytes)
}

/// The beginning of a file as text; `None` if it is binary.
pub(super) fn beginning(start: &[u8]) -> Option<String> {
    let mut decoded = Vec::new();
    let is_binary = |&byte: &u8| byte < b' ' && !b"\t\n\r\x0C\x1A".contains(&byte);
    Unicode::new(start).and_then(|mut text| text.read_to_end(&mut decoded)).ok()?;
    (!decoded.iter().any(is_binary)).then(|| decode(&decoded).into_owned())
}

/// A field without its padding: UTF-8 if it is valid as such, or else Windows-1252, as in an old `µV`.
pub(super) fn field(bytes: &[u8]) -> String {
    decode(bytes).trim_matches(|c: char| c.is_whitespace() || c == '\0').to_owned()
}

pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// The warning for a table, `which` in a sentence, that is not UTF-8.
pub(super) fn describe_legacy(which: &str) -> String {
    format!("{which} is not UTF-8, so its labels are read as Windows-1252; if they look wrong, save it as UTF-8.")
}

/// A file's text made safe for a terminal and short enough for a sentence.
pub fn printable(text: &str) -> String {
    const SHOWN: usize = 60;
    let shown = text.chars().take(SHOWN).map(|c| if c.is_control() { '\u{fffd}' } else { c });
    shown.chain(text.chars().nth(SHOWN).map(|_| '…')).collect()
}

/// Names for a sentence.
pub fn list(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    abridged(&names.into_iter().map(|name| printable(name.as_ref())).collect::<Vec<_>>(), 16)
}

enum Form {
    Bytes,
    Utf16(Box<Decoder>),
    Utf32(fn([u8; 4]) -> u32),
}

/// Turns UTF-16 and UTF-32 into UTF-8 as it is read, and drops a byte-order mark. Other bytes pass unchanged.
pub(super) struct Unicode<R> {
    source: R,
    form: Form,
    decoded: Cursor<Vec<u8>>,
}

impl<R: BufRead> Unicode<R> {
    pub fn new(mut source: R) -> io::Result<Self> {
        let utf16 = |encoding: &'static Encoding| Form::Utf16(Box::new(encoding.new_decoder_without_bom_handling()));
        let (form, mark) = match source.fill_buf()? {
            [0xEF, 0xBB, 0xBF, ..] => (Form::Bytes, 3),
            [0xFF, 0xFE, 0, 0, ..] => (Form::Utf32(u32::from_le_bytes), 4),
            [0, 0, 0xFE, 0xFF, ..] => (Form::Utf32(u32::from_be_bytes), 4),
            [0xFF, 0xFE, ..] => (utf16(UTF_16LE), 2),
            [0xFE, 0xFF, ..] => (utf16(UTF_16BE), 2),
            [1..128, 0, 1..128, 0, ..] => (utf16(UTF_16LE), 0),
            [0, 1..128, 0, 1..128, ..] => (utf16(UTF_16BE), 0),
            _ => (Form::Bytes, 0),
        };
        source.consume(mark);
        Ok(Self { source, form, decoded: Cursor::default() })
    }
}

impl<R: BufRead> Read for Unicode<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.decoded.read(out)?;
            if count > 0 || out.is_empty() || self.source.fill_buf()?.is_empty() {
                return Ok(count);
            }
            let mut block = Vec::new();
            let mut fill = || self.source.by_ref().take(8192).read_to_end(&mut block);
            let text = match &mut self.form {
                Form::Bytes => return self.source.read(out),
                Form::Utf16(decoder) => {
                    let mut text = String::with_capacity(fill()? * 2 + 16);
                    let _ = decoder.decode_to_string(&block, &mut text, false);
                    text
                }
                Form::Utf32(code) => {
                    fill()?;
                    block.as_chunks().0.iter().map(|&unit| char::from_u32(code(unit)).unwrap_or('\u{fffd}')).collect()
                }
            };
            self.decoded = Cursor::new(text.into_bytes());
        }
    }
}
