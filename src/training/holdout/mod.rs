//! Cross-validation: `scheme` and `splits` plan the folds, and `decode` runs them.

mod decode;
pub mod scheme;
pub mod splits;

#[cfg(test)]
pub use decode::Step;
pub use decode::{Learnt, TestBlock, learn, run};
