//! Linear algebra. The functions in this file allocate, and are for training.
//!
//! The kernels in the other files are compiled for several instruction sets, of which the best is chosen at run time.
//! None orders its arithmetic by the width of a vector, so AVX-512, AVX2 and NEON give the same bits. An older
//! processor cannot fuse a product with a sum, and rounds a matrix's last bits differently.

mod padded;
mod symmetric;
mod vectors;

pub use padded::Padded;
pub use symmetric::Symmetric;
pub use vectors::{add_scaled, dot};

use nalgebra::DMatrix;
use ndarray::{Array1, Array2, ArrayView2, Axis, s};

/// The eigenvalues of a symmetric matrix, largest first, and its eigenvectors as columns.
/// Each eigenvector's largest entry is positive. A matrix that is not finite gives NaN.
pub fn symmetric_eigen(matrix: ArrayView2<f64>) -> (Array1<f64>, Array2<f64>) {
    let n = matrix.nrows();
    let finite = matrix.iter().all(|value| value.is_finite());
    let Some(eigen) = finite.then(|| to_nalgebra(matrix).try_symmetric_eigen(f64::EPSILON, 100 * n)).flatten() else {
        return (Array1::from_elem(n, f64::NAN), Array2::from_elem((n, n), f64::NAN));
    };
    let mut order: Vec<usize> = (0..n).collect();
    order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
    let signs: Vec<f64> = eigen.eigenvectors.column_iter().map(|vector| vector[vector.iamax()].signum()).collect();
    let vectors = Array2::from_shape_fn((n, n), |(row, k)| signs[order[k]] * eigen.eigenvectors[(row, order[k])]);
    (order.iter().map(|&k| eigen.eigenvalues[k]).collect(), vectors)
}

/// f(A) = V f(Λ) Vᵀ, for a symmetric A = V Λ Vᵀ.
pub fn map_eigenvalues(matrix: ArrayView2<f64>, f: impl Fn(f64) -> f64) -> Array2<f64> {
    let (values, vectors) = symmetric_eigen(matrix);
    (&vectors * &values.mapv(f)).dot(&vectors.t())
}

/// Up to `count` directions, one a row, that hold the most variance of centred `rows`. Subspace iteration
/// costs only rows × columns × `count` a round, and the last few directions are approximate.
pub fn principal_axes(rows: ArrayView2<f64>, count: usize) -> Array2<f64> {
    const ROUNDS: usize = 12;
    let mut axes =
        rows.slice(s![..;(rows.nrows() / count).max(1), ..]).slice(s![..count.min(rows.nrows()), ..]).to_owned();
    for _ in 0..ROUNDS {
        let stretched = axes.dot(&rows.t()).dot(&rows);
        let (values, mixtures) = symmetric_eigen(stretched.dot(&stretched.t()).view());
        let rank = values.iter().filter(|&&value| value > 1e-12 * values[0]).count().max(1);
        let lengths = values.slice(s![..rank]).mapv(|value| value.max(f64::MIN_POSITIVE).sqrt());
        axes = (&mixtures.slice(s![.., ..rank]) / &lengths).t().dot(&stretched);
    }
    axes.as_standard_layout().into_owned()
}

/// X such that A X = B, for a positive definite A. Any other A gives NaN.
pub fn solve_positive(a: ArrayView2<f64>, b: ArrayView2<f64>) -> Array2<f64> {
    let solution = to_nalgebra(a).cholesky().map(|factor| factor.solve(&to_nalgebra(b)));
    Array2::from_shape_fn(b.dim(), |at| solution.as_ref().map_or(f64::NAN, |x| x[at]))
}

/// The mean of the rows; zero if there are none.
pub fn mean_row(rows: ArrayView2<f64>) -> Array1<f64> {
    rows.sum_axis(Axis(0)) / rows.nrows().max(1) as f64
}

/// A matrix from rows of one length.
pub fn stack_rows<R: AsRef<[f64]>>(rows: &[R]) -> Array2<f64> {
    let width = rows.first().map_or(0, |row| row.as_ref().len());
    Array2::from_shape_fn((rows.len(), width), |(row, column)| rows[row].as_ref()[column])
}

/// Six decimals: ample for a weight near 1, and a third of the text in a model file.
pub fn compact(weight: f64) -> f64 {
    (weight * 1e6).round() / 1e6
}

fn to_nalgebra(matrix: ArrayView2<f64>) -> DMatrix<f64> {
    DMatrix::from_fn(matrix.nrows(), matrix.ncols(), |row, column| matrix[(row, column)])
}

/// Of one or more values, which it reorders.
pub fn quantile(values: &mut [f64], share: f64) -> f64 {
    *values.select_nth_unstable_by((share * values.len() as f64) as usize, f64::total_cmp).1
}
