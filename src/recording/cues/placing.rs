//! Puts a table's cues on the signal's clock, whatever their origin and unit.

use super::list::CueList;
use crate::recording::Event;
use crate::recording::formats::csv::{STAMP_OF_1970, unit_by_size};
use crate::recording::input::Input;
use crate::signal::median;

/// Cues that together last this many times as long as the signal are not in seconds.
const MOST_COVER: f64 = 4.0;

/// `dated` is one cue's onset and its Unix time. Returns a clause for each unit that had to be guessed.
pub fn place(cues: &mut [Event], list: &CueList, dated: Option<(f64, f64)>, input: &Input, rate: f64) -> Vec<String> {
    let is_within = |onset: f64| (-1.0..input.seconds).contains(&onset);
    let onsets = |(origin, unit): (f64, f64)| cues.iter().map(move |cue| (cue.onset - origin) * unit);
    let within = |clock: (f64, f64)| onsets(clock).filter(|&onset| is_within(onset)).count();
    let by_date = dated.zip(input.started).map(|((onset, unix), started)| {
        let unit = unit_by_size(onset).unwrap_or(1.0);
        (onset - (unix - started) / unit, unit)
    });
    // Times are on the signal's clock, unless more of them fall within the signal in another reading. Onsets count
    // from its start, unless none then does. So do MNE's, which are dated 1970.
    let plain = (0.0, list.unit().unwrap_or(1.0));
    let shared = [Some((STAMP_OF_1970, 1.0)), by_date, input.clock].into_iter().flatten();
    let shared = shared.filter(|&clock| within(clock) > 0 && (list.may_share_clock() || within(plain) == 0));
    let clock = [plain].into_iter().chain(shared).max_by_key(|&clock| within(clock)).unwrap_or(plain);

    // Any unit that is small enough puts all cues within the signal, so they must also spread over most of it.
    let spreads = |&(_, unit): &(&str, f64)| {
        let span = onsets((0.0, unit)).fold(f64::MIN, f64::max) - onsets((0.0, unit)).fold(f64::MAX, f64::min);
        2 * within(clock) < cues.len() && within((0.0, unit)) == cues.len() && 2.0 * span > input.seconds
    };
    let others = [("samples", 1.0 / rate), ("milliseconds", 1e-3)];
    let guess = others.into_iter().find(spreads).filter(|_| list.unit().is_none());
    let (origin, unit) = guess.map_or(clock, |(_, unit)| (0.0, unit));
    cues.iter_mut().for_each(|cue| cue.onset = (cue.onset - origin) * unit);

    let cover: f64 = cues.iter().filter(|cue| is_within(cue.onset)).map(|cue| cue.duration).sum();
    let are_too_long = cover > MOST_COVER * input.seconds;
    let is_like_times = list.has_ends() || are_too_long && unit != 1.0;
    let are_hundreds = median(cues.iter().map(|cue| cue.duration).filter(|&duration| duration > 0.0)) >= Some(100.0);
    let duration_guess = (are_too_long && are_hundreds && !is_like_times).then_some(others[1]);
    let duration_unit = if is_like_times { unit } else { duration_guess.map_or(1.0, |(_, unit)| unit) };
    cues.iter_mut().for_each(|cue| cue.duration *= duration_unit);
    let say = |(what, guess): (&str, Option<(&str, f64)>)| Some(format!("{what} are taken as {}", guess?.0));
    [("times", guess), ("durations", duration_guess)].into_iter().filter_map(say).collect()
}
