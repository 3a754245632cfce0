//! Chooses the XDF streams that make up the EEG, and lines up their channels by name.

use super::clock::Clock;
use super::stream::{Status, Stream};
use super::{events, rate, role};
use crate::error::{Result, fail};
use crate::recording::input::Input;
use crate::recording::layout::Layout;
use crate::recording::limits;
use crate::recording::text::{list, printable};
use crate::signal::columns::content::Content;
use crate::signal::columns::roles::Role;
use crate::signal::columns::{Column, find_unicorn};
use crate::signal::markers::Purpose;
use crate::signal::{Channel, Contact, StreamInfo};
use std::collections::{BTreeMap, VecDeque};

/// One stream's share of the recording. A reconnect that changes the layout starts another.
#[derive(Clone)]
pub struct Segment {
    pub columns: Vec<Column>,
    pub layout: Layout,
    /// For each channel of the recording, its place among this segment's own.
    pub places: Vec<Option<usize>>,
    pub clock: Clock,
    pub statuses: VecDeque<Status>,
    pub reports_contact: bool,
}

/// The recording's EEG.
pub struct Eeg {
    pub stream: StreamInfo,
    pub segments: BTreeMap<u32, Segment>,
    /// What makes seconds of the timestamps: 1, unless they contradict the rate that is used.
    pub factor: f64,
}

/// Takes the EEG out of `streams`.
pub fn choose(input: &mut Input, streams: &mut BTreeMap<u32, Stream>) -> Result<Eeg> {
    let mut chosen: Vec<_> = eeg_streams(input, streams)?.iter().filter_map(|id| streams.remove_entry(id)).collect();
    input.left_out.retain(|left| streams.values().any(|other| other.header.name == left.name));
    streams.values().for_each(|other| events::pass_over(input, other));
    let factor = rate::correct(input, &mut chosen)?;
    let rate = rate::keep_one(input, &mut chosen);
    let (mut channels, mut segments) = (Vec::<Channel>::new(), BTreeMap::new());
    for (id, stream) in chosen {
        let (mut columns, Stream { header, clock, statuses, .. }) = (stream.columns(), stream);
        // A session keeps a dead electrode, as the live stream did.
        for column in columns.iter_mut().filter(|column| header.session.is_some() && column.role == Role::Unknown) {
            if matches!(column.content, Content::Constant(_) | Content::Empty | Content::Slow) {
                column.content = Content::Unseen;
            }
        }
        let layout = Layout::new(input, &mut columns)?;
        let mut places = vec![None; channels.len()];
        for (place, channel) in layout.stream.channels.iter().enumerate() {
            match (0..channels.len()).find(|&known| places[known].is_none() && channels[known] == *channel) {
                Some(known) => places[known] = Some(place),
                None => {
                    channels.push(channel.clone());
                    places.push(Some(place));
                }
            }
        }
        input.within(channels.len() as u64, limits::COLUMNS, "channels")?;
        let reports_contact =
            statuses.iter().flat_map(|status| &status.contact).any(|&grade| grade != Contact::Unknown);
        segments.insert(id, Segment { columns, layout, places, clock, statuses, reports_contact });
    }
    segments.values_mut().for_each(|segment| segment.places.resize(channels.len(), None));
    let is_partial = |&channel: &usize| segments.values().any(|segment| segment.places[channel].is_none());
    let partial: Vec<&str> = (0..channels.len()).filter(is_partial).map(|channel| &*channels[channel].label).collect();
    if !partial.is_empty() {
        input.warn(format!("Part of the recording lacks {}; the values there are missing.", list(partial)));
    }
    Ok(Eeg { stream: StreamInfo { name: input.to_string(), channels, rate }, segments, factor })
}

/// Among the streams that the user names, or all: those of type EEG, or else the regular ones that name electrodes
/// or have a headset's layout.
fn eeg_streams(input: &Input, streams: &BTreeMap<u32, Stream>) -> Result<Vec<u32>> {
    let mut found: Vec<_> = streams.iter().filter(|(_, stream)| stream.header.number.is_some()).collect();
    let mut prefer = |is_better: &dyn Fn(u32, &Stream) -> bool| {
        let any = found.iter().any(|&(&id, stream)| is_better(id, stream));
        found.retain(|&(&id, stream)| !any || is_better(id, stream));
        any
    };
    let wanted = input.options.xdf_stream.as_deref();
    let is_named = wanted.map(|word| {
        prefer(&|_, stream| stream.header.outline().is_called(word)) || prefer(&|id, _| word.parse() == Ok(id))
    });
    let is_eeg = prefer(&|_, stream| stream.header.is_eeg())
        || prefer(&|_, stream| {
            stream.header.rate > 0.0 && stream.columns().iter().any(|column| column.role == Role::Electrode)
        })
        || prefer(&|_, stream| find_unicorn(&stream.columns()).is_some());
    // A session may have published a copy of its source.
    prefer(&|_, stream| stream.count > 0 && stream.header.outline().purpose() != Purpose::Own);
    found.retain(|(_, stream)| stream.count > 0 && is_named.unwrap_or(is_eeg));
    found.sort_by(|a, b| a.1.span[0].total_cmp(&b.1.span[0]));
    let follows = |a: &Stream, b: &Stream| {
        let is_session = a.header.role() == Some(role::EEG) && b.header.role() == Some(role::EEG);
        // A program that restarts may take a new id, and a headset may move to another computer.
        let is_same = a.header.source_id == b.header.source_id || a.header.host == b.header.host;
        is_session || is_same && a.header.name == b.header.name && a.span[1] <= b.span[0]
    };
    let all = || describe(streams.iter());
    match wanted {
        Some(name) if found.is_empty() => {
            fail!(Config, "{input} has no signal called \"{name}\"; give --xdf-stream one of its streams: {}.", all())
        }
        None if found.is_empty() => {
            let has_signal = streams.values().any(|stream| stream.header.number.is_some() && stream.count > 0);
            let (all, flags) = (all(), if has_signal { "name a stream with --xdf-stream" } else { "" });
            fail!(Recording, "{input} holds no EEG samples (its streams: {all})", advice: "choose another file", flags: "{flags}")
        }
        _ if !found.is_sorted_by(|a, b| follows(a.1, b.1)) => {
            let found = describe(found.into_iter());
            fail!(Recording, "{input} has several EEG streams, {found}", flags: "give --xdf-stream the name, id, host or number of one")
        }
        _ => Ok(found.into_iter().map(|(&id, _)| id).collect()),
    }
}

fn describe<'a>(streams: impl Iterator<Item = (&'a u32, &'a Stream)>) -> String {
    const SHOWN: usize = 16;
    let describe = |(number, Stream { header, count, .. }): (&u32, &Stream)| {
        let known =
            [("id", &header.source_id), ("host", &header.host)].into_iter().filter(|(_, value)| !value.is_empty());
        let known: String = known.map(|(what, value)| format!("{what} \"{}\", ", printable(value))).collect();
        format!("\"{}\" ({known}number {number}, {count} samples)", printable(&header.name))
    };
    let described: Vec<String> = streams.take(SHOWN).map(describe).collect();
    if described.is_empty() { "none".into() } else { described.join(", ") }
}
