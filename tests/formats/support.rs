use spinney::{ErrorKind, Grammar, GrammarError, TreeParser};
use spinney_formats::{Format, Target, read_at, write};
use std::path::Path;
use tempfile::TempDir;

pub fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    folder
}

pub fn load(name: &str, text: &str) -> Result<Grammar, GrammarError> {
    Grammar::load(folder(&[(name, text)]).path().join(name))
}

pub fn count(parser: &TreeParser, input: &str) -> String {
    match parser.forest(input) {
        Ok(forest) => forest.count().to_string(),
        Err(error) if error.kind() == ErrorKind::Syntax => "0".to_owned(),
        Err(error) => panic!("{error}"),
    }
}

pub fn converted(path: &Path, target: Target) -> String {
    let text = spinney_formats::encoding::decode(&std::fs::read(path).unwrap(), None).unwrap();
    let loaded = read_at(&text, Format::of(path).unwrap(), Some(path), None);
    assert!(!loaded.grammars.is_empty(), "{:?}", loaded.diagnostics);
    write(&text, &loaded, (0, 0), target).unwrap()
}

/// Checks the number of trees of each input: under the grammar, with each kind of line end, and
/// under its conversion.
#[track_caller]
pub fn counts(name: &str, text: &str, expected: &[(&str, u32)]) {
    let new = converted(&folder(&[(name, text)]).path().join(name), Target::File);
    let saved = ["\n", "\r\n", "\r"].map(|end| (name, text.replace('\n', end)));
    for (name, text) in saved.into_iter().chain([("new.bnf", new)]) {
        let parser = load(name, &text).unwrap_or_else(|error| panic!("{error}\n{text}")).parser();
        for (input, trees) in expected {
            assert_eq!(count(&parser, input), trees.to_string(), "{input:?} with\n{text}");
        }
    }
}

/// Checks the first error, as `line:column: cause`.
#[track_caller]
pub fn refuses(name: &str, text: &str, start: &str) {
    let error = load(name, text).expect_err(text).to_string();
    assert!(error.lines().next().unwrap().contains(&format!("{name}:{start}")), "{error}");
}
