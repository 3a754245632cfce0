//! The envelopes of a signal: natural cubic splines through its peaks.

use super::lanes::{LANES, load};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;

/// How many peaks are mirrored beyond each end.
const MIRRORED: usize = 2;
const SIXTH: f64 = 1.0 / 6.0;

/// Keeps its buffers from one signal to the next.
pub struct Envelope {
    length: usize,
    knots: usize,
    /// Of each knot.
    times: Vec<f64>,
    heights: Vec<f64>,
    curvatures: Vec<f64>,
    carries: Vec<f64>,
    /// Of each piece between two knots: its chord's slope, and then its polynomial's linear and cubic terms.
    slopes: Vec<f64>,
    cubics: Vec<f64>,
    values: Vec<f64>,
}

impl Envelope {
    /// For signals of `length` samples.
    pub fn new(length: usize) -> Self {
        let [times, heights, curvatures, carries, slopes, cubics] =
            std::array::from_fn(|_| vec![0.0; length / 2 + 2 * MIRRORED]);
        Self {
            length,
            knots: 0,
            times,
            heights,
            curvatures,
            carries,
            slopes,
            cubics,
            values: vec![0.0; length + LANES],
        }
    }

    /// The splines through the maxima and through the minima, at each sample; `None` with fewer than two of either.
    #[inline(always)]
    pub fn both<'a, S: Simd>(simd: S, signal: &[f64], [upper, lower]: &'a mut [Self; 2]) -> Option<[&'a [f64]; 2]> {
        upper.place_knots(simd, signal, 1.0)?;
        lower.place_knots(simd, signal, -1.0)?;
        // Each step waits for the division before it, so the two take turns.
        let (mut first, mut second) = (upper.elimination(), lower.elimination());
        while first.next().is_some() | second.next().is_some() {}
        drop((first, second));
        upper.substitute();
        lower.substitute();
        upper.evaluate(simd);
        lower.evaluate(simd);
        Some([&upper.values[..upper.length], &lower.values[..lower.length]])
    }

    #[inline(always)]
    fn place_knots<S: Simd>(&mut self, simd: S, signal: &[f64], sign: f64) -> Option<()> {
        let (times, heights, mut count) = (&mut self.times[..], &mut self.heights[..], MIRRORED);
        // A bit for each sample first: a branch on each would be mispredicted all the time.
        for first in (1..signal.len() - 1).step_by(64) {
            let mut peaks = 0_u64;
            for group in (0..64).step_by(LANES) {
                // No comparison with NaN holds, so the last sample is no peak.
                let (before, now) =
                    (load(simd, signal, first + group - 1, f64::NAN), load(simd, signal, first + group, f64::NAN));
                let after = load(simd, signal, first + group + 1, f64::NAN);
                peaks |=
                    (((now - before) * sign).simd_gt(0.0) & ((now - after) * sign).simd_ge(0.0)).to_bitmask() << group;
            }
            while peaks != 0 {
                let at = first + peaks.trailing_zeros() as usize;
                (times[count], heights[count]) = (f64::from(at as i32), signal[at]);
                (count, peaks) = (count + 1, peaks & (peaks - 1));
            }
        }
        if count < 2 * MIRRORED {
            return None;
        }
        let end = (signal.len() - 1) as f64;
        for step in 0..MIRRORED {
            let (first, last) = (MIRRORED + step, count - 1 - step);
            (times[MIRRORED - 1 - step], heights[MIRRORED - 1 - step]) = (-times[first], heights[first]);
            (times[count + step], heights[count + step]) = (2.0 * end - times[last], heights[last]);
        }
        self.knots = count + MIRRORED;
        Some(())
    }

    /// The steps of Thomas's algorithm for the second derivatives, which are zero at both ends.
    ///
    /// On a clipped signal, rounding decides which sample of a plateau is the peak. Any other order of these
    /// operations could change what stored models give.
    #[inline(always)]
    fn elimination(&mut self) -> impl Iterator<Item = ()> {
        let pieces = self.knots - 1;
        let (times, heights, slopes) = (&self.times[..=pieces], &self.heights[..=pieces], &mut self.slopes[..pieces]);
        for piece in 0..pieces {
            slopes[piece] = (heights[piece + 1] - heights[piece]) / (times[piece + 1] - times[piece]);
        }
        let (curvatures, carries) = (&mut self.curvatures[..pieces], &mut self.carries[..pieces]);
        let (mut carry, mut curvature) = (0.0, 0.0);
        (1..pieces).map(move |knot| {
            let (left, right) = (times[knot] - times[knot - 1], times[knot + 1] - times[knot]);
            let pivot = 2.0 * (left + right) - left * carry;
            (carry, curvature) = (right / pivot, (6.0 * (slopes[knot] - slopes[knot - 1]) - left * curvature) / pivot);
            (carries[knot], curvatures[knot]) = (carry, curvature);
        })
    }

    /// The way back, and then each piece's polynomial.
    #[inline(always)]
    fn substitute(&mut self) {
        let pieces = self.knots - 1;
        let (times, heights) = (&self.times[..=pieces], &self.heights[..=pieces]);
        let (curvatures, carries) = (&mut self.curvatures[..=pieces], &self.carries[..pieces]);
        let (slopes, cubics) = (&mut self.slopes[..pieces], &mut self.cubics[..pieces]);
        let mut curvature = 0.0;
        curvatures[pieces] = curvature;
        for knot in (1..pieces).rev() {
            curvature = curvatures[knot] - carries[knot] * curvature;
            curvatures[knot] = curvature;
        }
        for piece in 0..pieces {
            let (width, from, to) = (times[piece + 1] - times[piece], curvatures[piece], curvatures[piece + 1]);
            let per_sample = 1.0 / width;
            slopes[piece] = (heights[piece + 1] - heights[piece]) * per_sample - width * (2.0 * from + to) * SIXTH;
            cubics[piece] = (to - from) * per_sample * SIXTH;
        }
    }

    /// Each piece fills whole vectors, and the next writes over what is too much.
    #[inline(always)]
    fn evaluate<S: Simd>(&mut self, simd: S) {
        let steps = f64x8::load_array(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
        let (pieces, values) = (self.knots - MIRRORED, &mut self.values[..]);
        let (times, heights, slopes) = (&self.times[..=pieces], &self.heights[..pieces], &self.slopes[..pieces]);
        let (curvatures, cubics, mut at) = (&self.curvatures[..pieces], &self.cubics[..pieces], 0);
        for piece in MIRRORED - 1..pieces {
            let (a, b, c, d) = (heights[piece], slopes[piece], curvatures[piece] / 2.0, cubics[piece]);
            let end = (times[piece + 1] as i32 as usize).min(self.length);
            while at < end {
                let t = steps + (f64::from(at as i32) - times[piece]);
                (((t * d + c) * t + b) * t + a).store_slice(&mut values[at..at + LANES]);
                at += LANES;
            }
            at = end;
        }
    }
}
