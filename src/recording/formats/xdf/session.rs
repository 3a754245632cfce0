//! Writes a session as it happens. Nothing is ever rewritten, so whatever has been flushed stays readable.

use super::header::{ChannelHeader, Header, SessionHeader, document, leaf};
use super::{BOUNDARY, CUT, MAGIC, STATUS_COLUMNS, role, tag};
use crate::error::{Error, Result};
use crate::recording::Recording;
use crate::recording::folder::name_of;
use crate::recording::formats::records::Number;
use crate::signal::columns::{Column, eeg_among};
use crate::signal::{Chunk, Contact, StreamInfo};
use std::collections::HashMap;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

/// How much may wait for a disk that refuses it: over an hour of an Epoc's signal.
const MAX_BACKLOG: usize = 64 << 20;

/// Gathers a session in memory; only [`flush`](Self::flush) and [`finish`](Self::finish) touch the output.
/// All times are on one clock.
pub struct SessionWriter<W> {
    out: W,
    /// Whole chunks that the output has yet to take.
    unwritten: Vec<u8>,
    /// A stream's id is its place here, counting from 1.
    tracks: Vec<Track>,
    /// The text streams, by role and name.
    texts: HashMap<(&'static str, String), usize>,
    eeg: Option<Eeg>,
}

/// One XDF stream.
#[derive(Default)]
struct Track {
    /// Written with the first samples, so that no stream is empty.
    header: Option<Header>,
    is_signal: bool,
    batch: Vec<u8>,
    batch_count: u64,
    count: u64,
    first: f64,
    last: f64,
}

struct Eeg {
    stream: StreamInfo,
    track: usize,
    status_track: usize,
    interrupted: bool,
    status: (Vec<Contact>, Option<u8>),
}

impl<W: Write> SessionWriter<W> {
    pub fn new(out: W) -> Self {
        let mut unwritten = MAGIC.to_vec();
        put_chunk(&mut unwritten, tag::FILE_HEADER, &[document(&[leaf("version", "1.0")]).as_bytes()]);
        Self { out, unwritten, tracks: Vec::new(), texts: HashMap::new(), eeg: None }
    }

    /// Describes the samples that follow. After a reconnect, the same layout continues its XDF stream after a gap.
    pub fn open_stream(&mut self, stream: &StreamInfo) {
        if let Some(eeg) = self.eeg.as_mut().filter(|eeg| eeg.stream == *stream) {
            eeg.interrupted = self.tracks[eeg.track].count > 0;
            return;
        }
        let columns: Vec<_> =
            stream.channels.iter().map(|from| Column::new(&from.label, &from.unit, stream.rate)).collect();
        let eeg = eeg_among(&columns);
        let kind = |index: usize| if eeg.contains(&index) { "EEG" } else { "misc" }.into();
        let channel = |(index, Column { label, unit, .. })| ChannelHeader { label, unit, kind: kind(index) };
        let channels = columns.into_iter().enumerate().map(channel).collect();
        let header = described(&stream.name, "EEG", channels, SessionHeader::new(role::EEG, None));
        let track = self.add(Header { rate: stream.rate, number: Some(Number::F64), ..header });
        let grades = stream.channels.iter().map(|channel| format!("CQ.{}", channel.label));
        let channels = STATUS_COLUMNS.map(String::from).into_iter().chain(grades).map(labelled).collect();
        let session = SessionHeader::new(role::STATUS, Some(id(track)));
        let status_track =
            self.add(Header { number: Some(Number::F64), ..described("intentd-status", "Quality", channels, session) });
        self.eeg =
            Some(Eeg { stream: stream.clone(), track, status_track, interrupted: false, status: (Vec::new(), None) });
    }

    /// Raw samples. A chunk that does not have the open stream's width is recorded as a gap.
    pub fn samples(&mut self, chunk: &Chunk) {
        let is_backlogged = self.is_backlogged();
        let Some(eeg) = &mut self.eeg else { return };
        let width = eeg.stream.channels.len();
        eeg.interrupted |= chunk.gap_before;
        let Some(&start) = chunk.times.first() else { return };
        if is_backlogged || chunk.samples.len() != width * chunk.times.len() {
            eeg.interrupted = true;
            return;
        }
        if eeg.interrupted || chunk.lost > 0 || eeg.status.0 != chunk.contact || eeg.status.1 != chunk.battery {
            let or_nan = |value: Option<u8>| value.map_or(f64::NAN, f64::from);
            let grades = (0..width).map(|column| or_nan(chunk.contact.get(column).and_then(|contact| contact.grade())));
            let leading =
                [self.tracks[eeg.track].count as f64, eeg.interrupted.into(), chunk.lost as f64, or_nan(chunk.battery)];
            self.tracks[eeg.status_track]
                .sample(start)
                .extend(leading.into_iter().chain(grades).flat_map(f64::to_le_bytes));
            (eeg.interrupted, eeg.status) = (false, (chunk.contact.clone(), chunk.battery));
        }
        for (time, frame) in chunk.frames() {
            self.tracks[eeg.track].sample(time).extend(frame.iter().flat_map(|value| value.to_le_bytes()));
        }
    }

    pub fn cue(&mut self, time: f64, label: &str, duration: f64) {
        self.cue_row(time, label, &duration.to_string());
    }

    /// Ends the running cue at `time`, and withdraws any cue that was yet to start.
    pub fn cut_cue(&mut self, time: f64) {
        self.cue_row(time, "", CUT);
    }

    /// A marker from another program's LSL stream.
    pub fn marker(&mut self, stream_name: &str, time: f64, text: &str) {
        self.text(role::MARKERS, stream_name, "Markers", time, &[("marker", text)]);
    }

    pub fn decision(&mut self, time: f64, json: &str) {
        self.text(role::DECISIONS, "intentd-decisions", "Decisions", time, &[("json", json)]);
    }

    /// Anything else worth keeping, such as the config or the model in use.
    pub fn note(&mut self, time: f64, json: &str) {
        self.text(role::NOTES, "intentd-notes", "Notes", time, &[("json", json)]);
    }

    /// Hands all that has gathered to the output, in a single write. After an error nothing is lost or doubled:
    /// the next call goes on where this one stopped. Only beyond [`MAX_BACKLOG`] is new data dropped, as a gap.
    pub fn flush(&mut self) -> io::Result<()> {
        self.seal_batches();
        while !self.unwritten.is_empty() {
            match self.out.write(&self.unwritten) {
                Ok(0) => return Err(ErrorKind::WriteZero.into()),
                Ok(count) => drop(self.unwritten.drain(..count)),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        // A model makes one flush far larger than the rest.
        self.unwritten.shrink_to(1 << 16);
        self.out.flush()
    }

    /// Flushes, writes the footers and gives the output back.
    pub fn finish(mut self) -> io::Result<W> {
        self.seal_batches();
        for (index, track) in self.tracks.iter().enumerate().filter(|(_, track)| track.count > 0) {
            let footer = [
                leaf("first_timestamp", track.first),
                leaf("last_timestamp", track.last),
                leaf("sample_count", track.count),
            ];
            let id = id(index).to_le_bytes();
            put_chunk(&mut self.unwritten, tag::STREAM_FOOTER, &[&id, document(&footer).as_bytes()]);
        }
        self.flush()?;
        Ok(self.out)
    }

    pub fn output(&mut self) -> &mut W {
        &mut self.out
    }

    /// Whether new data is being dropped because the output has refused so much.
    pub fn is_backlogged(&self) -> bool {
        self.unwritten.len() > MAX_BACKLOG
    }

    fn add(&mut self, header: Header) -> usize {
        let is_signal = header.role() == Some(role::EEG);
        self.tracks.push(Track { is_signal, header: Some(header), ..Track::default() });
        self.tracks.len() - 1
    }

    fn cue_row(&mut self, time: f64, label: &str, duration: &str) {
        self.text(role::CUES, "intentd-cues", "Markers", time, &[("label", label), ("duration", duration)]);
    }

    /// `cells` holds each channel's label and value.
    fn text(&mut self, role: &'static str, name: &str, kind: &str, time: f64, cells: &[(&str, &str)]) {
        // Cues are few, and one that lost its cut would mislabel signal.
        if self.is_backlogged() && role != role::CUES {
            return;
        }
        let key = (role, name.to_owned());
        let track = self.texts.get(&key).copied().unwrap_or_else(|| {
            let channels = cells.iter().map(|&(label, _)| labelled(label.into())).collect();
            self.add(described(name, kind, channels, SessionHeader::new(role, None)))
        });
        self.texts.insert(key, track);
        let batch = self.tracks[track].sample(time);
        for (_, value) in cells {
            batch.extend(length(value.len() as u64));
            batch.extend(value.as_bytes());
        }
    }

    fn seal_batches(&mut self) {
        let mut order: Vec<usize> =
            (0..self.tracks.len()).filter(|&index| self.tracks[index].batch_count > 0).collect();
        // The signal goes last, so that a file cut anywhere never has samples without their gaps and cues.
        order.sort_by_key(|&index| self.tracks[index].is_signal);
        for &index in &order {
            let (track, id, out) = (&mut self.tracks[index], id(index).to_le_bytes(), &mut self.unwritten);
            if let Some(header) = track.header.take() {
                put_chunk(out, tag::STREAM_HEADER, &[&id, header.to_xml().as_bytes()]);
                // One clock serves every stream, and readers warn unless they are told so.
                put_chunk(out, tag::CLOCK_OFFSET, &[&id, &track.first.to_le_bytes(), &0f64.to_le_bytes()]);
            }
            let (count, batch) = (std::mem::take(&mut track.batch_count), std::mem::take(&mut track.batch));
            put_chunk(out, tag::SAMPLES, &[&id, &length(count), &batch]);
        }
        if !order.is_empty() {
            put_chunk(&mut self.unwritten, tag::BOUNDARY, &[&BOUNDARY]);
        }
    }
}

impl Track {
    /// Starts a sample, and returns where its values go.
    fn sample(&mut self, time: f64) -> &mut Vec<u8> {
        if self.count == 0 {
            self.first = time;
        }
        (self.last, self.count, self.batch_count) = (time, self.count + 1, self.batch_count + 1);
        self.batch.push(8);
        self.batch.extend(time.to_le_bytes());
        &mut self.batch
    }
}

fn id(track: usize) -> u32 {
    track as u32 + 1
}

fn labelled(label: String) -> ChannelHeader {
    ChannelHeader { label, kind: "misc".into(), ..ChannelHeader::default() }
}

/// The header of a stream of text at no regular rate.
fn described(name: &str, kind: &str, channels: Vec<ChannelHeader>, session: Option<SessionHeader>) -> Header {
    Header { name: name.into(), kind: kind.into(), width: channels.len(), channels, session, ..Header::default() }
}

/// XDF's variable-length integer: its size, then its bytes.
fn length(value: u64) -> Vec<u8> {
    let size = [1, 4].into_iter().find(|size| value < 1 << (8 * size)).unwrap_or(8);
    [&[size as u8], &value.to_le_bytes()[..size]].concat()
}

fn put_chunk(out: &mut Vec<u8>, tag: u16, parts: &[&[u8]]) {
    out.extend(length(2 + parts.iter().map(|part| part.len() as u64).sum::<u64>()));
    out.extend(tag.to_le_bytes());
    parts.iter().for_each(|part| out.extend_from_slice(part));
}

/// Writes a whole recording as a session, with its events as cues.
pub fn write(out: impl Write, path: &Path, mut recording: Recording) -> Result<()> {
    let mut session = SessionWriter::new(out);
    // A recording is named after its path, whose folders mean nothing to the next reader.
    recording.stream.name = name_of(Path::new(&recording.stream.name));
    session.open_stream(&recording.stream);
    for event in &recording.events {
        session.cue(event.onset, &event.label, event.duration);
    }
    while let Some(chunk) = recording.samples.next_chunk()? {
        session.samples(&chunk);
        session.flush().map_err(Error::io("write", path))?;
    }
    session.finish().map(drop).map_err(Error::io("write", path))
}
