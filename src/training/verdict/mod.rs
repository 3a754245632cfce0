//! What the folds add up to: `outcome` gathers every figure, and `words` says what they mean.

pub mod outcome;
pub mod words;
