//! Classifiers: feature vectors in, class probabilities out.
//!
//! Every `fit` takes one row of features an example and labels below `classes`, each of which occurs.
//! Classes weigh the same however many examples each has.

mod choice;
pub mod cnn;
mod kernel;
pub mod lda;
mod linear;
pub mod logistic;
pub mod nca;
mod qda;
mod samples;
mod statistics;
mod subspace;
#[cfg(test)]
mod tests;
mod trees;

pub use choice::{Classifier, Kind};
pub use linear::{Linear, softmax};
pub use samples::Samples;
pub use subspace::Subspace;
pub use trees::Trees;
