//! Why the daemon could not be reached, and whether to try again.

use crate::error::Error;

pub enum Fault {
    /// May mend by itself. A phrase.
    Passing(String),
    /// Needs a person.
    Lasting(Error),
}
