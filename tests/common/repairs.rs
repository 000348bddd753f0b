//! Holds recovery, and the other calls for broken or unfinished input, to the oracle.

use super::compare::parser_of;
use super::generate::{Notation, Sample};
use super::model::Model;
use super::oracle::Oracle;
use super::scalable_engines;
use spinney::{ErrorKind, TreeParser};
use std::collections::BTreeSet;

/// Panics, with the grammar and the input, if a property fails. Gives the number of inputs repaired.
pub fn check(Sample { mut model, inputs, notation }: Sample) -> usize {
    let parser = parser_of(&mut model);
    let inputs = BTreeSet::from_iter(inputs);
    let sentences = Vec::from_iter(inputs.iter().filter(|it| Oracle::new(&model, it).accepts()));
    for sentence in &sentences {
        for (end, _) in sentence.char_indices() {
            check_prefix(&parser, &model, &sentence[..end], notation);
        }
    }
    let must_repair = !sentences.is_empty() && notation == Notation::Plain;
    inputs.iter().filter(|input| check_input(&parser, &model, input, must_repair)).count()
}

fn check_prefix(parser: &TreeParser, model: &Model, prefix: &str, notation: Notation) {
    let context = format!("{prefix:?} with\n{model}");
    for engine in scalable_engines() {
        if let Err(error) = parser.engine(engine).recognize(prefix) {
            assert!(error.is_incomplete(), "{engine:?} on {context}");
        }
    }
    let found = parser.completions(prefix).expect(&context);
    if notation == Notation::Plain {
        let found = found.iter().map(|it| (it.start(), it.terminal().to_owned()));
        assert_eq!(
            BTreeSet::from_iter(found),
            Oracle::new(model, prefix).completions(),
            "{context}"
        );
    }
}

/// Whether the input was repaired.
fn check_input(parser: &TreeParser, model: &Model, input: &str, must_repair: bool) -> bool {
    let (oracle, context) = (Oracle::new(model, input), format!("{input:?} with\n{model}"));
    let is_sentence = |end: &usize| Oracle::new(model, &input[..*end]).accepts();
    match (parser.parse_prefix(input), oracle.prefixes().into_iter().rfind(is_sentence)) {
        (Ok((_, end)), Some(longest)) => assert_eq!(end, longest, "{context}"),
        (Err(error), Some(_)) => assert_eq!(error.kind(), ErrorKind::Ambiguous, "{context}"),
        (outcome, None) => assert!(outcome.is_err(), "{context}"),
    }
    let answers = BTreeSet::from_iter(scalable_engines().map(|engine| {
        let parser = parser.engine(engine);
        let tree = match parser.syntax_tree(input) {
            Ok(tree) => tree,
            Err(error) => {
                assert!(!must_repair && !oracle.accepts(), "{error} on {context}");
                return None;
            }
        };
        assert_eq!(String::from_iter(tree.leaves().map(|leaf| leaf.text())), input, "{context}");
        assert!(
            Oracle::new(model, tree.repaired()).accepts(),
            "{:?} for {context}",
            tree.repaired()
        );
        assert_eq!(tree.errors().is_empty(), oracle.accepts(), "{context}");
        assert!(tree.errors().is_sorted_by_key(|error| error.span().start), "{context}");
        if oracle.accepts() {
            assert_eq!(tree.root(), parser.parse_first(input).unwrap(), "{context}");
        }
        let errors = parser.parse_recovering(input).errors;
        let syntax = errors.iter().filter(|error| error.kind() == ErrorKind::Syntax);
        let messages = Vec::from_iter(syntax.map(ToString::to_string));
        assert_eq!(messages, Vec::from_iter(tree.errors().iter().map(ToString::to_string)));
        Some((tree.root().to_string(), tree.repaired().to_owned(), messages))
    }));
    assert_eq!(answers.len(), 1, "the engines differ: {answers:#?} on {context}");
    !oracle.accepts() && answers.first() != Some(&None)
}
