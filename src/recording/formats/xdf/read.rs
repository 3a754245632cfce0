//! Reads the EEG of an XDF file as one recording.

use super::chunks::{Item, Walker};
use super::index;
use super::segments::{self, Eeg, Segment};
use super::stream::Status;
use crate::error::Result;
use crate::recording::cues::{Code, CueColumns};
use crate::recording::input::{Events, Input, describe_strays};
use crate::recording::rows::{Chunker, Row, Rows};
use crate::recording::text::printable;
use crate::recording::{Recording, dates};
use crate::signal::Contact;
use crate::signal::bursts::{Bursts, Finder};
use crate::signal::continuity::TOLERANCE_S;
use std::collections::BTreeMap;

pub fn open(input: &mut Input) -> Result<Recording> {
    let (mut others, events) = index::scan(input)?;
    let Eeg { stream, segments, factor } = segments::choose(input, &mut others)?;
    let mut plan = Plan { segments, factor, bursts: Bursts::default(), origin: 0.0 };
    let mut survey = Survey::take(input, &plan, stream.rate, &events)?;
    if !survey.bursts.is_empty() {
        plan.bursts = survey.bursts;
        survey = Survey::take(input, &plan, stream.rate, &events)?;
    }
    let Survey { count, span: [origin, end], went_back, cues, mut events, .. } = survey;
    if went_back {
        input.warn("Its timestamps jump back, so events near there may belong to other samples.");
    }
    for other in others.values() {
        let which = format!("the events of {}", printable(&other.header.name));
        let onsets = other.events.iter().map(|&event| events.list[event].onset - origin);
        input.warnings.extend(describe_strays(&which, onsets, end - origin).map(|strays| strays.to_string()));
    }
    events.list.retain(|event| event.duration >= 0.0);
    cues.into_values().try_for_each(|cues| cues.finish(input, &mut events))?;
    let mut ride: Vec<_> = others.into_values().flat_map(|other| other.ride).collect();
    events.list.iter_mut().chain(&mut ride).for_each(|event| event.onset -= origin);

    (plan.origin, input.started) = (origin, input.started.or(dates::unix(origin)));
    (input.seconds, input.clock) = (end - origin + 1.0 / stream.rate, Some((origin, 1.0)));
    let input = input.clone();
    let rows = Chunker::new(stream.rate, move || Reader::new(&input, plan));
    Ok(Recording { ride, ..Recording::new(stream, count, events.list, rows) })
}

/// All that is known of the EEG before a pass over it.
#[derive(Clone)]
struct Plan {
    segments: BTreeMap<u32, Segment>,
    factor: f64,
    bursts: Bursts,
    /// The first sample's time on the recorder's clock.
    origin: f64,
}

/// What a pass over the EEG finds, on the recorder's clock.
struct Survey {
    count: u64,
    span: [f64; 2],
    went_back: bool,
    bursts: Bursts,
    cues: BTreeMap<u32, CueColumns>,
    events: Events,
}

impl Survey {
    fn take(input: &mut Input, plan: &Plan, rate: f64, events: &Events) -> Result<Self> {
        let watch = |(&id, segment): (&u32, &Segment)| (id, CueColumns::new(input, &segment.columns, &segment.layout));
        let (mut cues, mut events): (BTreeMap<_, _>, _) = (plan.segments.iter().map(watch).collect(), events.clone());
        events.list.iter_mut().for_each(|event| event.onset *= plan.factor);
        let (mut reader, mut finder) = (Reader::new(input, plan.clone())?, Finder::new(rate));
        let (mut span, mut went_back) = (None, false);
        while let Some((id, time)) = reader.advance()? {
            if let Some(cues) = cues.get_mut(&id).filter(|cues| !cues.is_empty()) {
                cues.see(input, &mut events, time, |column| Code::number(reader.walker.value(column)))?;
            }
            finder.see(time);
            let [first, latest] = span.unwrap_or([time; 2]);
            (span, went_back) = (Some([first, time]), went_back || time < latest - TOLERANCE_S);
        }
        let (count, span) = (reader.total, span.unwrap_or_default());
        Ok(Self { count, span, went_back, bursts: finder.finish(), cues, events })
    }
}

struct Reader {
    walker: Walker,
    plan: Plan,
    reports_contact: bool,
    /// The newest sample's stream, and the damaged parts before it.
    previous: Option<(u32, u64)>,
    /// Samples read of all streams.
    total: u64,
    /// Samples read of the current stream, and what was reported for the newest.
    count: u64,
    status: Status,
    /// The newest sample, in its own segment's order.
    own: Row,
}

impl Reader {
    fn new(input: &Input, plan: Plan) -> Result<Self> {
        let reports_contact = plan.segments.values().any(|segment| segment.reports_contact);
        let (walker, status, own) = (Walker::new(input)?, Status::default(), Row::default());
        Ok(Self { walker, plan, reports_contact, previous: None, total: 0, count: 0, status, own })
    }

    /// Moves to the next EEG sample, and returns its stream and time.
    fn advance(&mut self) -> Result<Option<(u32, f64)>> {
        let Plan { segments, factor, bursts, origin } = &mut self.plan;
        while let Some(item) = self.walker.next()? {
            match item {
                Item::Header(id, _) if !segments.contains_key(&id) => self.walker.skip(id),
                Item::Sample(id, stamp) => {
                    let Some(segment) = segments.get_mut(&id) else { continue };
                    let time = bursts.time(self.total, segment.clock.convert(stamp) * *factor);
                    self.total += 1;
                    return Ok(Some((id, time - *origin)));
                }
                _ => {}
            }
        }
        Ok(None)
    }
}

impl Rows for Reader {
    fn read(&mut self, row: &mut Row) -> Result<bool> {
        let Some((id, time)) = self.advance()? else { return Ok(false) };
        let Some(segment) = self.plan.segments.get_mut(&id) else { return Ok(false) };
        let place = (id, self.walker.damaged_parts);
        let previous = self.previous.replace(place);
        if previous.is_some_and(|(before, _)| before != id) {
            (self.count, self.status) = (0, Status::default());
        }
        // Damage may have taken samples with it, after which only the times can be trusted.
        let is_due = |status: &mut Status| match place.1 {
            0 => status.sample <= self.count,
            _ => status.time * self.plan.factor - self.plan.origin <= time,
        };
        while let Some(status) = segment.statuses.pop_front_if(is_due) {
            (row.gap_before, row.lost) = (row.gap_before || status.gap, row.lost.saturating_add(status.lost));
            self.status = status;
        }
        self.count += 1;

        self.own.lost = 0;
        segment.layout.fill(&mut self.own, |column| self.walker.value(column));
        row.gap_before = previous.is_some_and(|before| row.gap_before || before != place);
        (row.time, row.lost, row.battery) =
            (time, row.lost.max(self.own.lost), self.status.battery.or(self.own.battery));
        row.values.clear();
        row.values.extend(segment.places.iter().map(|place| place.map_or(f64::NAN, |place| self.own.values[place])));
        row.contact.clear();
        if self.reports_contact || !self.own.contact.is_empty() {
            let grade =
                |place: usize| self.own.contact.get(place).or(self.status.contact.get(segment.layout.eeg[place].0));
            row.contact.extend(
                segment.places.iter().map(|place| place.and_then(grade).map_or(Contact::Unknown, |&grade| grade)),
            );
        }
        Ok(true)
    }
}
