//! The rate and the time of each row, from timestamps that may be exact, coarse, useless or absent.

use super::numbers::Cell;
use super::table::Table;
use crate::error::{Result, fail};
use crate::recording::columns::{Column, Role};
use crate::recording::input::Input;
use crate::recording::limits;
use crate::signal::continuity::TOLERANCE_S;
use jiff::civil::{DateTime, Time};

/// How many rows' timestamps decide the rate.
pub const SURVEYED: usize = 30_000;
const USUAL_RATES: [f64; 14] =
    [100., 125., 128., 160., 200., 250., 256., 500., 512., 1000., 1024., 2000., 2048., 5000.];
/// A time column of no stated unit that gives a lower rate than this does not count seconds.
const SLOWEST: f64 = 5.0;

/// A number, a date and time, or a time of day.
pub fn stamp(table: &Table, column: usize) -> Option<f64> {
    match table.cell(column) {
        Cell::Number(number) => Some(number).filter(|number| number.abs() < 1e20),
        Cell::Empty => None,
        Cell::Ambiguous | Cell::Text => {
            let text = table.text(column);
            let text = text.trim().trim_end_matches('Z');
            let dated =
                text.parse().map(|when: DateTime| when.duration_since(DateTime::constant(2020, 1, 1, 0, 0, 0, 0)));
            dated
                .or_else(|_| text.parse().map(|when: Time| when.duration_since(Time::MIN)))
                .ok()
                .map(|since| since.as_secs_f64())
        }
    }
}

/// The column to take times from. TestBench splits its time over two columns, of which neither will do alone.
pub fn time_column(columns: &[Column]) -> Option<usize> {
    let is_split = columns.iter().any(|column| column.label.eq_ignore_ascii_case("TIME_STAMP_s"));
    columns.iter().position(|column| column.role == Role::Time).filter(|_| !is_split)
}

/// What a run of timestamps says.
struct Pace {
    rate: f64,
    /// The usual step in seconds, if it is too long to time single samples.
    coarse: Option<f64>,
}

impl Pace {
    fn of(stamps: &[f64], unit: f64) -> Option<Self> {
        let runs: Vec<&[f64]> = stamps.chunk_by(|a, b| a == b).collect();
        let ticks: Vec<_> =
            runs.windows(2).map(|pair| (pair[0].len() as f64, (pair[1][0] - pair[0][0]) * unit)).collect();
        let mut steps: Vec<f64> = ticks.iter().map(|&(_, step)| step).filter(|&step| step > 0.0).collect();
        steps.sort_by(f64::total_cmp);
        let usual = steps[steps.len().checked_sub(1)? / 2];
        let is_gap = |&(_, step): &(f64, f64)| step < 0.0 || step > TOLERANCE_S.max(1.5 * usual);
        // The first timestamp after the start or a gap may have been current for only part of its time.
        let steady = ticks.split(is_gap).flat_map(|stretch| stretch.iter().skip(usize::from(stretch.len() > 1)));
        let (rows, seconds) = steady.fold((0.0, 0.0), |sum, tick| (sum.0 + tick.0, sum.1 + tick.1));
        let rate = rows / seconds;
        Some(Self { rate, coarse: (usual > TOLERANCE_S / 2.0 && usual * rate > 1.5).then_some(usual) })
    }
}

/// A measured rate as the device's makers would state it.
fn nominal(rate: f64) -> f64 {
    let off = |nominal: &f64| (rate / nominal - 1.0).abs();
    let usual = USUAL_RATES.into_iter().min_by(|a, b| off(a).total_cmp(&off(b))).filter(|usual| off(usual) < 0.02);
    let whole = Some(rate.round()).filter(|whole| off(whole) < 1e-6);
    whole.or(usual).unwrap_or((rate * 100.0).round() / 100.0)
}

/// Gives each row its time.
#[derive(Debug, Clone, Default)]
pub struct Clock {
    pub rate: f64,
    /// Seconds in one unit of the timestamps; `None` if they are not used.
    unit: Option<f64>,
    coarse: Option<f64>,
    /// A timestamp and its time.
    anchor: Option<(f64, f64)>,
    /// The newest time that did not come from the rate, and the rows since.
    base: f64,
    counted: u64,
    pub went_back: bool,
}

impl Clock {
    /// `stamps` are the first rows' values in `column`; `stated` is the file's own word on its rate.
    pub fn new(input: &mut Input, column: Option<&Column>, stamps: &[f64], stated: Option<f64>) -> Result<Self> {
        let named =
            column.and_then(|column| match (column.unit.to_lowercase().as_str(), column.label.to_lowercase()) {
                ("s" | "sec" | "seconds", _) => Some(1.0),
                ("ms", _) => Some(1e-3),
                ("us" | "µs", _) => Some(1e-6),
                (_, label) => label.ends_with("ms").then_some(1e-3),
            });
        if let Some((stated, given)) = stated.zip(input.options.rate).filter(|(stated, given)| stated != given) {
            fail!(Config, "{input} says that its rate is {stated} Hz, not {given} Hz; leave out --rate.");
        }
        // Unix time shows its unit by its size.
        let by_size =
            [(1e17, 1e-9), (1e14, 1e-6), (1e11, 1e-3)].into_iter().find(|(least, _)| stamps.first() > Some(least));
        let likely = named.or(by_size.map(|(_, unit)| unit)).unwrap_or(1.0);
        let own = Pace::of(stamps, likely)
            .filter(|pace| limits::RATE.contains(&pace.rate) && (pace.rate >= SLOWEST || named.is_some()));
        let Some(rate) = input.options.rate.or(stated).or(own.as_ref().map(|pace| nominal(pace.rate))) else {
            let lack = if column.is_some() { "its times do not show it" } else { "it has no time column" };
            fail!(Recording, "{input} does not state its rate and {lack}; give it with --rate, such as --rate 128.");
        };
        let fitting = |unit: f64| {
            Pace::of(stamps, unit).filter(|pace| (pace.rate / rate - 1.0).abs() < 0.1).map(|pace| (unit, pace))
        };
        let found = [likely, 1e-3, 1e-6, 1.0 / rate].into_iter().find_map(fitting);
        if let (None, Some(own)) = (&found, own) {
            let own = own.rate;
            input.warnings.push(format!(
                "Its timestamps suggest {own:.1} Hz, not {rate} Hz; they are ignored, and so is any gap."
            ));
        }
        let (unit, coarse) = found.map_or((None, None), |(unit, pace)| (Some(unit), pace.coarse));
        Ok(Self { rate, unit, coarse, ..Self::default() })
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
            let (from, then) = *self.anchor.get_or_insert((stamp, expected));
            let step = (stamp - from) * unit;
            if let Some(usual) = self.coarse {
                is_break = step < 0.0 || step > 1.5 * usual;
                time += if is_break { (step - usual).max(0.0) } else { 0.0 };
                self.anchor = Some((stamp, time));
            } else if then + step < expected - 1.0 / self.rate - TOLERANCE_S {
                (is_break, self.anchor) = (true, Some((stamp, expected)));
            } else {
                time = then + step;
            }
            self.went_back |= is_break && time == expected;
        }
        (self.base, self.counted) = if time == expected { (self.base, self.counted + 1) } else { (time, 1) };
        (time, is_break)
    }

    /// The time of something stamped on the file's clock, near the newest row.
    pub fn time_of(&self, stamp: f64) -> f64 {
        self.anchor.zip(self.unit).map_or(stamp, |((from, then), unit)| then + (stamp - from) * unit)
    }
}
