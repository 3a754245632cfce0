//! When a recording began, as Unix seconds. Formats must hold some date, so many hold a placeholder.

use jiff::civil::{DateTime, Time};
use jiff::tz::TimeZone;

/// A date and time on the clock of this computer's zone.
pub fn local(when: DateTime) -> Option<f64> {
    let is_placeholder = when.day_of_year() == 1 && when.time() == Time::MIN;
    unix(TimeZone::system().to_timestamp(when).ok().filter(|_| !is_placeholder)?.as_duration().as_secs_f64())
}

/// From 1990 to 2084, before and after which lie the dates that stand for none.
pub fn unix(seconds: f64) -> Option<f64> {
    Some(seconds).filter(|seconds| (6.3e8..3.6e9).contains(seconds))
}

/// `format` is as for `strptime`.
pub fn parse(format: &str, text: &str) -> Option<f64> {
    local(DateTime::strptime(format, text).ok()?)
}

/// Local time in days since the year 0, as GDF and MATLAB count it.
pub fn from_days(days: f64) -> Option<f64> {
    const UNIX_EPOCH: f64 = 719_529.0;
    let as_if_utc = jiff::Timestamp::from_second(unix((days - UNIX_EPOCH) * 86_400.0)?.round() as i64).ok()?;
    local(TimeZone::UTC.to_datetime(as_if_utc))
}
