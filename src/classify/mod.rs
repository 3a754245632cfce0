//! Classifiers: feature vectors in, class probabilities out.
//!
//! Every `fit` takes one row of features an example and labels below `classes`, each of which occurs.
//! Classes weigh the same however many examples each has.

mod gaussian_process;
mod general;
mod kernel;
pub mod lda;
mod linear;
pub mod logistic;
mod qda;
mod svm;

pub use general::{Classifier, Kind};
pub use linear::{Linear, softmax};
