//! The content of a table's columns.

use super::numbers::Cell;
use super::table::Table;
use crate::error::Result;
use crate::recording::cues::truth;
use crate::signal::columns::Column;
use crate::signal::content::{PROFILED, Profile};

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
