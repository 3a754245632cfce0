//! BrainVision: a header (`.vhdr`) that names a file of samples (`.eeg`) and one of markers (`.vmrk`). A V-Amp's are
//! `.ahdr` and `.amrk`.

use crate::error::{Result, fail};
use crate::recording::folder::has_extension;
use crate::recording::formats::records::{Description, Lines, Number, Records, Storage, Stretch};
use crate::recording::input::{Events, Input};
use crate::recording::text::{self, printable};
use crate::recording::{Recording, dates, limits};
use crate::signal::columns::roles::Role;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::str::FromStr;

/// How many samples of each channel are fetched at once where they lie channel by channel.
const BLOCK: u64 = 512;

/// The header to open, if `path` is any of a recording's three files.
pub fn header_of(path: &Path, start: &[u8]) -> Option<PathBuf> {
    let text = text::beginning(start).unwrap_or_default();
    let title = text.trim_start().lines().next().unwrap_or_default().to_lowercase().replace(' ', "");
    if title.starts_with("brainvision") && title.contains("header") {
        return Some(path.into());
    }
    let is_part = has_extension(path, &["eeg", "dat", "seg", "vmrk", "amrk"]);
    let headers = ["vhdr", "VHDR", "ahdr", "AHDR"].map(|ending| path.with_extension(ending));
    headers.into_iter().find(|header| is_part && header.is_file())
}

pub fn open(input: &mut Input) -> Result<Recording> {
    let header = Header::read(input)?;
    let Some(path) = header.file("datafile", "eeg") else {
        let name = printable(header.text("datafile"));
        fail!(
            Recording,
            "{input} is a BrainVision header, and its samples, \"{name}\", are not beside it; copy all three files."
        );
    };
    let data = Input::new(&path, &input.options)?;
    // From here on the samples are read from their own file.
    (input.path, input.size) = (data.path, data.size);
    let (mut records, count) = header.records(input)?;
    let (layout, _) = records.layout(input)?;
    let (mut events, mut starts, rate) = (Events::default(), Vec::new(), layout.stream.rate);
    match header.file("markerfile", if header.is_v_amp() { "amrk" } else { "vmrk" }) {
        Some(path) => starts = markers(input, &path, rate, &mut events)?,
        None if header.text("markerfile").is_empty() => {}
        None => input.warn(format!(
            "Its marker file, \"{}\", is not beside it, so its cues are missing.",
            printable(header.text("markerfile"))
        )),
    }
    starts.retain(|&start| start < count);
    starts.extend([0, count]);
    starts.sort_unstable();
    starts.dedup();
    let stretch = |ends: &[u64]| Stretch { samples: ends[0]..ends[1], start: ends[0] as f64 / rate };
    records.open(input, layout, starts.windows(2).map(stretch).collect(), events)
}

/// Each key in lower case, with its value, outside the sections that use the same keys for other things.
fn entries(bytes: &[u8]) -> Vec<(String, String)> {
    let (mut is_read, mut entries) = (false, Vec::new());
    for line in text::decode(bytes).split(['\r', '\n']).map(str::trim) {
        if let Some(section) = line.strip_prefix('[').map(str::to_lowercase) {
            let kinds = ["common", "binary", "ascii", "channel", "marker"];
            is_read = kinds.iter().any(|kind| section.starts_with(&format!("{kind} infos]")));
        } else if let Some((key, value)) = line.split_once('=').filter(|_| is_read && !line.starts_with(';')) {
            entries.push((key.trim().to_lowercase(), value.trim().into()));
        }
    }
    entries
}

/// The first parts of a value, in which a comma of the text's own is written `\1`.
fn parts<const N: usize>(value: &str) -> [String; N] {
    let mut parts = value.split(',');
    std::array::from_fn(|_| parts.next().unwrap_or_default().replace("\\1", ","))
}

struct Header {
    input: Input,
    values: HashMap<String, String>,
}

impl Header {
    fn read(input: &Input) -> Result<Self> {
        Ok(Self { input: input.clone(), values: entries(&text::read_whole(&input.path)?).into_iter().collect() })
    }

    fn text(&self, key: &str) -> &str {
        self.values.get(key).map_or("", String::as_str)
    }

    fn says(&self, key: &str, word: &str) -> bool {
        self.text(key).eq_ignore_ascii_case(word)
    }

    /// Its files hold one channel more than it lists.
    fn is_v_amp(&self) -> bool {
        has_extension(&self.input.path, &["ahdr"]) || self.text("markerfile").to_lowercase().ends_with(".amrk")
    }

    fn number<T: FromStr>(&self, key: &str, absent: Option<T>) -> Result<T> {
        let text = self.text(&key.to_lowercase());
        let number = if text.is_empty() { absent } else { text.replace(',', ".").parse().ok() };
        number.ok_or_else(|| self.input.damaged(format!("its {key} is \"{}\"", printable(text))))
    }

    /// The file in the header's folder that it names; or, since people rename all three, the one named like it.
    fn file(&self, key: &str, ending: &str) -> Option<PathBuf> {
        let (path, name) = (&self.input.path, self.text(key).rsplit(['/', '\\']).next()?);
        let named = path.with_file_name(name.replace("$b", &path.file_stem()?.to_string_lossy()));
        let alike = path.with_extension(named.extension().unwrap_or(ending.as_ref()));
        [named, alike].into_iter().find(|file| file.is_file())
    }

    /// Also returns the number of samples. `data` is the file that has them.
    fn records(&self, data: &mut Input) -> Result<(Records, u64)> {
        let (input, is_text, is_by_channel) =
            (&self.input, self.says("dataformat", "ASCII"), self.says("dataorientation", "VECTORIZED"));
        let is_over_time = self.says("datatype", "") || self.says("datatype", "TIMEDOMAIN");
        let number = match self.text("binaryformat").to_uppercase().as_str() {
            _ if !is_over_time || is_text && is_by_channel => None,
            _ if is_text => Some(Number::F64),
            "INT_16" | "" => Some(Number::I16),
            "UINT_16" => Some(Number::U16),
            "INT_32" => Some(Number::I32),
            "IEEE_FLOAT_32" => Some(Number::F32),
            _ => None,
        };
        let Some(number) = number else {
            fail!(
                Recording,
                "{input} is a form of BrainVision that intentd does not read; export it as binary data in the time domain."
            );
        };
        let channels = input.within(self.number("NumberOfChannels", None)?, limits::COLUMNS, "channels")?;
        let per_record = if is_by_channel { BLOCK } else { 1 };
        let interval = match (self.number::<f64>("SamplingInterval", None)?, input.options.rate) {
            (0.0, Some(rate)) => 1e6 / rate,
            (0.0, None) => fail!(
                Recording,
                "{input} has a SamplingInterval of 0, which is no rate", flags: "give the rate with --rate, such as --rate 128"
            ),
            (interval, _) => interval,
        };
        let mut records = Records {
            position: self.number::<u32>("DataOffset", Some(0))?.into(),
            seconds: interval * per_record as f64 / 1e6,
            is_big_endian: !is_text && self.says("usebigendianorder", "YES"),
            ..Records::default()
        };
        if channels == 0 || !records.seconds.is_normal() {
            return Err(input.damaged("it has no channels or no rate"));
        }
        for channel in 1..=channels + usize::from(self.is_v_amp()) {
            let [label, _, resolution, unit] = parts(self.text(&format!("ch{channel}")));
            let Ok(resolution) = (if resolution.trim().is_empty() { Ok(1.0) } else { resolution.trim().parse() })
            else {
                return Err(input.damaged(format!("the resolution of channel {channel} is no number")));
            };
            let (physical, digital) = ([0.0, resolution], [0.0, 1.0]);
            let unit = if unit.is_empty() { "uV".into() } else { unit.trim().into() };
            records.add(input, Description { label, unit, number, per_record, physical, digital })?;
        }
        if let Some(extra) = records.columns.get_mut(channels) {
            extra.role = Role::Other("a V-Amp's extra channel");
        }
        let count = match is_text {
            true => self.count_lines(data, &mut records)?,
            false => self.count_samples(data, &mut records, is_by_channel)?,
        };
        records.count = count.div_ceil(per_record);
        Ok((records, count))
    }

    fn count_lines(&self, data: &Input, records: &mut Records) -> Result<u64> {
        let (skipped_lines, skipped_columns) =
            (self.number("SkipLines", Some(0))?, self.number("SkipColumns", Some(0))?);
        let lines = Lines { skipped_lines, skipped_columns, has_decimal_comma: self.says("decimalsymbol", ",") };
        records.storage = Storage::Lines(lines);
        lines.count(data, records)
    }

    fn count_samples(&self, data: &mut Input, records: &mut Records, is_by_channel: bool) -> Result<u64> {
        let (size, bytes) = (records.signals[0].number.size() as u64, data.size.saturating_sub(records.position));
        let frame = records.signals.len() as u64 * size;
        let (count, promised) = (bytes / frame, self.number("DataPoints", Some(0))?);
        let is_cut = count < promised || promised == 0 && !bytes.is_multiple_of(frame);
        if is_cut && is_by_channel {
            return Err(data.truncated("its last channel is incomplete"));
        } else if is_cut {
            data.warn(format!("It is cut short; the {count} samples that are whole are read."));
        }
        let count = if is_by_channel && promised > 0 { promised } else { count };
        if is_by_channel {
            records.storage = Storage::Signals { bytes: count * size };
        }
        Ok(count)
    }
}

/// Escapes the commas that a writer has left in a description. Others add fields at the end, so the position is
/// the first of three whole numbers in a row, or of two numbers before the channel 0; but pybv, which adds none, always has it third from the end.
fn escape_commas(marker: &str, is_from_pybv: bool) -> String {
    let fields: Vec<&str> = marker.split(',').map(str::trim).collect();
    let is_whole = |field: &&str| field.parse::<i64>().is_ok();
    let is_position = |&at: &usize| {
        let is_plain = at == 2 && fields[2..4].iter().all(|field| field.parse::<f64>().is_ok()) && fields[4] == "0";
        is_plain || is_whole(&fields[at]) && fields[at..].iter().take(3).all(|next| next.is_empty() || is_whole(next))
    };
    let first = if is_from_pybv && fields[0] != "New Segment" { fields.len().saturating_sub(3).max(2) } else { 2 };
    let position = (first..fields.len().saturating_sub(2)).find(is_position).unwrap_or(2);
    match marker.split_once(',') {
        Some((kind, rest)) => format!("{kind},{}", rest.replacen(',', "\\1", position - 2)),
        None => marker.into(),
    }
}

/// Adds the markers under MNE's names for them, and returns the samples at which the recorder started anew.
fn markers(input: &mut Input, path: &Path, rate: f64, events: &mut Events) -> Result<Vec<u64>> {
    let (bytes, mut starts) = (text::read_whole(path)?, Vec::new());
    let is_from_pybv = text::decode(&bytes).contains("using pybv");
    for (key, value) in entries(&bytes).iter().filter(|(key, _)| key.starts_with("mk")) {
        let [kind, description, position, length, _, date] = parts(&escape_commas(value, is_from_pybv));
        let Ok(position) = position.trim().parse::<i64>() else {
            let (key, path) = (printable(key), path.display());
            fail!(Recording, "The marker {key} in {path} has no position; correct it, or export the recording again.");
        };
        let sample = position.saturating_sub(1);
        if kind == "New Segment" {
            input.started = input.started.or_else(|| dates::parse("%Y%m%d%H%M%S", date.trim().get(..14)?));
            if sample <= 0 {
                continue;
            }
            starts.push(sample as u64);
        }
        let length = length.trim().parse::<u32>().unwrap_or(0);
        events.add(input, sample as f64 / rate, f64::from(length) / rate, &format!("{kind}/{description}"))?;
    }
    Ok(starts)
}
