//! CSV: EmotivPRO's, TestBench's, OpenViBE's, the open recorders', intentd's own, and plain tables, however a spreadsheet saved them.

mod heading;
mod numbers;
mod profile;
mod read;
mod recorders;
mod table;
#[cfg(test)]
mod tests;
mod timing;
mod write;

pub use heading::column;
pub use read::{joined_events, open};
pub use table::{Form, Table};
pub use timing::{STAMP_OF_1970, date, stamp, unit_by_name, unit_by_size};
pub use write::write;

const TRANSPOSE: &str = "if it has a row for each channel, transpose it to a row for each sample";

/// Whether a spreadsheet would run `text` as a formula. Such text is written behind an apostrophe, and so is
/// text that only looks as if it had been, so that reading can undo it.
fn needs_guard(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    let is_number = bare.parse().is_ok_and(f64::is_finite);
    !is_number && (bare.starts_with(char::is_whitespace) || bare.starts_with(['=', '+', '-', '@']))
}

fn guard(text: &str) -> String {
    if needs_guard(text) { format!("'{text}") } else { text.into() }
}

fn unguard(text: &str) -> &str {
    text.strip_prefix('\'').filter(|_| needs_guard(text)).unwrap_or(text)
}
