//! Errors are written once, for the command line and the console alike. This takes out the advice that only
//! someone at a command line could follow.

/// `text` without the clauses that name a command-line flag.
pub fn without_flags(text: &str) -> String {
    if !names_a_flag(text) {
        return text.into();
    }
    let sentences = text.trim_end().trim_end_matches('.').split(". ").enumerate();
    let kept = sentences.filter_map(|(place, sentence)| {
        let mut clauses = sentence.split("; ");
        // The very first clause says what was found, and so must stay.
        let finding = (place == 0).then(|| clauses.next().map(in_words)).flatten();
        let clauses: Vec<String> = finding.into_iter().chain(clauses.filter_map(other_ways)).collect();
        (!clauses.is_empty()).then(|| clauses.join("; ") + ".")
    });
    kept.collect::<Vec<_>>().join(" ")
}

/// The alternatives of a piece of advice, up to the first that needs a flag.
fn other_ways(advice: &str) -> Option<String> {
    let ways: Vec<&str> = advice.split(", or ").take_while(|way| !names_a_flag(way)).collect();
    (!ways.is_empty()).then(|| ways.join(", or "))
}

fn in_words(clause: &str) -> String {
    let word = |word: &str| match names_a_flag(word) {
        true => word.replacen("--", "the setting for ", 1).replace('-', " "),
        false => word.into(),
    };
    clause.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

fn names_a_flag(text: &str) -> bool {
    let name = |word| str::trim_start_matches(word, ['(', '`', '"']).strip_prefix("--");
    text.split_whitespace().filter_map(name).any(|name| name.starts_with(char::is_lowercase))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::path::Path;

    #[test]
    fn the_finding_and_the_advice_that_can_be_followed_stay() {
        let cases = [
            ("Too few are clean; check the electrodes, or use --channels.", "Too few are clean; check the electrodes."),
            (
                "a--b.csv does not state its rate; give it with --rate, such as --rate 128.",
                "a--b.csv does not state its rate.",
            ),
            ("It lasts 2.0 s. Try --window 1. Record again.", "It lasts 2.0 s. Record again."),
            ("--model-rate is 3; use 128.", "the setting for model rate is 3; use 128."),
            ("No flag -- none; go on", "No flag -- none; go on"),
        ];
        for (text, plain) in cases {
            assert_eq!(without_flags(text), plain);
        }
    }

    #[test]
    fn no_sentence_in_the_source_keeps_a_flag() {
        fn sentences(path: &Path) -> Vec<String> {
            match std::fs::read_dir(path) {
                Ok(entries) => entries.flat_map(|entry| sentences(&entry.unwrap().path())).collect(),
                Err(_) if path.extension().is_some_and(|kind| kind == "rs") => {
                    let source = std::fs::read_to_string(path).unwrap().replace("\\\"", "'");
                    source.lines().flat_map(|line| line.split('"').skip(1).step_by(2)).map(String::from).collect()
                }
                Err(_) => Vec::new(),
            }
        }
        let mut flagged = sentences(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
        flagged.retain(|sentence| names_a_flag(sentence));
        assert!(flagged.len() > 30);
        for sentence in flagged {
            let plain = without_flags(&sentence);
            assert!(
                !names_a_flag(&plain) && (plain.len() > 1 || sentence.starts_with(';')),
                "{sentence} became {plain}"
            );
        }
    }
}
