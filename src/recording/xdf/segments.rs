//! Chooses the XDF streams that make up the EEG, and lines up their channels by name.

use super::clock::Clock;
use super::header::Header;
use super::index::{Status, Stream};
use super::role;
use crate::error::{Result, fail};
use crate::recording::columns::{self, Column, Layout, Role, list};
use crate::recording::input::Input;
use crate::recording::limits;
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

pub fn choose(input: &mut Input, streams: BTreeMap<u32, Stream>) -> Result<(StreamInfo, BTreeMap<u32, Segment>)> {
    let mut chosen = eeg_streams(input, streams)?;
    let rate = keep_one_rate(input, &mut chosen)?;
    let (mut channels, mut segments) = (Vec::<Channel>::new(), BTreeMap::new());
    for (id, Stream { header, clock, statuses, .. }) in chosen {
        let mut columns = columns_of(&header, rate);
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
        input.warnings.push(format!("Part of the recording lacks {}; the values there are missing.", list(partial)));
    }
    Ok((StreamInfo { name: input.to_string(), channels, rate }, segments))
}

fn columns_of(header: &Header, rate: f64) -> Vec<Column> {
    let is_eeg = |kind: &str| kind.eq_ignore_ascii_case("EEG");
    let has_types = header.channels.iter().any(|channel| is_eeg(&channel.kind));
    let column = |index: usize| {
        let channel = header.channels.get(index).cloned().unwrap_or_default();
        let mut column = Column::new(&channel.label, &channel.unit, rate);
        if column.role == Role::Unknown && has_types && !channel.kind.is_empty() && !is_eeg(&channel.kind) {
            column.role = Role::Other("of another type");
        }
        column
    };
    (0..header.width).map(column).collect()
}

/// The stream that the user names; or else those of type EEG; or else the regular ones that name electrodes.
fn eeg_streams(input: &Input, streams: BTreeMap<u32, Stream>) -> Result<Vec<(u32, Stream)>> {
    let describe = |stream: &Stream| format!("\"{}\" ({} samples)", stream.header.name, stream.count);
    let all = if streams.is_empty() { "none".into() } else { list(streams.values().map(describe)) };
    let mut found: Vec<_> = streams.into_iter().filter(|(_, stream)| stream.header.number.is_some()).collect();
    let typed = |header: &Header| header.kind.eq_ignore_ascii_case("EEG");
    let any_typed = found.iter().any(|(_, stream)| typed(&stream.header));
    found.retain(|(_, Stream { header, count, .. })| {
        let names_electrodes =
            || header.channels.iter().any(|channel| columns::role(&channel.label) == Role::Electrode);
        *count > 0
            && match &input.options.xdf_stream {
                Some(name) => header.name == *name,
                None if any_typed => typed(header),
                None => header.rate > 0.0 && names_electrodes(),
            }
    });
    found.sort_by(|a, b| a.1.span[0].total_cmp(&b.1.span[0]));
    let follows = |a: &Stream, b: &Stream| {
        let is_session = a.header.role() == Some(role::EEG) && b.header.role() == Some(role::EEG);
        is_session || a.header.name == b.header.name && a.span[1] <= b.span[0]
    };
    match &input.options.xdf_stream {
        Some(name) if found.is_empty() => {
            fail!(Config, "{input} has no signal called \"{name}\"; give --xdf-stream one of its streams: {all}.")
        }
        None if found.is_empty() => fail!(
            Recording,
            "{input} holds no EEG samples (its streams: {all}); choose another file, or name a stream with --xdf-stream."
        ),
        _ if !found.is_sorted_by(|a, b| follows(&a.1, &b.1)) => {
            let names = list(found.iter().map(|(_, stream)| describe(stream)));
            fail!(
                Recording,
                "{input} has several EEG streams, {names}; choose one by a name of its own with --xdf-stream."
            )
        }
        _ => Ok(found),
    }
}

/// Keeps the streams at the user's rate, or else at the rate that lasts longest.
fn keep_one_rate(input: &mut Input, streams: &mut Vec<(u32, Stream)>) -> Result<f64> {
    let mut seconds = BTreeMap::<u64, f64>::new();
    for (_, Stream { header, count, .. }) in streams.iter_mut() {
        header.rate = match input.options.rate {
            _ if header.rate > 0.0 => header.rate,
            Some(rate) => rate,
            None => fail!(Recording, "{input} does not state its rate; give it with --rate, such as --rate 128."),
        };
        *seconds.entry(header.rate.to_bits()).or_default() += *count as f64 / header.rate;
    }
    let mut shares: Vec<(f64, f64)> =
        seconds.into_iter().map(|(rate, seconds)| (f64::from_bits(rate), seconds)).collect();
    let is_wanted = |rate: f64| input.options.rate.is_some_and(|wanted| (wanted - rate).abs() < 1e-3);
    shares.sort_by(|a, b| is_wanted(b.0).cmp(&is_wanted(a.0)).then(b.1.total_cmp(&a.1)));
    let rate = shares[0].0;
    for (other, seconds) in &shares[1..] {
        input.warnings.push(format!(
            "The rate changed while recording, and the {seconds:.1} s at {other} Hz are left out; --rate {other} reads that part."
        ));
    }
    streams.retain(|(_, stream)| stream.header.rate == rate);
    Ok(rate)
}
