//! The Hilbert-Huang transform (Huang et al. 1998): empirical modes, and their amplitude and frequency.

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;
use std::f64::consts::TAU;

pub const MODES: usize = 5;
/// A fixed count bounds the time of a decision.
const SIFTINGS: usize = 5;

/// Intrinsic modes from fastest to slowest; zeros once what remains no longer oscillates.
pub fn decompose(signal: &[f64]) -> Vec<Vec<f64>> {
    let mut remainder = signal.to_vec();
    let extract = |_| {
        let mut mode = remainder.clone();
        if (0..SIFTINGS).take_while(|_| sift(&mut mode).is_some()).count() == 0 {
            mode.fill(0.0);
        }
        remainder.iter_mut().zip(&mode).for_each(|(left, taken)| *left -= taken);
        mode
    };
    (0..MODES).map(extract).collect()
}

/// Subtracts the mean of the two envelopes, if there are both.
fn sift(mode: &mut [f64]) -> Option<()> {
    let (upper, lower) = (envelope(mode, 1.0)?, envelope(mode, -1.0)?);
    mode.iter_mut().zip(upper).zip(lower).for_each(|((value, upper), lower)| *value -= (upper + lower) / 2.0);
    Some(())
}

/// The spline through the maxima of `sign` × `signal`, with the outermost two mirrored beyond each end.
fn envelope(signal: &[f64], sign: f64) -> Option<Vec<f64>> {
    // Every sample is written and only a peak is kept: a branch here would be mispredicted all the time.
    let (mut peaks, mut count) = (vec![(0.0, 0.0); signal.len() / 2 + 1], 0);
    for ([before, now, after], at) in signal.array_windows().zip(1_i32..) {
        peaks[count] = (f64::from(at), *now);
        count += usize::from((sign * (now - before) > 0.0) & (sign * (now - after) >= 0.0));
    }
    peaks.truncate(count);
    let end = (signal.len() - 1) as f64;
    let head = peaks.first_chunk::<2>()?.iter().rev().map(|&(at, value)| (-at, value));
    let tail = peaks.last_chunk::<2>()?.iter().rev().map(|&(at, value)| (2.0 * end - at, value));
    Some(spline(&head.chain(peaks.iter().copied()).chain(tail).collect::<Vec<_>>(), signal.len()))
}

/// The natural cubic spline at 0, 1, … `length` − 1, which the rising `knots` enclose.
fn spline(knots: &[(f64, f64)], length: usize) -> Vec<f64> {
    const SIXTH: f64 = 1.0 / 6.0;
    // Thomas's algorithm for the second derivatives, which are zero at both ends.
    let (mut curvature, mut carry) = (vec![0.0; knots.len()], vec![0.0; knots.len()]);
    for (before, [(x0, y0), (x1, y1), (x2, y2)]) in knots.array_windows().enumerate() {
        let (left, right) = (x1 - x0, x2 - x1);
        let pivot = 2.0 * (left + right) - left * carry[before];
        carry[before + 1] = right / pivot;
        curvature[before + 1] = (6.0 * ((y2 - y1) / right - (y1 - y0) / left) - left * curvature[before]) / pivot;
    }
    for knot in (1..knots.len() - 1).rev() {
        curvature[knot] -= carry[knot] * curvature[knot + 1];
    }
    let (mut cubics, mut piece_starts) = (Vec::with_capacity(knots.len()), vec![0_u8; length]);
    for (&[(x0, y0), (x1, y1)], &[c0, c1]) in knots.array_windows().zip(curvature.array_windows()) {
        let per_sample = 1.0 / (x1 - x0);
        let linear = (y1 - y0) * per_sample - (x1 - x0) * (2.0 * c0 + c1) * SIXTH;
        cubics.push((x0, [y0, linear, c0 / 2.0, (c1 - c0) * per_sample * SIXTH]));
        if let Some(starts) = piece_starts.get_mut(x1.max(0.0) as usize) {
            *starts += 1;
        }
    }
    let mut piece = 0;
    let evaluate = |(starts, at): (u8, i32)| {
        piece += usize::from(starts);
        let (origin, [a, b, c, d]) = cubics[piece];
        let t = f64::from(at) - origin;
        a + t * (b + t * (c + t * d))
    };
    piece_starts.into_iter().zip(0..length as i32).map(evaluate).collect()
}

/// The amplitude, and the frequency in Hz between neighbouring samples, of the analytic signal.
pub fn instantaneous(mode: &[f64], rate: f64, planner: &mut RealFftPlanner<f64>) -> (Vec<f64>, Vec<f64>) {
    let length = mode.len();
    let (mut quadrature, mut spectrum) = (mode.to_vec(), vec![Complex64::ZERO; length / 2 + 1]);
    planner.plan_fft_forward(length).process(&mut quadrature, &mut spectrum).expect("the lengths match the plan");
    for (index, bin) in spectrum.iter_mut().enumerate() {
        let has_phase = index > 0 && 2 * index < length;
        *bin = if has_phase { *bin * -Complex64::I / length as f64 } else { Complex64::ZERO };
    }
    planner.plan_fft_inverse(length).process(&mut spectrum, &mut quadrature).expect("the end bins are zero");
    let analytic: Vec<Complex64> = mode.iter().zip(quadrature).map(|(&re, im)| Complex64::new(re, im)).collect();
    let turn = |[from, to]: &[Complex64; 2]| {
        let step = to * from.conj();
        if step == Complex64::ZERO { 0.0 } else { step.arg() * rate / TAU }
    };
    (analytic.iter().map(|value| value.norm_sqr().sqrt()).collect(), analytic.array_windows().map(turn).collect())
}
