//! Cross-validation: `scheme` and `splits` plan the folds, and `decode` runs them.

mod decode;
pub mod scheme;
pub mod splits;

pub use decode::{Learnt, Step, TestBlock, decode, learn, run};
