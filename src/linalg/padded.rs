//! Small matrices for the live path, and their product. Nothing here allocates once a matrix has its size.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use ndarray::{Array2, ArrayView2};
use serde::{Deserialize, Serialize};

/// The values in the widest vector, and in a cache line.
const LINE: usize = 8;
/// The rows that a product makes at once.
pub(super) const BLOCK: usize = 4;

/// A row-major matrix, padded so that the kernels need no special case for its edges: each row to whole cache lines,
/// and the rows to whole blocks. What the padding holds affects no result. Stored as a plain matrix.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(from = "Array2<f64>", into = "Array2<f64>")]
pub struct Padded {
    rows: usize,
    columns: usize,
    values: Vec<f64>,
    /// The first value that starts a cache line. A vector across two lines takes twice as long to move.
    start: usize,
}

impl Padded {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        let values = vec![0.0; rows.next_multiple_of(BLOCK) * columns.next_multiple_of(LINE) + LINE];
        let start = values.as_ptr().addr().wrapping_neg() / size_of::<f64>() % LINE;
        Self { rows, columns, values, start }
    }

    /// A matrix that already has this size keeps its values; any other becomes zero.
    pub(super) fn resize(&mut self, rows: usize, columns: usize) {
        if self.dim() != (rows, columns) {
            *self = Self::zeros(rows, columns);
        }
    }

    #[inline]
    pub fn dim(&self) -> (usize, usize) {
        (self.rows, self.columns)
    }

    /// Values from one row to the next.
    #[inline]
    pub fn stride(&self) -> usize {
        self.columns.next_multiple_of(LINE)
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.values[self.start + row * self.stride()..][..self.columns]
    }

    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        let start = self.start + row * self.stride();
        &mut self.values[start..][..self.columns]
    }

    /// Every row, each with its padding.
    #[inline]
    pub fn padded(&self) -> &[f64] {
        &self.values[self.start..][..self.rows * self.stride()]
    }

    #[inline]
    pub fn padded_mut(&mut self) -> &mut [f64] {
        let count = self.rows * self.stride();
        &mut self.values[self.start..][..count]
    }

    /// Fills `width` columns, from the entry at `top` and `first` down, with rows that begin every `stride` values.
    pub fn set_block(&mut self, (top, first): (usize, usize), width: usize, values: &[f64], stride: usize) {
        let own_stride = self.stride();
        let rows = self.padded_mut()[top * own_stride..].chunks_exact_mut(own_stride).zip(values.chunks_exact(stride));
        dispatch!(Level::new(), _ => for (row, values) in rows {
            copy(&mut row[first..][..width], &values[..width]);
        });
    }

    /// Becomes the symmetric matrix of size `n` whose upper triangle, row by row, is `packed`.
    pub fn unpack(&mut self, n: usize, mut packed: &[f64]) {
        self.resize(n, n);
        let (stride, values) = (self.stride(), self.padded_mut());
        dispatch!(Level::new(), _ => for k in 0..n {
            let (row, corner) = (packed.split_off(..n - k).expect("a whole triangle"), k * stride + k);
            copy(&mut values[corner..][..n - k], row);
            for (below, &value) in row.iter().enumerate() {
                values[corner + below * stride] = value;
            }
        });
    }

    /// Becomes AᵀB.
    pub fn set_product(&mut self, a: &Self, b: &Self) {
        self.resize(a.columns, b.columns);
        dispatch!(Level::new(), simd => self.multiply(simd, a, b, Part::Whole));
    }

    /// Computes a part of AᵀB, one tile at a time.
    #[inline(always)]
    pub(super) fn multiply<S: Simd>(&mut self, simd: S, a: &Self, b: &Self, part: Part) {
        let (lanes, stride, start) = (S::f64s::LEN, b.stride(), self.start);
        let (first, depth) = if let Part::AddedFrom(first) = part { (first, BLOCK) } else { (0, a.rows) };
        let factors = Factors { left: a.padded(), left_stride: a.stride(), right: b.padded(), stride, depth };
        let adds = matches!(part, Part::AddedFrom(_));
        for down in (first..a.columns).step_by(BLOCK) {
            let rows = &mut self.values[start + down * stride..][..BLOCK * stride];
            let mut across = if matches!(part, Part::Whole) { 0 } else { down / lanes * lanes };
            while across + lanes < b.columns {
                factors.tile::<S, 2>(simd, down, across, rows, adds);
                across += 2 * lanes;
            }
            if across < b.columns {
                factors.tile::<S, 1>(simd, down, across, rows, adds);
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Part {
    Whole,
    /// The upper triangle, and whatever shares a tile with it.
    Upper,
    /// The same from this row down, added to what is there. A and B are one block deep.
    AddedFrom(usize),
}

struct Factors<'a> {
    left: &'a [f64],
    left_stride: usize,
    right: &'a [f64],
    stride: usize,
    depth: usize,
}

impl Factors<'_> {
    /// One block of `rows`, `WIDE` vectors across. The sums stay in registers, of which every processor has 16.
    #[inline(always)]
    fn tile<S: Simd, const WIDE: usize>(&self, simd: S, down: usize, across: usize, rows: &mut [f64], adds: bool) {
        let lanes = S::f64s::LEN;
        let mut sums = [[S::f64s::splat(simd, 0.0); WIDE]; BLOCK];
        for k in 0..self.depth {
            let left = &self.left[k * self.left_stride..][..self.left_stride][down..][..BLOCK];
            let right = &self.right[k * self.stride..][..self.stride][across..][..WIDE * lanes];
            for vector in 0..WIDE {
                let right = S::f64s::from_slice(simd, &right[vector * lanes..][..lanes]);
                for row in 0..BLOCK {
                    sums[row][vector] += right * left[row];
                }
            }
        }
        for (row, sums) in sums.into_iter().enumerate() {
            let row = &mut rows[row * self.stride..][..self.stride][across..][..WIDE * lanes];
            for (values, sum) in row.chunks_exact_mut(lanes).zip(sums) {
                (if adds { sum + S::f64s::from_slice(simd, values) } else { sum }).store_slice(values);
            }
        }
    }
}

/// `copy_from_slice` for a short row, as two moves that overlap. Calling `memcpy` would cost more than the copy.
#[inline(always)]
pub(super) fn copy(to: &mut [f64], from: &[f64]) {
    #[inline(always)]
    fn both_ends<const N: usize>(to: &mut [f64], from: &[f64]) {
        let last = from.len() - N;
        to[..N].copy_from_slice(&from[..N]);
        to[last..][..N].copy_from_slice(&from[last..][..N]);
    }
    match from.len() {
        17..=32 => both_ends::<16>(to, from),
        8..=16 => both_ends::<8>(to, from),
        4..=7 => both_ends::<4>(to, from),
        2..=3 => both_ends::<2>(to, from),
        _ => to.copy_from_slice(from),
    }
}

impl Clone for Padded {
    fn clone(&self) -> Self {
        let mut clone = Self::zeros(self.rows, self.columns);
        clone.padded_mut().copy_from_slice(self.padded());
        clone
    }
}

impl From<ArrayView2<'_, f64>> for Padded {
    fn from(matrix: ArrayView2<f64>) -> Self {
        let mut padded = Self::zeros(matrix.nrows(), matrix.ncols());
        matrix.indexed_iter().for_each(|((row, column), value)| padded.row_mut(row)[column] = *value);
        padded
    }
}

impl From<Array2<f64>> for Padded {
    fn from(matrix: Array2<f64>) -> Self {
        matrix.view().into()
    }
}

impl From<Padded> for Array2<f64> {
    fn from(padded: Padded) -> Self {
        Self::from_shape_fn(padded.dim(), |(row, column)| padded.row(row)[column])
    }
}
