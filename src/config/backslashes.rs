//! Paths as Explorer copies them. To TOML, `"C:\data"` is a mistake and `"C:\new"` has a line break in it.

use toml::{Table, Value};

/// Doubles the backslashes in each line that makes sense only so. What is proper TOML stays as it is.
pub fn escape(text: &str) -> String {
    let mend = |line: &str| {
        let doubled = line.replace('\\', r"\\");
        if doubled != line && !makes_sense(line) && makes_sense(&doubled) { doubled } else { line.into() }
    };
    text.split_inclusive('\n').map(mend).collect()
}

fn makes_sense(line: &str) -> bool {
    line.parse::<Table>().is_ok_and(|table| table.values().all(is_printable))
}

fn is_printable(value: &Value) -> bool {
    match value {
        Value::String(text) => !text.contains(char::is_control),
        Value::Table(table) => table.values().all(is_printable),
        _ => true,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(value: &str) -> Value {
        escape(&format!("# C:\\a\npath = {value}\n")).parse::<Table>().unwrap()["path"].clone()
    }

    #[test]
    fn a_pasted_path_is_taken_as_it_stands() {
        for path in [r"C:\Users\Zoë\a b.model", r"C:\new\table", r"\\server\share", r"models\best", r"D:\data\"] {
            assert_eq!(read(&format!("\"{path}\"")).as_str(), Some(path));
        }
        assert_eq!(read(r#"{ dir = "C:\temp" }"#)["dir"].as_str(), Some(r"C:\temp"));
    }

    #[test]
    fn proper_toml_keeps_its_meaning() {
        for (written, meant) in [(r#""C:\\new""#, r"C:\new"), (r"'C:\new'", r"C:\new"), (r#""\u00eb \"""#, "ë \"")] {
            assert_eq!(read(written).as_str(), Some(meant));
        }
    }
}
