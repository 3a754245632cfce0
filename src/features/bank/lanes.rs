//! Arithmetic on eight numbers at once. The order of operations is fixed, so every instruction set gives the same bits.
//!
//! All of it must be inlined into a `dispatch!`, which is what picks the instruction set.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_4, LN_2, PI, SQRT_2};

pub const LANES: usize = 8;

/// The values from `first` on, and `padding` where the series has ended.
#[inline(always)]
pub fn load<S: Simd>(simd: S, series: &[f64], first: usize, padding: f64) -> f64x8<S> {
    if let Some(whole) = series.get(first..first + LANES) {
        return f64x8::from_slice(simd, whole);
    }
    f64x8::load_array(simd, std::array::from_fn(|lane| series.get(first + lane).copied().unwrap_or(padding)))
}

#[inline(always)]
pub fn total([a, b, c, d, e, f, g, h]: [f64; LANES]) -> f64 {
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

/// The natural logarithm of positive, normal numbers: for x = 2ᵉ m with m near 1, e ln 2 + 2 artanh((m − 1) / (m + 1)).
#[inline(always)]
pub fn ln<S: Simd>(x: f64x8<S>) -> f64x8<S> {
    const ONE: u64 = 1.0_f64.to_bits();
    /// A whole number in the low bits of this is added to it. Most instruction sets cannot convert a vector of them.
    const WHOLE: f64 = (1_u64 << 52) as f64;
    let biased = (x.to_bits() + (ONE - FRAC_1_SQRT_2.to_bits())) >> 52_u32;
    let m = f64x8::from_bits(x.to_bits() + ONE - (biased << 52_u32));
    let (exponent, s) = (f64x8::from_bits(biased | WHOLE.to_bits()) - (WHOLE + 1023.0), (m - 1.0) / (m + 1.0));
    exponent * LN_2 + (s + s) * odd_series(s * s, 5)
}

/// The angle of x + iy, and 0 at the origin. It is first turned to within π/8 of an axis or a diagonal.
#[inline(always)]
pub fn angle<S: Simd>(x: f64x8<S>, y: f64x8<S>) -> f64x8<S> {
    let (short, long) = (x.abs().min(y.abs()), x.abs().max(y.abs()));
    let is_diagonal = short.simd_gt(long * (SQRT_2 - 1.0));
    let tangent = is_diagonal.select(short - long, short) / is_diagonal.select(short + long, long);
    let turn = tangent * odd_series(-tangent * tangent, 10);
    let octant = is_diagonal.select(turn + FRAC_PI_4, turn);
    let quadrant = y.abs().simd_gt(x.abs()).select(-octant + FRAC_PI_2, octant);
    long.simd_eq(0.0).select(long, x.simd_lt(0.0).select(-quadrant + PI, quadrant).copysign(y))
}

/// 1 + z/3 + z²/5 + …, to twice `pairs` terms: artanh(s) / s for z = s², and arctan(s) / s for z = −s².
#[inline(always)]
fn odd_series<S: Simd>(z: f64x8<S>, pairs: u32) -> f64x8<S> {
    let mut sum = f64x8::splat(z.simd, 0.0);
    for pair in (0..pairs).rev() {
        sum = sum * (z * z) + (z * (1.0 / f64::from(4 * pair + 3)) + 1.0 / f64::from(4 * pair + 1));
    }
    sum
}
