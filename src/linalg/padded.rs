//! Small matrices for the live path: nothing here allocates once a matrix has its size.
//!
//! The kernels work on groups of four values, and are compiled for several instruction sets, of which the
//! best is chosen at run time. None fuses or reorders its arithmetic, so all give the same bits.

use fearless_simd::{Level, dispatch};
use ndarray::{Array2, ArrayView2};
use serde::{Deserialize, Serialize};

const LANES: usize = 4;
type Lanes = [f64; LANES];

/// A row-major matrix whose rows are padded with zeros to a multiple of four. Stored as a plain matrix.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(from = "Array2<f64>", into = "Array2<f64>")]
pub struct Padded {
    rows: usize,
    columns: usize,
    lanes: Vec<Lanes>,
}

impl Padded {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        let mut matrix = Self::default();
        matrix.resize(rows, columns);
        matrix
    }

    /// A matrix that already has this size keeps its values; any other becomes zero.
    fn resize(&mut self, rows: usize, columns: usize) {
        if self.dim() != (rows, columns) {
            (self.rows, self.columns) = (rows, columns);
            self.lanes.clear();
            self.lanes.resize(rows * columns.div_ceil(LANES), [0.0; LANES]);
        }
    }

    pub fn dim(&self) -> (usize, usize) {
        (self.rows, self.columns)
    }

    /// Values from one row to the next.
    pub fn stride(&self) -> usize {
        self.columns.next_multiple_of(LANES)
    }

    pub fn row(&self, row: usize) -> &[f64] {
        &self.lanes.as_flattened()[row * self.stride()..][..self.columns]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        let start = row * self.stride();
        &mut self.lanes.as_flattened_mut()[start..][..self.columns]
    }

    /// Every row with its padding, which must stay finite.
    pub fn padded_mut(&mut self) -> &mut [f64] {
        self.lanes.as_flattened_mut()
    }

    /// Takes every value, row by row.
    pub fn set_rows(&mut self, values: &[f64]) {
        for (row, values) in values.chunks_exact(self.columns).enumerate() {
            self.row_mut(row).copy_from_slice(values);
        }
    }

    /// Becomes the symmetric matrix of size `n` whose upper triangle, row by row, is `packed`.
    pub fn unpack(&mut self, n: usize, packed: impl IntoIterator<Item = f64>) {
        self.resize(n, n);
        let (stride, values, mut packed) = (self.stride(), self.lanes.as_flattened_mut(), packed.into_iter());
        for row in 0..n {
            for (column, value) in (row..n).zip(&mut packed) {
                (values[row * stride + column], values[column * stride + row]) = (value, value);
            }
        }
    }

    /// Writes the upper triangle, row by row.
    pub fn pack(&self, mut packed: &mut [f64]) {
        for row in 0..self.rows {
            let part;
            (part, packed) = packed.split_at_mut(self.columns - row);
            part.copy_from_slice(&self.row(row)[row..]);
        }
    }

    /// Becomes A + shift·I.
    pub fn set_shifted(&mut self, a: &Self, shift: f64) {
        self.resize(a.rows, a.columns);
        self.lanes.copy_from_slice(&a.lanes);
        (0..a.rows).for_each(|k| self.row_mut(k)[k] += shift);
    }

    /// Becomes AᵀB.
    pub fn set_product(&mut self, a: &Self, b: &Self) {
        self.resize(a.columns, b.columns);
        dispatch!(Level::new(), _ => multiply(a, b, self, false));
    }

    /// Writes the upper triangle of XᵀX, row by row; `self` is scratch space.
    pub fn pack_gram(&mut self, x: &Self, packed: &mut [f64]) {
        self.resize(x.columns, x.columns);
        dispatch!(Level::new(), _ => multiply(x, x, self, true));
        self.pack(packed);
    }

    /// Inverts a positive definite matrix.
    pub fn invert(&mut self) {
        dispatch!(Level::new(), _ => gauss_jordan(self));
    }

    /// Of a positive definite matrix, which it overwrites.
    pub fn log_determinant(&mut self) -> f64 {
        dispatch!(Level::new(), _ => triangulate(self));
        (0..self.rows).map(|k| self.row(k)[k].ln()).sum()
    }
}

/// One tile of four by four at a time, whose sums stay in registers.
#[inline(always)]
fn multiply(a: &Padded, b: &Padded, out: &mut Padded, upper_only: bool) {
    let (a_width, b_width) = (a.stride() / LANES, b.stride() / LANES);
    for down in 0..a_width {
        for across in (if upper_only { down } else { 0 })..b_width {
            let mut sums = [[0.0; LANES]; LANES];
            for row in 0..a.rows {
                let (left, right) = (&a.lanes[row * a_width + down], &b.lanes[row * b_width + across]);
                let [first, second, third, fourth] = &mut sums;
                add_scaled(first, left[0], right);
                add_scaled(second, left[1], right);
                add_scaled(third, left[2], right);
                add_scaled(fourth, left[3], right);
            }
            for (row, sum) in (down * LANES..a.columns).zip(sums) {
                out.lanes[row * b_width + across] = sum;
            }
        }
    }
}

#[inline(always)]
fn gauss_jordan(matrix: &mut Padded) {
    let width = matrix.stride() / LANES;
    for k in 0..matrix.rows {
        let (block, lane) = (k / LANES, k % LANES);
        let (above, rest) = matrix.lanes.split_at_mut(k * width);
        let (pivot_row, below) = rest.split_at_mut(width);
        let inverse = 1.0 / pivot_row[block][lane];
        for value in pivot_row.as_flattened_mut() {
            *value *= inverse;
        }
        for rows in [above, below] {
            for row in rows.chunks_exact_mut(width) {
                let factor = -row[block][lane];
                add_scaled_row(row, factor, pivot_row);
                row[block][lane] = factor * inverse;
            }
        }
        pivot_row[block][lane] = inverse;
    }
}

/// Gaussian elimination on the upper triangle of a symmetric matrix, which leaves the pivots on the diagonal.
#[inline(always)]
fn triangulate(matrix: &mut Padded) {
    let width = matrix.stride() / LANES;
    for k in 0..matrix.rows {
        let (pivot_row, below) = matrix.lanes[k * width..].split_at_mut(width);
        let inverse = 1.0 / pivot_row.as_flattened()[k];
        for (index, row) in (k + 1..).zip(below.chunks_exact_mut(width)) {
            let (factor, first) = (-inverse * pivot_row.as_flattened()[index], index / LANES);
            add_scaled_row(&mut row[first..], factor, &pivot_row[first..]);
        }
    }
}

#[inline(always)]
fn add_scaled_row(sum: &mut [Lanes], factor: f64, row: &[Lanes]) {
    for (sum, lanes) in sum.iter_mut().zip(row) {
        add_scaled(sum, factor, lanes);
    }
}

#[inline(always)]
fn add_scaled(sum: &mut Lanes, factor: f64, lanes: &Lanes) {
    let ([a, b, c, d], [w, x, y, z]) = (*sum, *lanes);
    *sum = [a + factor * w, b + factor * x, c + factor * y, d + factor * z];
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
