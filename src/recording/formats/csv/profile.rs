//! The content of a table's columns.

use super::numbers::Cell;
use super::table::Table;
use crate::error::Result;
use crate::recording::cues::truth;
use crate::signal::columns::Column;
use crate::signal::columns::content::{Content, PROFILED, Profile};

/// Looks at the first values of the columns whose names leave a doubt. In a table, any other may hold words.
pub fn profile(mut table: Table, columns: &mut [Column]) -> Result<()> {
    let doubtful = (0..columns.len()).filter(|&at| columns[at].needs_content() || columns[at].may_hold_words());
    let (mut profiles, mut rows): (Vec<_>, _) = (doubtful.map(|at| (at, Profile::default())).collect(), 0);
    while !profiles.is_empty() && rows < PROFILED && table.advance()? {
        let value = |at: usize| match table.cell(at) {
            Cell::Number(value) => value,
            Cell::Text => truth(table.text(at).trim()).unwrap_or(f64::NAN),
            _ => f64::NAN,
        };
        profiles.iter_mut().for_each(|(at, profile)| profile.see(value(*at)));
        rows += 1;
    }
    profiles.iter().for_each(|(at, profile)| columns[*at].content = profile.content());
    Ok(())
}

/// Whether rows go on past the `width` of the heading with one more column, which holds cues. A single long row
/// is more likely a slip.
pub fn has_added_cues(mut table: Table, width: usize) -> Result<bool> {
    let (mut profile, mut long_rows) = (Profile::default(), 0);
    while table.advance()? {
        if table.reaches(width + 1) {
            return Ok(false);
        }
        long_rows += u64::from(table.reaches(width));
        profile.see(table.value(width));
    }
    Ok(long_rows > 1 && matches!(profile.content(), Content::Codes | Content::Constant(_) | Content::Empty))
}
