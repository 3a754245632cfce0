//! An evaluation for people: as text, and as one HTML page that needs no other file and no script.

mod markup;
mod page;
mod plots;
mod rhythms;
mod scalp;
mod tables;
mod text;

pub(super) use page::html;
pub use page::{Heading, notice, reworded};
pub use text::{card_text, evaluation_text};
