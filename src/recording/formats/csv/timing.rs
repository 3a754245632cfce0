//! The rate and the time of each row, from timestamps that may be exact, coarse, useless or absent.

use super::numbers::Cell;
use super::table::Table;
use crate::error::{Result, fail};
use crate::recording::input::Input;
use crate::recording::{dates, limits};
use crate::signal::bursts::Bursts;
use crate::signal::columns::Column;
use crate::signal::columns::roles::{Role, role};
use crate::signal::continuity::TOLERANCE_S;
use crate::signal::pace::{Pace, describe_contradiction};
use jiff::civil::{DateTime, Time};

/// A time column of no stated unit that gives a lower rate than this does not count seconds.
const SLOWEST: f64 = 5.0;

/// Dates count from 2020, which keeps their microseconds.
pub const STAMP_OF_1970: f64 = -1_577_836_800.0;

/// A number, a date and time, or a time of day.
pub fn stamp(table: &Table, column: usize) -> Option<f64> {
    match table.cell(column) {
        Cell::Number(number) => Some(number).filter(|number| number.abs() < 1e20),
        Cell::Empty => None,
        Cell::Ambiguous | Cell::Text => {
            let text = table.text(column);
            let dated = date_time(&text).map(|when| when.duration_since(DateTime::constant(2020, 1, 1, 0, 0, 0, 0)));
            // After a date in some local order, the time of day will do.
            let time =
                || text.trim().trim_end_matches('Z').rsplit(' ').next().filter(|time| time.contains(':'))?.parse().ok();
            dated.or_else(|| time().map(|when: Time| when.duration_since(Time::MIN))).map(|since| since.as_secs_f64())
        }
    }
}

/// Unix seconds, if the cell holds a date.
pub fn date(table: &Table, column: usize) -> Option<f64> {
    match table.cell(column) {
        Cell::Number(stamp) => dates::unix(stamp * unit_by_size(stamp).unwrap_or(1.0)),
        _ => dates::local(date_time(&table.text(column))?),
    }
}

/// Year first, with dashes or slashes.
fn date_time(text: &str) -> Option<DateTime> {
    let text = text.trim().trim_end_matches('Z');
    text.parse().or_else(|_| text.replacen('/', "-", 2).parse()).ok()
}

/// Unix time shows its unit by its size.
pub fn unit_by_size(stamp: f64) -> Option<f64> {
    [(1e17, 1e-9), (1e14, 1e-6), (1e11, 1e-3)].into_iter().find(|(least, _)| stamp > *least).map(|(_, unit)| unit)
}

pub fn unit_by_name(column: &Column) -> Option<f64> {
    match column.unit.to_lowercase().as_str() {
        "s" | "sec" | "seconds" => Some(1.0),
        "ms" => Some(1e-3),
        "us" | "µs" => Some(1e-6),
        _ => column.label.to_lowercase().ends_with("ms").then_some(1e-3),
    }
}

/// The column to take times from, by preference one whose name says so. TestBench splits its time over two
/// columns, of which neither will do alone.
pub fn time_column(columns: &[Column]) -> Option<usize> {
    let is_split = columns.iter().any(|column| column.label.eq_ignore_ascii_case("TIME_STAMP_s"));
    let clocks = (0..columns.len()).filter(|&at| columns[at].role == Role::Time && !is_split);
    clocks.min_by_key(|&at| role(&columns[at].label) != Role::Time)
}

/// The user's rate; or else the one that the timestamps show against the `stated` one; or else either.
fn choose_rate(input: &mut Input, stated: Option<f64>, pace: Option<&Pace>) -> Result<Option<f64>> {
    let shown = stated.zip(pace).and_then(|(stated, pace)| pace.contradiction(stated));
    let confirms = |stated, given| pace.is_some_and(|pace| pace.fits(stated) && !pace.favours(given, stated));
    match (stated, shown, input.options.rate) {
        (Some(stated), None, Some(given)) if stated != given && confirms(stated, given) => {
            fail!(Config, "{input} says that its rate is {stated} Hz, not {given} Hz; leave out --rate.")
        }
        (Some(stated), _, Some(given)) if stated != given => {
            input.warn(format!("It states a rate of {stated} Hz; {given} Hz is used, as --rate says."));
        }
        (Some(stated), Some(shown), None) => input.warn(describe_contradiction(stated, shown, "--rate")),
        _ => {}
    }
    Ok(input.options.rate.or(shown).or(stated).or(pace.map(Pace::nominal)).filter(|rate| limits::RATE.contains(rate)))
}

/// The pace of times that a microcontroller counts from its start. Steps of 1 are more likely the rows' numbers.
fn guess_unit(input: &mut Input, pace_in: impl Fn(f64) -> Option<Pace>) -> Option<Pace> {
    let units = [("milliseconds", 1e-3, 600.0), ("microseconds", 1e-6, 5000.0)];
    let (name, pace) = units.into_iter().find_map(|(name, unit, fastest)| {
        Some((name, pace_in(unit).filter(|pace| (20.0..=fastest).contains(&pace.rate()))?))
    })?;
    let rate = pace.nominal();
    input.warn(format!("Its times are taken as {name}, which gives {rate} Hz; --rate sets another rate."));
    Some(pace)
}

/// Gives each row its time.
#[derive(Debug, Clone, Default)]
pub struct Clock {
    pub rate: f64,
    /// Seconds in one unit of the timestamps; `None` if they are not used.
    unit: Option<f64>,
    /// The first timestamp, from which the others count.
    origin: f64,
    /// The timestamps' step, if they are whole seconds and so cannot time single samples.
    coarse: Option<f64>,
    pub bursts: Bursts,
    rows: u64,
    /// Seconds on the file's clock, and the time that they stand for.
    anchor: Option<(f64, f64)>,
    /// The newest time that did not come from the rate, and the rows since.
    base: f64,
    counted: u64,
    /// How often the timestamps have jumped back.
    pub restarts: u32,
}

impl Clock {
    /// `stamps` are the first rows' values in `column`; `stated` is the file's own word on its rate.
    pub fn new(input: &mut Input, column: Option<&Column>, stamps: &[f64], stated: Option<f64>) -> Result<Self> {
        let (named, origin) = (column.and_then(unit_by_name), stamps.first().copied().unwrap_or(0.0));
        let pace_in = |unit: f64| Pace::of(&stamps.iter().map(|stamp| (stamp - origin) * unit).collect::<Vec<_>>());
        let likely = named.or(unit_by_size(origin)).unwrap_or(1.0);
        let mut own = pace_in(likely)
            .filter(|pace| limits::RATE.contains(&pace.rate()) && (pace.rate() >= SLOWEST || named.is_some()));
        let (is_zero, stated) = (stated == Some(0.0), stated.filter(|&rate| rate > 0.0));
        if own.is_none() && named.is_none() && stated.or(input.options.rate).is_none() {
            own = guess_unit(input, pace_in);
        }
        let Some(rate) = choose_rate(input, stated, own.as_ref())? else {
            let claim = if is_zero { "states a rate of 0" } else { "does not state its rate" };
            let lack = if column.is_some() { "its times do not show it" } else { "it has no time column" };
            fail!(Recording, "{input} {claim} and {lack}", flags: "give it with --rate, such as --rate 128");
        };
        if is_zero && input.options.rate.is_none() {
            input.warn(describe_contradiction(0.0, rate, "--rate"));
        }
        let unit = [likely, 1e-3, 1e-6, 1.0 / rate]
            .into_iter()
            .find(|&unit| pace_in(unit).is_some_and(|pace| pace.fits(rate)));
        if let (None, Some(own)) = (unit, own.map(|pace| pace.rate())) {
            input.warn(format!(
                "Its timestamps suggest {own:.1} Hz, not {rate} Hz; they are ignored, and so is any gap."
            ));
        }
        let steps =
            || stamps.windows(2).map(|pair| (pair[1] - pair[0]) * unit.unwrap_or(0.0)).filter(|&step| step > 0.0);
        let is_whole = steps().all(|step| step > 0.5 && (step - step.round()).abs() < 1e-6);
        let coarse = steps().min_by(f64::total_cmp).filter(|step| is_whole && step * rate > 1.5);
        input.clock = unit.map(|unit| (origin, unit));
        Ok(Self { rate, unit, origin, coarse, ..Self::default() })
    }

    /// A timestamp as seconds since the first, if the timestamps can time single samples; otherwise NaN.
    pub fn fine_seconds(&self, stamp: Option<f64>) -> f64 {
        let unit = self.unit.filter(|_| self.coarse.is_none());
        stamp.zip(unit).map_or(f64::NAN, |(stamp, unit)| (stamp - self.origin) * unit)
    }

    /// The time that the next row has if it follows on.
    pub fn next_time(&self) -> f64 {
        self.base + self.counted as f64 / self.rate
    }

    /// The next row's time, and whether its timestamp broke with those before.
    pub fn tick(&mut self, stamp: Option<f64>) -> (f64, bool) {
        let (expected, mut is_break) = (self.next_time(), false);
        let mut time = expected;
        if let (Some(stamp), Some(unit)) = (stamp, self.unit) {
            let stamp = self.bursts.time(self.rows, (stamp - self.origin) * unit);
            let (from, then) = *self.anchor.get_or_insert((stamp, expected));
            let step = stamp - from;
            if let Some(usual) = self.coarse {
                is_break = step < 0.0 || step > 1.5 * usual;
                time += if is_break { (step - usual).max(0.0) } else { 0.0 };
                self.anchor = Some((stamp, time));
            } else if then + step < expected - 1.0 / self.rate - TOLERANCE_S {
                (is_break, self.anchor) = (true, Some((stamp, expected)));
            } else {
                time = then + step;
            }
            self.restarts = self.restarts.saturating_add(u32::from(is_break && time == expected));
        }
        (self.base, self.counted) = if time == expected { (self.base, self.counted + 1) } else { (time, 1) };
        self.rows += 1;
        (time, is_break)
    }

    /// The time of a row between the samples: by its own timestamp, if those time single samples.
    pub fn time_between(&self, stamp: Option<f64>) -> f64 {
        let is_fine = self.anchor.is_some() && self.coarse.is_none();
        stamp.filter(|_| is_fine).map_or(self.next_time(), |stamp| self.time_of(stamp))
    }

    /// The time of something stamped on the file's clock, near the newest row.
    pub fn time_of(&self, stamp: f64) -> f64 {
        self.anchor.zip(self.unit).map_or(stamp, |((from, then), unit)| then + ((stamp - self.origin) * unit - from))
    }
}
