//! How large each part of a file may be. A header is checked against these before anything is allocated for it.

use std::ops::RangeInclusive;

/// Signals, columns or channels of one stream, whether EEG or not.
pub const COLUMNS: usize = 4096;
/// Samples a second.
pub const RATE: RangeInclusive<f64> = 0.001..=100_000.0;
/// One data record of EDF, BDF or GDF.
pub const RECORD_BYTES: usize = 64 << 20;
pub const EVENTS: usize = 1_000_000;
/// The labels of all events together.
pub const EVENT_TEXT_BYTES: usize = 64 << 20;
/// A text that is read whole: a config, a marker file, a stream's header or one marker.
pub const TEXT_BYTES: usize = 16 << 20;
/// One row of a CSV file, and the lines above its header.
pub const LINE_BYTES: usize = 1 << 20;
/// What is kept in memory of an XDF file apart from its events.
pub const INDEX_BYTES: usize = 256 << 20;
