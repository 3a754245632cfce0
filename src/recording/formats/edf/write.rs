//! Writes EDF+C or BDF+C. Gaps are filled and marked, because few programs read the discontinuous form correctly.

use super::spool::{Extent, Spool, spool};
use super::{BDF_MAGIC, BLOCK, FILLER, SIGNAL_FIELDS, annotations};
use crate::error::{Error, Result, fail};
use crate::recording::formats::records::Number;
use crate::recording::text::list;
use crate::recording::{Event, Recording};
use crate::signal::units::microvolts_per;
use crate::signal::{Channel, StreamInfo};
use std::io::{self, Read, Write};
use std::path::Path;

/// A coarser step than the Epoc+'s own would lose signal.
const COARSE_UV: f64 = 0.128;

/// Returns a warning for whatever the format cannot hold.
pub fn write(out: &mut impl Write, path: &Path, recording: Recording, number: Number) -> Result<Vec<String>> {
    let (stream, mut warnings) = (recording.stream.clone(), Vec::new());
    let mut spool = spool(path, recording, &mut warnings)?;
    let Some((per_record, seconds)) = record_length(stream.rate, spool.count) else {
        fail!(Recording, "EDF cannot express the rate of {}, {} Hz; write CSV or XDF.", stream.name, stream.rate);
    };
    let Some(scales) = spool.extents.iter().map(|extent| Scale::new(extent, number)).collect::<Option<Vec<_>>>() else {
        fail!(Recording, "{} has values too large for EDF; check its --units, or write CSV or XDF.", stream.name);
    };
    let labels_where = |test: &dyn Fn(usize) -> bool| {
        list((0..scales.len()).filter(|&at| test(at)).map(|at| &stream.channels[at].label))
    };
    let coarse = labels_where(&|at| scales[at].step > COARSE_UV && !scales[at].is_exact);
    if !coarse.is_empty() {
        let worst = scales.iter().map(|scale| scale.step).fold(0.0, f64::max);
        warnings.push(format!("The range of {coarse} is so wide that values are rounded to steps of up to {worst:.2} µV; BDF is finer, and CSV and XDF are exact."));
    }
    let altered = labels_where(&|at| ascii(&stream.channels[at].label, 16).trim_end() != stream.channels[at].label);
    if !altered.is_empty() {
        warnings.push(format!("EDF holds names of 16 ASCII characters, so {altered} had to change."));
    }

    let records = spool.count.div_ceil(per_record).max(1);
    if records * per_record > spool.count {
        let (onset, padding) = (spool.count as f64 / stream.rate, records * per_record - spool.count);
        spool.events.push(Event { onset, duration: padding as f64 / stream.rate, label: FILLER.into() });
    }
    spool.events.sort_by(|a, b| a.onset.total_cmp(&b.onset));
    let notes = annotations::Plan::new(&spool.events, records, seconds, number.size());
    let file = Layout { stream, scales, number, records, per_record: per_record as usize, seconds, notes };
    out.write_all(&file.header()).and_then(|()| file.body(out, spool)).map_err(Error::io("write", path))?;
    Ok(warnings)
}

/// Samples and seconds in a record. The seconds must be exact in the header; a length that needs no padding is best.
fn record_length(rate: f64, count: u64) -> Option<(u64, f64)> {
    let exact = |samples: u64| {
        let seconds: f64 = short(samples as f64 / rate, f64::round)?.parse().ok()?;
        ((samples as f64 / seconds / rate - 1.0).abs() < 1e-9).then_some((samples, seconds))
    };
    let second = rate.ceil() as u64;
    let divides =
        |samples: &u64| count.is_multiple_of(*samples) && (count / samples < 200_000 || samples * 8 >= second);
    let fitting = (1..=second).rev().filter(divides).find_map(exact);
    fitting.or_else(|| (second..=second * 60).find_map(exact)).or_else(|| {
        // A measured rate such as 127.9934 Hz can only be approached.
        Some((second, short(second as f64 / rate, f64::round)?.parse().ok()?))
    })
}

/// `value` in the header's eight characters, rounded by `round`.
fn short(value: f64, round: fn(f64) -> f64) -> Option<String> {
    let with = |decimals: i32| (round(value * 10f64.powi(decimals)) / 10f64.powi(decimals) + 0.0).to_string();
    let without_zero =
        |text: String| text.strip_prefix('0').filter(|_| text.len() == 9).map_or(text.clone(), String::from);
    (0..8).rev().map(with).map(without_zero).find(|text| text.len() <= 8)
}

fn ascii(text: &str, width: usize) -> String {
    let text: String =
        text.chars().map(|c| if c == ' ' || c.is_ascii_graphic() { c } else { '_' }).take(width).collect();
    format!("{text:width$}")
}

/// How one channel's values become integers.
struct Scale {
    physical: [String; 2],
    digital: [f64; 2],
    low: f64,
    step: f64,
    is_exact: bool,
}

impl Scale {
    fn new(extent: &Extent, number: Number) -> Option<Self> {
        let half = f64::from(1 << (8 * number.size() - 1));
        let (low, high) = if extent.low <= extent.high { (extent.low, extent.high) } else { (0.0, 0.0) };
        let physical = [short(low, f64::floor)?, short(if high > low { high } else { low + 1.0 }, f64::ceil)?];
        let (low, high): (f64, f64) = (physical[0].parse().ok()?, physical[1].parse().ok()?);
        let is_exact = extent.is_whole && high - low < 2.0 * half;
        let steps = if is_exact { high - low } else { 2.0 * half - 1.0 };
        Some(Self { physical, digital: [-half, steps - half], low, step: (high - low) / steps, is_exact })
    }

    fn digitise(&self, value: f64) -> i32 {
        (((value - self.low) / self.step).round() + self.digital[0]).max(self.digital[0]).min(self.digital[1]) as i32
    }
}

struct Layout {
    stream: StreamInfo,
    scales: Vec<Scale>,
    number: Number,
    records: u64,
    per_record: usize,
    seconds: f64,
    notes: annotations::Plan,
}

impl Layout {
    fn header(&self) -> Vec<u8> {
        let (magic, family) = if self.number == Number::I24 { (BDF_MAGIC, "BDF") } else { (&b"0       "[..], "EDF") };
        let signal = |label: &str, unit: &str, physical: &[String; 2], digital: [f64; 2], count: usize| {
            let [low, high] = digital.map(|limit| limit.to_string());
            [label, "", unit, &physical[0], &physical[1], &low, &high, "", &count.to_string(), ""].map(String::from)
        };
        let channel = |(channel, scale): (&Channel, &Scale)| {
            let unit = if microvolts_per(&channel.unit) == Some(1.0) { "uV" } else { &channel.unit };
            signal(&channel.label, unit, &scale.physical, scale.digital, self.per_record)
        };
        let mut signals: Vec<_> = self.stream.channels.iter().zip(&self.scales).map(channel).collect();
        let half = f64::from(1 << (8 * self.number.size() - 1));
        let (label, count) = (format!("{family} Annotations"), self.notes.bytes_per_record / self.number.size());
        signals.push(signal(&label, "", &["-1".into(), "1".into()], [-half, half - 1.0], count));
        // The person and the date are left anonymous, in the standard's own form.
        let fixed = [
            ascii("X X X X", 80),
            ascii("Startdate X X X intentd", 80),
            ascii("01.01.8500.00.00", 16),
            ascii(&(BLOCK * (signals.len() + 1)).to_string(), 8),
            ascii(&format!("{family}+C"), 44),
            ascii(&self.records.to_string(), 8),
            ascii(&short(self.seconds, f64::round).unwrap_or_default(), 8),
            ascii(&signals.len().to_string(), 4),
        ];
        let column = |(field, width): (usize, usize)| signals.iter().map(move |signal| ascii(&signal[field], width));
        let table = SIGNAL_FIELDS.into_iter().enumerate().flat_map(column);
        [magic, fixed.into_iter().chain(table).collect::<String>().as_bytes()].concat()
    }

    fn body(&self, out: &mut impl Write, mut spool: Spool) -> io::Result<()> {
        let (width, size) = (self.scales.len(), self.number.size());
        let (mut frame, mut record) = (vec![0; 8 * width], vec![0; width * self.per_record * size]);
        for number in 0..self.records {
            for index in 0..self.per_record {
                // Past the end, the last frame repeats.
                if spool.count > 0 {
                    spool.values.read_exact(&mut frame)?;
                    spool.count -= 1;
                }
                for (channel, scale) in self.scales.iter().enumerate() {
                    let stored = scale.digitise(Number::F64.at(&frame, channel)).to_le_bytes();
                    record[(channel * self.per_record + index) * size..][..size].copy_from_slice(&stored[..size]);
                }
            }
            out.write_all(&record)?;
            out.write_all(&self.notes.record(number))?;
        }
        Ok(())
    }
}
