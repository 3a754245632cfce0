//! What a bridge tells the daemon of the machine at its far end. The field names are a contract with other bridges.

use serde::{Deserialize, Serialize};

/// Keeps a report within the size of message that the daemon takes.
const LONGEST_DETAIL: usize = 220;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Contact {
    /// Nothing listens yet.
    Connecting,
    /// What listened is gone, or has stopped answering.
    Lost,
    /// Something may be listening, and does not say so.
    Unconfirmed,
    Connected,
}

impl Contact {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Connecting => "connecting",
            Self::Lost => "lost",
            Self::Unconfirmed => "unconfirmed",
            Self::Connected => "connected",
        }
    }

    pub fn may_be_heard(self) -> bool {
        self >= Self::Unconfirmed
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", rename = "bridge")]
pub struct Report {
    pub state: Contact,
    /// A sentence to show.
    #[serde(default)]
    pub detail: String,
    /// Whether the machine's own stop button is pressed.
    #[serde(default)]
    pub stop_button: bool,
    #[serde(default)]
    pub live_only: bool,
    /// Rises whenever something begins to listen, so that not even the briefest absence goes unnoticed.
    #[serde(default)]
    pub arrivals: u64,
}

impl Report {
    pub fn new(state: Contact, detail: &str) -> Self {
        let detail = detail.chars().filter(|c| !c.is_control()).take(LONGEST_DETAIL).collect();
        Self { state, detail, stop_button: false, live_only: false, arrivals: 0 }
    }

    /// Whether the machine is no longer as it was when someone armed. Fewer answers alone change nothing that moves.
    pub fn interrupts(&self, before: &Self) -> bool {
        let is_only_quieter = (before.state, self.state) == (Contact::Connected, Contact::Unconfirmed);
        (self.state != before.state && !is_only_quieter) || self.arrivals != before.arrivals
    }
}
