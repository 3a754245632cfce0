//! Small matrices for the live path, and their product. Nothing here allocates once a matrix has its size.

#![allow(clippy::needless_range_loop, reason = "a tile is indexed by row and column, and its loops must unroll")]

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
        let values = vec![0.0; rows.next_multiple_of(BLOCK) * columns.max(1).next_multiple_of(LINE) + LINE];
        let start = values.as_ptr().addr().wrapping_neg() / size_of::<f64>() % LINE;
        Self { rows, columns, values, start }
    }

    /// A matrix that already has this size keeps its values; any other becomes zero.
    #[inline]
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
        self.columns.max(1).next_multiple_of(LINE)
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
        self.set_part_of_product(a, b, Part::Whole);
    }

    pub(super) fn set_part_of_product(&mut self, a: &Self, b: &Self, part: Part) {
        self.resize(a.columns, b.columns);
        let terms = a.padded().chunks_exact(a.stride()).zip(b.padded().chunks_exact(b.stride()));
        dispatch!(Level::new(), simd => self.multiply(simd, b.stride(), terms, part));
    }

    /// Computes a part of Σ a bᵀ over `terms`, which are pairs of padded rows, one tile at a time.
    #[inline(always)]
    pub(super) fn multiply<'a, S: Simd>(&mut self, simd: S, stride: usize, terms: impl Terms<'a>, part: Part) {
        let (lanes, (rows, columns)) = (S::f64s::LEN, self.dim());
        let (mut down, adds) = if let Part::AddedFrom(first) = part { (first, true) } else { (0, false) };
        while down < rows {
            let block = &mut self.values[self.start + down * stride..][..BLOCK * stride];
            let mut across = if matches!(part, Part::Whole) { 0 } else { down / lanes * lanes };
            while across + lanes < columns {
                tile::<S, 2>(simd, terms.clone(), (down, across), block, adds);
                across += 2 * lanes;
            }
            if across < columns {
                tile::<S, 1>(simd, terms.clone(), (down, across), block, adds);
            }
            down += BLOCK;
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Part {
    Whole,
    /// The upper triangle, and whatever shares a tile with it.
    Upper,
    /// The same from this row down, added to what is there.
    AddedFrom(usize),
}

pub(super) trait Terms<'a>: Iterator<Item = (&'a [f64], &'a [f64])> + Clone {}
impl<'a, T: Iterator<Item = (&'a [f64], &'a [f64])> + Clone> Terms<'a> for T {}

/// A block of rows, `WIDE` vectors across: few enough sums to stay in the registers of any processor.
#[inline(always)]
fn tile<'a, S: Simd, const WIDE: usize>(
    simd: S,
    terms: impl Terms<'a>,
    (down, across): (usize, usize),
    block: &mut [f64],
    adds: bool,
) {
    let (lanes, stride) = (S::f64s::LEN, block.len() / BLOCK);
    let mut sums = [[S::f64s::splat(simd, 0.0); WIDE]; BLOCK];
    if adds {
        for row in 0..BLOCK {
            let values = &block[row * stride..][..stride][across..][..WIDE * lanes];
            for vector in 0..WIDE {
                sums[row][vector] = S::f64s::from_slice(simd, &values[vector * lanes..][..lanes]);
            }
        }
    }
    for (left, right) in terms {
        let (left, right) = (&left[down..][..BLOCK], &right[across..][..WIDE * lanes]);
        for vector in 0..WIDE {
            let right = S::f64s::from_slice(simd, &right[vector * lanes..][..lanes]);
            for row in 0..BLOCK {
                sums[row][vector] = right.mul_add(left[row], sums[row][vector]);
            }
        }
    }
    for row in 0..BLOCK {
        let values = &mut block[row * stride..][..stride][across..][..WIDE * lanes];
        for vector in 0..WIDE {
            sums[row][vector].store_slice(&mut values[vector * lanes..][..lanes]);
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
