//! What the folds add up to: `score` and `outcome` gather the figures, and `words` and `warnings` say what they mean.

mod activities;
pub mod outcome;
pub mod score;
mod warnings;
pub mod words;
