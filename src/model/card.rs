//! A model's card: what it was trained on, and how it did on data held out from training.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Card {
    pub seed: u64,
    /// Whether the held-out figures justify steering with it.
    pub proven: bool,
    /// What was and was not shown, in plain sentences.
    pub verdict: String,
}
