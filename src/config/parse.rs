//! Turns the TOML parser's complaints into sentences.

use super::Config;
use crate::error::{Error, Result, nearest};
use serde::{Deserialize, Deserializer};
use serde_json::Value;
use std::net::SocketAddr;
use std::path::Path;

pub fn config(text: &str, path: &Path) -> Result<Config> {
    toml::from_str(text).map_err(|error| {
        let (message, start) = (error.message().trim(), error.span().map_or(0, |span| span.start));
        // serde quotes names in backticks: first the one at fault, then those that it knows.
        let quoted: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
        let mut line = text.get(..start).unwrap_or_default().matches('\n').count();
        let advice = match quoted.split_first() {
            Some((word, known)) if message.starts_with("unknown") => {
                // Inside [source] the parser points at the table rather than the key.
                line += text
                    .lines()
                    .skip(line)
                    .position(|line| line.split('#').next().is_some_and(|code| code.contains(word)))
                    .unwrap_or(0);
                let what = if message.starts_with("unknown field") { "key" } else { "value" };
                let home = (what == "key").then(|| home_of(word)).flatten();
                match nearest(word, known.iter().copied()) {
                    _ if let Some(home) = home => format!("\"{word}\" is in the wrong place; it belongs {home}."),
                    Some(near) => format!("there is no {what} \"{word}\"; did you mean \"{near}\"?"),
                    None => format!("there is no {what} \"{word}\"; use one of {}.", known.join(", ")),
                }
            }
            Some((word, _)) if message.starts_with("missing field") => {
                format!("this table needs the key \"{word}\"; add it.")
            }
            _ => format!("{}; {}", message.replace('\n', ", "), hint(text.lines().nth(line).unwrap_or_default())),
        };
        Error::Config(format!("{}, line {}: {advice}", path.display(), line + 1))
    })
}

/// Where in a config the key is known, as the end of a sentence.
fn home_of(key: &str) -> Option<String> {
    let schema = schemars::schema_for!(Config).to_value();
    let tables = schema["properties"].as_object()?;
    if tables.contains_key(key) {
        return Some(format!("on a line of its own, as the table [{key}]"));
    }
    let home = |(table, form): (&String, &Value)| {
        let all = forms(&schema, form);
        let with_key: Vec<_> = all.iter().filter(|form| form["properties"].get(key).is_some()).collect();
        let kinds: Vec<_> = with_key.iter().filter_map(|form| form["properties"]["kind"].get("const")).collect();
        let kinds = kinds.iter().map(ToString::to_string).collect::<Vec<_>>().join(" or ");
        let kinds = if kinds.is_empty() || key == "kind" { String::new() } else { format!(" with kind = {kinds}") };
        (!with_key.is_empty()).then(|| format!("under [{table}]{kinds}"))
    };
    let homes: Vec<String> = tables.iter().filter_map(home).collect();
    (!homes.is_empty()).then(|| homes.join(", or "))
}

/// The forms that a table can take, with references followed.
fn forms(schema: &Value, form: &Value) -> Vec<Value> {
    if let Some(choices) = form.get("oneOf").or(form.get("anyOf")).and_then(Value::as_array) {
        return choices.iter().flat_map(|choice| forms(schema, choice)).collect();
    }
    let target = form["$ref"].as_str().and_then(|path| schema.pointer(path.trim_start_matches('#')));
    target.map_or_else(|| vec![form.clone()], |target| forms(schema, target))
}

fn hint(line: &str) -> &'static str {
    match line {
        _ if line.contains(['“', '”', '‘', '’']) => {
            "use straight quotes (\"), not a word processor's curly ones."
        }
        _ if line.contains('\\') => "write paths with / in place of \\.",
        _ if !line.contains(['=', '[']) => "start the line with # if it is a comment.",
        _ => "correct it (text goes in \"quotes\"; numbers, true and false do not).",
    }
}

pub fn address<'de, D: Deserializer<'de>>(deserializer: D) -> Result<SocketAddr, D::Error> {
    let text = String::deserialize(deserializer)?;
    let parsed = text.replacen("localhost:", "127.0.0.1:", 1).parse();
    parsed.map_err(|_| {
        serde::de::Error::custom(format!("\"{text}\" is not an address and port such as \"127.0.0.1:7878\""))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mistakes_get_their_line_and_a_fix() {
        let cases = [
            ("[source]\nkind = \"lsl\"\nnmae = \"x\"", "line 3: there is no key \"nmae\"; did you mean \"name\"?"),
            ("[source]\nkind = \"LSL\"", "line 2: there is no value \"LSL\"; did you mean \"lsl\"?"),
            (
                "[source]\nkind = \"lsl\"\n[recordings]",
                "line 3: there is no key \"recordings\"; did you mean \"recording\"?",
            ),
            ("[source]\nkind = \"replay\"", "needs the key \"path\""),
            ("[source]\nkind = “lsl”", "straight quotes"),
            ("[source]\nkind = \"replay\"\npath = \"C:\\data\\x\"", "write paths with /"),
            ("Anna's session\n[source]", "start the line with #"),
            ("[source]\nkind = \"lsl\"\n[server]\nlisten = \"7878\"", "not an address and port"),
            (
                "[source]\nkind = \"lsl\"\nscope = \"link\"",
                "line 3: \"scope\" is in the wrong place; it belongs under [lsl].",
            ),
            ("hop = 32\n[source]\nkind = \"lsl\"", "line 1: \"hop\" is in the wrong place; it belongs under [engine]."),
            ("[source]\nkind = \"lsl\"\n[lsl]\nhost = \"a\"", "belongs under [source] with kind = \"lsl\"."),
            ("[source]\nkind = \"lsl\"\n[engine]\npath = \"a\"", "kind = \"replay\", or under [model]."),
            ("[source]\nkind = \"lsl\"\nmodel = \"a\"", "as the table [model]"),
        ];
        for (text, expected) in cases {
            let error = config(text, Path::new("a.toml")).unwrap_err().to_string();
            assert!(error.contains(expected) && !error.contains('\n'), "{error}");
        }
    }
}
