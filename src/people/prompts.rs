//! The words in which a rider is asked.

use super::name;
use crate::error::{Result, fail};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Prompt {
    Forward,
    Left,
    Right,
    Back,
    Help,
    Break,
    Sure,
    GoOn,
    LetGo,
    Rest,
    Ready,
    /// Asks for their face gesture. An imagined task has its `wording`.
    Gesture,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Prompts {
    /// Of their words, as a tag such as "pt-BR". It chooses the voice.
    language: Option<String>,
    /// Whether cues and offers are spoken too.
    speak: bool,
    /// In place of the usual ones.
    words: BTreeMap<Prompt, String>,
}

impl Prompts {
    pub fn checked(self) -> Result<Self> {
        let language = self.language.map(|tag| tag.trim().replace('_', "-")).filter(|tag| !tag.is_empty());
        if let Some(tag) = language.as_ref().filter(|tag| !is_language_tag(tag)) {
            fail!(Config, "{tag:?} is not a language's code; use one such as de or pt-BR.");
        }
        let given = self.words.into_iter().filter(|(_, text)| !text.trim().is_empty());
        let words = given.map(|(prompt, text)| Ok((prompt, name::tidy(&text)?))).collect::<Result<_>>()?;
        Ok(Self { language, words, ..self })
    }

    /// For when the gesture is changed.
    pub fn forget_gesture(&mut self) {
        self.words.remove(&Prompt::Gesture);
    }
}

fn is_language_tag(tag: &str) -> bool {
    let is_part = |(place, part): (usize, &str)| {
        place < 4
            && (2..=if place == 0 { 3 } else { 8 }).contains(&part.len())
            && part.chars().all(|c| c.is_ascii_alphanumeric())
    };
    tag.split('-').enumerate().all(is_part)
}
