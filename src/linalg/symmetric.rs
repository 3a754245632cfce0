//! Small symmetric matrices for the live path, their inverse and their determinant.

#![allow(clippy::needless_range_loop, reason = "a block is indexed by row and column, and its loops must unroll")]

use super::padded::{BLOCK, Padded, Part, copy};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

/// Only the upper triangle is kept, which halves the work. Nothing allocates once it has its size.
#[derive(Debug, Clone, Default)]
pub struct Symmetric {
    upper: Padded,
    /// Scratch space for a block of pivot rows, and for the same over minus their pivots.
    pivot_rows: [Padded; 2],
}

impl Symmetric {
    #[inline]
    pub fn size(&self) -> usize {
        self.upper.dim().0
    }

    #[inline]
    pub fn at(&self, row: usize, column: usize) -> f64 {
        self.upper.row(row.min(column))[row.max(column)]
    }

    /// Becomes the matrix of size `n` whose upper triangle, row by row, is `packed`.
    pub fn unpack(&mut self, n: usize, mut packed: &[f64]) {
        self.upper.resize(n, n);
        let (stride, values) = (self.upper.stride(), self.upper.padded_mut());
        dispatch!(Level::new(), _ => for k in 0..n {
            copy(&mut values[k * stride + k..][..n - k], packed.split_off(..n - k).expect("a whole triangle"));
        });
    }

    /// Writes the upper triangle, row by row.
    pub fn pack(&self, mut packed: &mut [f64]) {
        let (n, stride, values) = (self.size(), self.upper.stride(), self.upper.padded());
        dispatch!(Level::new(), _ => for k in 0..n {
            copy(packed.split_off_mut(..n - k).expect("a whole triangle"), &values[k * stride + k..][..n - k]);
        });
    }

    /// Becomes AᵀB, which must be symmetric.
    pub fn set_product(&mut self, a: &Padded, b: &Padded) {
        self.upper.set_part_of_product(a, b, Part::Upper);
    }

    /// Becomes A + shift·I.
    pub fn set_shifted(&mut self, a: &Self, shift: f64) {
        self.upper.resize(a.size(), a.size());
        self.upper.padded_mut().copy_from_slice(a.upper.padded());
        (0..a.size()).for_each(|k| self.upper.row_mut(k)[k] += shift);
    }

    /// Inverts a positive definite matrix.
    pub fn invert(&mut self) {
        self.sweep_all(true, |_| ());
    }

    /// Of a positive definite matrix, which it overwrites.
    pub fn log_determinant(&mut self) -> f64 {
        let mut sum = 0.0;
        // Two negative pivots must not pass for positive ones.
        self.sweep_all(false, |pivots| {
            sum += if pivots.iter().any(|&pivot| pivot < 0.0) { f64::NAN } else { pivots.iter().product::<f64>().ln() }
        });
        sum
    }

    fn sweep_all(&mut self, inverts: bool, mut on_pivots: impl FnMut([f64; BLOCK])) {
        let n = self.size();
        self.pivot_rows.iter_mut().for_each(|rows| rows.resize(BLOCK, n));
        dispatch!(Level::new(), simd => {
            for first in (0..n).step_by(BLOCK) {
                // A constant stride folds most of the indexing away. These are for 9 to 16 channels, and their twins.
                on_pivots(match self.upper.stride() {
                    16 => self.sweep(simd, 16, first, inverts),
                    32 => self.sweep(simd, 32, first, inverts),
                    stride => self.sweep(simd, stride, first, inverts),
                });
            }
            if inverts {
                self.upper.padded_mut().iter_mut().for_each(|value| *value = -*value);
            }
        });
    }

    /// The sweep operator (Goodnight 1979) on the block of rows from `first`, whose pivots it returns. With D = L Δ Lᵀ
    /// the block's corner, and B its rows with −I in place of D, it clears those rows and columns and subtracts
    /// (L⁻¹B)ᵀ Δ⁻¹ (L⁻¹B). Sweeping every block leaves −A⁻¹; the later pivots need only the rows below.
    #[inline(always)]
    fn sweep<S: Simd>(&mut self, simd: S, stride: usize, first: usize, inverts: bool) -> [f64; BLOCK] {
        let (n, lanes) = (self.size(), S::f64s::LEN);
        let [rows, scaled] = &mut self.pivot_rows;
        let (above, block) = self.upper.padded_mut().split_at_mut(first * stride);
        let (b, scaled_b) = (&mut rows.padded_mut()[..BLOCK * stride], &mut scaled.padded_mut()[..BLOCK * stride]);

        // Beyond the last row, the corner goes on as the identity.
        let mut corner = [[0.0; BLOCK]; BLOCK];
        for row in 0..BLOCK {
            let taken = &mut b[row * stride..][..stride];
            if first + row < n {
                let own = &mut block[row * stride..][..stride];
                for column in row..BLOCK {
                    corner[row][column] = if first + column < n { own[first + column] } else { 0.0 };
                }
                copy(taken, own);
                own.fill(0.0);
            } else {
                corner[row][row] = 1.0;
                taken.fill(0.0);
            }
            taken[first..][..BLOCK].fill(0.0);
            taken[first + row] = -1.0;
        }
        if inverts {
            let count = BLOCK.min(n - first);
            for column in 0..first {
                let own = &mut above[column * stride + first..][..BLOCK];
                for row in 0..BLOCK {
                    b[row * stride + column] = if row < count { own[row] } else { 0.0 };
                }
                own.fill(0.0);
            }
        }

        // Lᵀ takes the place of the corner's upper triangle.
        let (mut pivots, mut scales) = ([0.0; BLOCK], [0.0; BLOCK]);
        for k in 0..BLOCK {
            (pivots[k], scales[k]) = (corner[k][k], -1.0 / corner[k][k]);
            for row in k + 1..BLOCK {
                let factor = corner[k][row] * scales[k];
                for column in row..BLOCK {
                    corner[row][column] += factor * corner[k][column];
                }
                corner[k][row] = factor;
            }
        }
        let from = if inverts { 0 } else { first + BLOCK };
        for across in (from / lanes..n.div_ceil(lanes)).map(|vector| vector * lanes) {
            let mut solved = [S::f64s::splat(simd, 0.0); BLOCK];
            for row in 0..BLOCK {
                let values = &mut b[row * stride + across..][..lanes];
                solved[row] = S::f64s::from_slice(simd, values);
                for k in 0..row {
                    solved[row] = solved[k].mul_add(corner[k][row], solved[row]);
                }
                solved[row].store_slice(values);
                (solved[row] * scales[row]).store_slice(&mut scaled_b[row * stride + across..][..lanes]);
            }
        }
        let terms = b.chunks_exact(stride).zip(scaled_b.chunks_exact(stride));
        self.upper.multiply(simd, stride, terms, Part::AddedFrom(from));
        pivots
    }
}
