//! When a recording began, as Unix seconds. Formats must hold some date, so many hold a placeholder.

use jiff::civil::{DateTime, Time};
use jiff::tz::TimeZone;

/// A date and time on the clock of this computer's zone.
pub fn local(when: DateTime) -> Option<f64> {
    let is_placeholder = when.day_of_year() == 1 && when.time() == Time::MIN;
    unix(TimeZone::system().to_timestamp(when).ok().filter(|_| !is_placeholder)?.as_second() as f64)
}

/// From 1990 to 2084, before and after which lie the dates that stand for none.
pub fn unix(seconds: f64) -> Option<f64> {
    Some(seconds).filter(|seconds| (6.3e8..3.6e9).contains(seconds))
}

/// `format` is as for `strptime`.
pub fn parse(format: &str, text: &str) -> Option<f64> {
    local(DateTime::strptime(format, text).ok()?)
}
