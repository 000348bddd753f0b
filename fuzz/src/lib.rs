//! What the fuzz targets share.

use spinney::{Engine, Error, ErrorKind, Grammar, GrammarError, Limits, TreeParser};
use spinney_formats::{Format, Target};

const ENGINES: [Engine; 6] =
    [Engine::Curtail, Engine::Auto, Engine::Ascent, Engine::Glr, Engine::Stream, Engine::Reference];

/// Reads a grammar from `text` up to a NUL, and parses what follows with it.
pub fn read_and_parse(text: &str, read: fn(&str) -> Result<Grammar, GrammarError>) {
    let (grammar, input) = text.split_once('\0').unwrap_or((text, ""));
    match read(grammar) {
        Ok(grammar) => compare_engines(&grammar.parser(), input),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
}

/// The same for a format that only files have. A grammar that loads must also convert.
pub fn load_and_parse(text: &str, format: Format) {
    let (text, input) = text.split_once('\0').unwrap_or((text, ""));
    let loaded = spinney_formats::read(text, format);
    assert!(
        loaded.diagnostics.iter().all(|found| text.get(found.span.start..found.span.end).is_some())
    );
    let grammars = loaded.grammars.iter().map(|lowered| lowered.grammar.clone());
    let Some(grammar) = Grammar::__from_lowered(grammars) else { return };
    compare_engines(&grammar.parser(), input);
    spinney_formats::write(text, &loaded, (0, 0), Target::File).unwrap();
}

/// Panics unless all engines that stay within small limits agree on `input`.
pub fn compare_engines(parser: &TreeParser, input: &str) {
    let parser = parser.limits(Limits::default().steps(300_000));
    let mut outcomes = ENGINES
        .into_iter()
        .filter_map(|engine| Some((engine, outcome(&parser.engine(engine), input)?)));
    let Some((first_engine, expected)) = outcomes.next() else { return };
    for (engine, found) in outcomes {
        assert_eq!(found, expected, "{engine:?} and {first_engine:?} differ on {input:?}");
    }
    if let Ok(ends) = parser.prefixes(input) {
        assert!(ends.is_sorted() && ends.iter().all(|&end| input.is_char_boundary(end)));
    }
    recover(&parser, input);
}

/// Panics unless the leaves join to `input` and its repair parses.
fn recover(parser: &TreeParser, input: &str) {
    if let Ok(tree) = parser.syntax_tree(input) {
        assert_eq!(String::from_iter(tree.leaves().map(|leaf| leaf.text())), input);
        let verdict = parser.recognize(tree.repaired());
        assert!(!verdict.is_err_and(|error| error.kind() == ErrorKind::Syntax), "{tree:?}");
    }
    for error in parser.parse_recovering(input).errors {
        assert!(input.get(error.span()).is_some() && !error.message().is_empty());
    }
    if let Ok((_, end)) = parser.parse_prefix(input) {
        assert!(input.is_char_boundary(end));
    }
    for completion in parser.completions(input).unwrap_or_default() {
        assert!(input.is_char_boundary(completion.start()));
    }
    if let Err(error) = parser.recognize(input) {
        assert!(!error.is_incomplete() || error.kind() == ErrorKind::Syntax);
    }
}

/// The count, a fold, the first trees and the errors, with their spans; none if a limit was reached.
fn outcome(parser: &TreeParser, input: &str) -> Option<Vec<String>> {
    let show = |result: Result<String, Error>| match result {
        Err(error) if error.kind() == ErrorKind::Limit => None,
        result => Some(format!("{result:?}")),
    };
    let tree = |tree: spinney::Tree| {
        format!("{tree} {:?}", tree.children().map(|child| child.span()).collect::<Vec<_>>())
    };
    let mut results = vec![parser.parse(input).map(tree), parser.parse_first(input).map(tree)];
    match parser.forest(input) {
        Ok(forest) => {
            results.push(forest.try_count().map(|count| count.to_string()));
            let factor = |it: spinney::Factor| (3 + 31 * it.span().start + it.text().len()) as u64;
            let sum = forest.fold(1, factor, u64::wrapping_add, |a, b| a.wrapping_mul(*b));
            results.push(sum.map(|sum| sum.to_string()));
            results.extend(forest.try_trees().take(6).map(|next| next.map(tree)));
        }
        Err(error) => results.push(Err(error)),
    }
    results.into_iter().map(show).collect()
}
