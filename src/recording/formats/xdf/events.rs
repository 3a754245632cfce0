//! The events of other programs' streams, by the same rules as live.

use super::chunks::Walker;
use super::header::Header;
use super::role;
use super::stream::Stream;
use crate::error::{Result, fail};
use crate::recording::input::{Events, Input, UNUSED, USED};
use crate::recording::text::printable;
use crate::signal::columns::content::Content;
use crate::signal::columns::roles::{self, Role};
use crate::signal::markers::{Labeller, Purpose};
use std::collections::BTreeMap;

const OWN: &str = "intentd's own output";

/// A labeller for a stream whose header has just been read, if its samples are to be events.
pub fn labeller(input: &mut Input, header: &Header) -> Result<Option<Labeller>> {
    let outline = header.outline();
    if header.role().is_some_and(|role| role != role::MARKERS)
        || input.options.xdf_stream.as_ref() == Some(&header.name)
    {
        return Ok(None);
    }
    let (purpose, is_chosen) = (outline.purpose(), input.chooses_cues(|word| outline.is_chosen_by(word)));
    if purpose == Purpose::Own && is_chosen == Some(true) {
        let name = printable(&header.name);
        fail!(Config, "The stream {name} of {input} is {OWN}, which is never cues; correct --cues.");
    }
    let labels: Vec<&str> = header.channels.iter().map(|channel| channel.label.as_str()).collect();
    Ok(is_chosen.unwrap_or(purpose == Purpose::Cues).then(|| Labeller::new(&outline, &labels)))
}

/// Adds the events in the walker's newest sample, on the stream's own clock.
pub fn see(input: &Input, stream: &mut Stream, walker: &Walker, stamp: f64, events: &mut Events) -> Result<()> {
    let Some(labeller) = stream.labeller.as_mut().filter(|labeller| !labeller.is_analogue()) else { return Ok(()) };
    let markers = match stream.header.number {
        None => labeller.texts(stamp, &walker.texts),
        Some(_) => labeller.numbers(stamp, &walker.values()),
    };
    let running = stream.events.last().map(|&last| &mut events.list[last]);
    if let Some(event) = running.filter(|_| markers.is_empty())
        && let Some(end) = labeller.holds_until(&event.label)
    {
        event.duration = (end - event.onset).max(0.0);
    }
    for marker in markers {
        stream.events.push(events.add(input, marker.time, marker.duration, &marker.label)?);
    }
    Ok(())
}

/// Withdraws the events that only the whole file shows to be none, and accounts for every stream.
pub fn settle(input: &mut Input, streams: &mut BTreeMap<u32, Stream>, events: &mut Events) {
    let is_marked_own = |stream: &Stream, events: &Events| {
        stream.header.outline().purpose() == Purpose::Own || is_decisions(stream, events)
    };
    let own = streams.values().filter(|stream| is_marked_own(stream, events));
    let prefixes: Vec<String> =
        own.filter_map(|own| own.header.name.strip_suffix("-decisions")).map(String::from).collect();
    let has_other_cues =
        streams.values().any(|stream| !stream.events.is_empty() && commands_prefix(stream, events).is_none());
    for stream in streams.values_mut().filter(|stream| stream.header.role().is_none_or(|role| role == role::MARKERS)) {
        let (name, purpose) = (&stream.header.name, stream.header.outline().purpose());
        let is_own = is_marked_own(stream, events) || is_commands(stream, events, &prefixes);
        let may_be_own =
            !is_own && has_other_cues && input.options.cues.is_none() && commands_prefix(stream, events).is_some();
        let is_analogue = stream.labeller.as_ref().is_some_and(Labeller::is_analogue);
        let reason = match stream.labeller {
            _ if is_own => OWN,
            _ if is_analogue => roles::ANALOGUE,
            Some(_) if !may_be_own => USED,
            None if purpose == Purpose::Cues && stream.count > 0 => UNUSED,
            _ => "another stream",
        };
        input.leave_out(name, reason);
        if may_be_own && !stream.events.is_empty() {
            input.pass_over_cues("stream", name);
        }
        if is_own || may_be_own || is_analogue {
            stream.events.drain(..).for_each(|event| events.list[event].duration = -1.0);
        }
        if is_analogue {
            let name = printable(name);
            input.warn(format!("The stream {name} is an analogue signal and no trigger, so it gives no events."));
        }
    }
}

/// Warns of a stream that is neither the EEG nor read as cues, if it looks like cues.
pub fn pass_over(input: &mut Input, stream: &Stream) {
    let (purpose, columns) = (stream.header.outline().purpose(), stream.columns());
    let coded = || columns.iter().filter(|column| matches!(column.content, Content::Codes | Content::Levels { .. }));
    // A board's few inputs may carry cues; grades and motion only look alike.
    let may_be_inputs = columns.len() <= 8 && !matches!(roles::role(&stream.header.kind), Role::Other(_));
    let looks_like_cues = match purpose {
        Purpose::Doubtful => coded().next().is_some() || columns.iter().all(|column| column.content == Content::Unseen),
        Purpose::Other => coded().any(|column| column.role == Role::Trigger || columns.len() == 1 || may_be_inputs),
        Purpose::Cues | Purpose::Own => false,
    };
    let is_open = stream.header.role().is_none() && stream.labeller.is_none() && input.options.cues.is_none();
    if looks_like_cues && is_open && stream.count > 0 && !stream.header.is_eeg() {
        input.pass_over_cues("stream", &stream.header.name);
    }
}

/// A session's commands under any prefix, in a file that has lost their source id: they come beside its
/// decisions, or far more often than any cue.
fn is_commands(stream: &Stream, events: &Events, prefixes: &[String]) -> bool {
    let is_rapid = stream.count >= 4 && stream.count as f64 > 1.5 * (stream.span[1] - stream.span[0]);
    commands_prefix(stream, events).is_some_and(|prefix| is_rapid || prefixes.iter().any(|known| known == prefix))
}

/// The prefix of a stream that has the name and the words of a session's commands.
fn commands_prefix<'a>(stream: &'a Stream, events: &Events) -> Option<&'a str> {
    let is_command = |&event: &usize| ["left", "right", "rest"].contains(&events.list[event].label.as_str());
    stream.header.name.strip_suffix("-commands").filter(|_| stream.events.iter().all(is_command))
}

fn is_decisions(stream: &Stream, events: &Events) -> bool {
    stream.events.first().is_some_and(|&event| events.list[event].label.starts_with(r#"{"v":1,"type":"decision""#))
}
