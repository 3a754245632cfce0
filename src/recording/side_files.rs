//! EmotivPRO's marker files.
use super::input::{Events, Input};
use crate::error::Result;
use std::collections::HashMap;

pub fn apply(_: &mut Input, _: &mut Events, _: &HashMap<i64, usize>) -> Result<()> {
    Ok(())
}
