//! Small symmetric matrices for the live path, their inverse and their determinant.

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
        self.upper.resize(a.dim().1, b.dim().1);
        dispatch!(Level::new(), simd => self.upper.multiply(simd, a, b, Part::Upper));
    }

    /// Becomes A + shift·I.
    pub fn set_shifted(&mut self, a: &Self, shift: f64) {
        self.upper.resize(a.size(), a.size());
        self.upper.padded_mut().copy_from_slice(a.upper.padded());
        (0..a.size()).for_each(|k| self.upper.row_mut(k)[k] += shift);
    }

    /// Inverts a positive definite matrix.
    pub fn invert(&mut self) {
        dispatch!(Level::new(), simd => {
            for first in (0..self.size()).step_by(BLOCK) {
                self.sweep(simd, first, true);
            }
            for value in self.upper.padded_mut() {
                *value = -*value;
            }
        });
    }

    /// Of a positive definite matrix, which it overwrites.
    pub fn log_determinant(&mut self) -> f64 {
        let mut sum = 0.0;
        dispatch!(Level::new(), simd => for first in (0..self.size()).step_by(BLOCK) {
            let pivots = self.sweep(simd, first, false);
            // Two negative pivots must not pass for positive ones.
            sum += if pivots.iter().all(|&pivot| pivot >= 0.0) { pivots.iter().product::<f64>().ln() } else { f64::NAN };
        });
        sum
    }

    /// The sweep operator (Goodnight 1979) on the block of rows from `first`, whose pivots it returns. With D = L Δ Lᵀ
    /// the block's corner, and B its rows with −I in place of D, it clears those rows and columns and subtracts
    /// (L⁻¹B)ᵀ Δ⁻¹ (L⁻¹B). Sweeping every block leaves −A⁻¹; the later pivots need only the rows below.
    #[inline(always)]
    fn sweep<S: Simd>(&mut self, simd: S, first: usize, inverts: bool) -> [f64; BLOCK] {
        let (n, stride, lanes) = (self.size(), self.upper.stride(), S::f64s::LEN);
        let [rows, scaled] = &mut self.pivot_rows;
        rows.resize(BLOCK, n);
        scaled.resize(BLOCK, n);
        let (above, block) = self.upper.padded_mut().split_at_mut(first * stride);
        let (b, scaled_b) = (rows.padded_mut(), scaled.padded_mut());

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
        for across in (from / lanes * lanes..n).step_by(lanes) {
            let mut solved = [S::f64s::splat(simd, 0.0); BLOCK];
            for row in 0..BLOCK {
                let values = &mut b[row * stride + across..][..lanes];
                solved[row] = S::f64s::from_slice(simd, values);
                for k in 0..row {
                    solved[row] += solved[k] * corner[k][row];
                }
                solved[row].store_slice(values);
                (solved[row] * scales[row]).store_slice(&mut scaled_b[row * stride + across..][..lanes]);
            }
        }
        self.upper.multiply(simd, rows, scaled, Part::AddedFrom(from));
        pivots
    }
}
