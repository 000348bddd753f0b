//! Sentences that cannot stand on a line as they are. `generate` writes them as JSON strings, and
//! `--lines` reads them back.

/// These end a line, or are taken for the sign of an encoding.
const UNFIT: [char; 4] = ['\n', '\r', '\0', '\u{feff}'];

/// The line for `sentence`, unless that is the sentence itself.
pub fn quoted(sentence: &str) -> Option<String> {
    sentence.contains(UNFIT).then(|| serde_json::Value::from(sentence).to_string())
}

/// The sentence for which `line` is [`quoted`], if there is one.
pub fn unquoted(line: &str) -> Option<String> {
    serde_json::from_str(line).ok().filter(|sentence: &String| sentence.contains(UNFIT))
}
