//! Classifiers: feature vectors in, class probabilities out.
//!
//! Every `fit` takes one row of features an example and labels below `classes`, each of which occurs.
//! Classes weigh the same however many examples each has.

pub mod cnn;
mod gaussian_process;
mod general;
#[cfg(test)]
mod general_tests;
mod kernel;
pub mod lda;
mod linear;
pub mod logistic;
pub mod nca;
mod qda;
mod samples;
mod subspace;
mod svm;
mod tree;
mod trees;

pub use general::{Classifier, Kind};
pub use linear::{Linear, softmax};
pub use samples::Samples;
pub use subspace::Subspace;
pub use trees::Trees;
