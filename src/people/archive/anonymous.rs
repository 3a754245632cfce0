//! Takes a person's name, and the names of their files, out of text.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

pub const OMITTED: &str = "[omitted]";
/// A shorter part of a name, such as Al, is found in too many other words.
const FOUND_WITHIN_WORDS: usize = 4;

pub struct Anonymiser {
    /// The parts of their names.
    parts: Vec<String>,
    /// Each file's old name and its new one, the longest first.
    files: Vec<(String, String)>,
}

impl Anonymiser {
    pub fn new(names: &[&str], mut files: Vec<(String, String)>) -> Self {
        let parts = names.iter().flat_map(|name| name.split(|c| !is_in_word(c))).map(folded);
        let is_telling =
            |part: &String| !part.chars().all(|c| c.is_ascii_digit()) && (part.len() > 1 || !part.is_ascii());
        files.retain(|(old, _)| !old.is_empty());
        files.sort_by_key(|(old, _)| std::cmp::Reverse(old.len()));
        Self { parts: parts.filter(is_telling).collect(), files }
    }

    pub fn file(&self, name: &str) -> String {
        self.files.iter().find(|(old, _)| old == name).map_or(OMITTED.into(), |(_, new)| new.clone())
    }

    pub fn text(&self, text: &str) -> String {
        let renamed = self.files.iter().fold(text.to_owned(), |text, (old, new)| text.replace(old, new));
        let characters: Vec<char> = renamed.chars().collect();
        let pieces = characters.chunk_by(|&a, &b| is_in_word(a) == is_in_word(b)).map(String::from_iter);
        pieces.map(|piece| if self.is_name(&piece) { OMITTED.into() } else { piece }).collect()
    }

    fn is_name(&self, word: &str) -> bool {
        let word = folded(word);
        // Some scripts put no spaces between words.
        let may_be_within = |part: &str| part.len() >= FOUND_WITHIN_WORDS || !part.is_ascii();
        self.parts.iter().any(|part| word == *part || may_be_within(part) && word.contains(part))
    }
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || is_combining_mark(character)
}

/// Without case or accents.
fn folded(word: &str) -> String {
    word.nfkd().filter(|&c| !is_combining_mark(c)).collect::<String>().to_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_goes_however_it_is_spelt_and_other_words_and_figures_stay() {
        let files = vec![("zo.csv".into(), "001.xdf".into())];
        let anonymiser = Anonymiser::new(&["Zoë Al-Hakim 02", "被验者"], files);
        let text = anonymiser.text("ZOE's all hakimLeft, 02 trials of zo.csv by 这被验者的");
        assert_eq!(text, "[omitted]'s all [omitted], 02 trials of 001.xdf by [omitted]");
    }
}
