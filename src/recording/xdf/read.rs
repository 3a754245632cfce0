//! Reads the EEG of an XDF file as one recording.

use super::chunks::{Item, Walker};
use super::index::{self, Status};
use super::segments::{self, Segment};
use crate::error::Result;
use crate::recording::Recording;
use crate::recording::input::Input;
use crate::recording::markers::Markers;
use crate::recording::rows::{Chunker, Row, Rows};
use crate::signal::Contact;
use crate::signal::continuity::TOLERANCE_S;
use std::collections::BTreeMap;

pub fn open(input: &mut Input) -> Result<Recording> {
    let (streams, mut events) = index::scan(input)?;
    let (stream, segments) = segments::choose(input, streams)?;

    let mut markers: BTreeMap<u32, Markers> =
        segments.iter().map(|(&id, segment)| (id, Markers::new(&segment.columns, stream.rate))).collect();
    let mut survey = Reader::new(input, segments.clone(), 0.0)?;
    let (mut count, mut origin, mut latest, mut went_back) = (0, None, f64::MIN, false);
    while let Some((id, time)) = survey.advance()? {
        if let Some(markers) = markers.get_mut(&id).filter(|markers| markers.has_columns()) {
            markers.see_numbers(input, &mut events, time, |column| survey.walker.value(column))?;
        }
        went_back |= time < latest - TOLERANCE_S;
        (count, origin, latest) = (count + 1, origin.or(Some(time)), time);
    }
    if went_back {
        input.warnings.push("Its timestamps jump back, so events near there may belong to other samples.".into());
    }

    let origin = origin.unwrap_or(0.0);
    events.list.iter_mut().for_each(|event| event.onset -= origin);
    let rows = Chunker::new(Reader::new(input, segments, origin)?, stream.rate);
    Ok(Recording::new(stream, count, events.list, rows))
}

struct Reader {
    walker: Walker,
    segments: BTreeMap<u32, Segment>,
    origin: f64,
    reports_contact: bool,
    /// The newest sample's stream, and the damaged parts before it.
    previous: Option<(u32, u64)>,
    /// Samples read of the current stream, and what was reported for the newest.
    count: u64,
    status: Status,
    /// The newest sample, in its own segment's order.
    own: Row,
}

impl Reader {
    fn new(input: &Input, segments: BTreeMap<u32, Segment>, origin: f64) -> Result<Self> {
        let reports_contact = segments.values().any(|segment| segment.reports_contact);
        let (walker, status, own) = (Walker::new(input)?, Status::default(), Row::default());
        Ok(Self { walker, segments, origin, reports_contact, previous: None, count: 0, status, own })
    }

    /// Moves to the next EEG sample, and returns its stream and time.
    fn advance(&mut self) -> Result<Option<(u32, f64)>> {
        while let Some(item) = self.walker.next()? {
            match item {
                Item::Header(id, _) if !self.segments.contains_key(&id) => self.walker.skip(id),
                Item::Sample(id, stamp) => {
                    return Ok(self
                        .segments
                        .get_mut(&id)
                        .map(|segment| (id, segment.clock.convert(stamp) - self.origin)));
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
        let Some(segment) = self.segments.get_mut(&id) else { return Ok(false) };
        let place = (id, self.walker.damaged_parts);
        let previous = self.previous.replace(place);
        if previous.is_some_and(|(before, _)| before != id) {
            (self.count, self.status) = (0, Status::default());
        }
        // Damage may have taken samples with it, after which only the times can be trusted.
        let is_due = |status: &mut Status| match place.1 {
            0 => status.sample <= self.count,
            _ => status.time - self.origin <= time,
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
