//! What the first pass over an XDF file learns of one stream.

use super::chunks::Walker;
use super::clock::Clock;
use super::header::Header;
use super::role;
use crate::recording::Event;
use crate::signal::Contact;
use crate::signal::columns::Column;
use crate::signal::columns::content::{PROFILED, Profile};
use crate::signal::markers::Labeller;
use crate::signal::pace::SURVEYED;
use std::collections::VecDeque;

/// What a session's source reported from one sample on.
#[derive(Debug, Clone, Default)]
pub struct Status {
    pub sample: u64,
    pub time: f64,
    pub gap: bool,
    pub lost: u64,
    pub battery: Option<u8>,
    /// For each column of the EEG stream.
    pub contact: Box<[Contact]>,
}

#[derive(Default)]
pub struct Stream {
    pub header: Header,
    pub count: u64,
    /// The first and the last timestamp, on the recorder's clock.
    pub span: [f64; 2],
    pub clock: Clock,
    pub statuses: VecDeque<Status>,
    /// Its first timestamps, on its own clock.
    pub stamps: Vec<f64>,
    pub labeller: Option<Labeller>,
    /// Places in the list of all events, in which a negative duration marks one that is withdrawn.
    pub events: Vec<usize>,
    pub offsets: Vec<(f64, f64)>,
    /// In a session's notes: what the pilot did.
    pub ride: Vec<Event>,
    columns: Vec<Column>,
    /// Of the columns whose names leave a doubt.
    profiles: Vec<(usize, Profile)>,
}

impl Stream {
    pub fn new(header: Header, labeller: Option<Labeller>) -> Self {
        let is_signal = header.number.is_some() && header.role().is_none_or(|role| role == role::EEG);
        let columns = if is_signal { header.columns() } else { Vec::new() };
        let doubtful = (0..columns.len()).filter(|&at| columns[at].needs_content());
        let profiles = doubtful.map(|at| (at, Profile::default())).collect();
        Self { profiles, columns, header, labeller, ..Self::default() }
    }

    /// With the content of those whose names leave a doubt.
    pub fn columns(&self) -> Vec<Column> {
        let mut columns = self.columns.clone();
        self.profiles.iter().for_each(|(at, profile)| columns[*at].content = profile.content());
        columns.iter_mut().for_each(|column| column.rate = self.header.rate);
        columns
    }

    pub fn see(&mut self, walker: &Walker, stamp: f64) {
        // Another stream's first code may come at any time.
        let waits = !self.header.is_eeg();
        if self.count < PROFILED || waits {
            let open = self.profiles.iter_mut().filter(|(_, profile)| self.count < PROFILED || profile.is_flat());
            open.for_each(|(at, profile)| profile.see(walker.value(*at)));
        }
        if self.stamps.len() < SURVEYED && !self.columns.is_empty() {
            self.stamps.push(stamp);
        }
        self.span = [if self.count == 0 { stamp } else { self.span[0] }, stamp];
        self.count += 1;
    }
}
