//! The rate of the EEG: as stated, unless the timestamps or the user say otherwise.

use super::stream::Stream;
use crate::error::{Result, fail};
use crate::recording::input::Input;
use crate::recording::limits;
use crate::signal::pace::{Pace, describe_contradiction};
use std::collections::BTreeMap;

/// Timestamps that show a rate further off than this factor do not count seconds.
const PLAUSIBLE: f64 = 20.0;

/// Corrects each stream's rate, and returns the factor that then makes seconds of the timestamps.
pub fn correct(input: &mut Input, streams: &mut [(u32, Stream)]) -> Result<f64> {
    let shown_by = |Stream { header, stamps, .. }: &Stream| {
        let pace = Pace::of(stamps)?;
        let favoured = input.options.rate.filter(|&given| pace.favours(given, header.rate));
        let shown = if header.rate > 0.0 { pace.contradiction(header.rate).or(favoured)? } else { pace.nominal() };
        limits::RATE.contains(&shown).then_some((shown, pace))
    };
    let shown: Vec<Option<(f64, Pace)>> = streams.iter().map(|(_, stream)| shown_by(stream)).collect();
    // Among streams at several rates, --rate only chooses.
    let is_confirmed = |given: f64| {
        streams.iter().zip(&shown).any(|((_, stream), shown)| shown.is_none() && stream.header.rate == given)
    };
    let (given, mut factor) = (input.options.rate.filter(|&given| !is_confirmed(given)), 1.0);
    for ((_, Stream { header, .. }), shown) in streams.iter_mut().zip(shown) {
        let stated = header.rate;
        let Some((shown, pace)) = shown else {
            header.rate = match input.options.rate {
                _ if stated > 0.0 => stated,
                Some(given) => given,
                None => fail!(
                    Recording,
                    "{input} does not state its rate (it gives a rate of 0) and its timestamps do not show it", flags: "give it with --rate, such as --rate 128"
                ),
            };
            continue;
        };
        let is_absurd = stated > 0.0 && !(1.0 / PLAUSIBLE..PLAUSIBLE).contains(&(shown / stated));
        header.rate = given.unwrap_or(if is_absurd { stated } else { shown });
        if !pace.fits(header.rate) {
            factor = pace.rate() / header.rate;
            input.warn(format!(
                "Its timestamps suggest {shown} Hz, not {} Hz; they are scaled to fit, and so are its events.",
                header.rate
            ));
        } else if given.is_none() {
            input.warn(describe_contradiction(stated, shown, "--rate"));
        }
    }
    Ok(factor)
}

/// Keeps the streams at the user's rate, or else at the rate that lasts longest.
pub fn keep_one(input: &mut Input, streams: &mut Vec<(u32, Stream)>) -> f64 {
    let mut seconds = BTreeMap::<u64, f64>::new();
    for (_, Stream { header, count, .. }) in streams.iter() {
        *seconds.entry(header.rate.to_bits()).or_default() += *count as f64 / header.rate;
    }
    let mut shares: Vec<(f64, f64)> =
        seconds.into_iter().map(|(rate, seconds)| (f64::from_bits(rate), seconds)).collect();
    let is_wanted = |rate: f64| input.options.rate.is_some_and(|wanted| (wanted - rate).abs() < 1e-3);
    shares.sort_by(|a, b| is_wanted(b.0).cmp(&is_wanted(a.0)).then(b.1.total_cmp(&a.1)));
    let rate = shares[0].0;
    for (other, seconds) in &shares[1..] {
        input.warn(format!(
            "The rate changed while recording, and the {seconds:.1} s at {other} Hz are left out; --rate {other} reads that part."
        ));
    }
    streams.retain(|(_, stream)| stream.header.rate == rate);
    rate
}
