//! Holds every engine to the oracle.

use super::generate::{Notation, Sample};
use super::model::{CONDITIONS, Model};
use super::oracle::{Oracle, SyntaxError};
use super::readings::{Ambiguity, MAX_TREES, Readings};
use super::{ENGINES, is_limit};
use spinney::{Engine, Error, ErrorKind, Grammar, Limits, TreeParser};
use spinney_compiled::Function;
use spinney_compiler::notation::parse_macro_text;
use spinney_compiler::{Compiled, compile_without_lints};
use spinney_rust::Syn;
use std::collections::BTreeSet;
use std::sync::Arc;

/// `Reference` is left out of an input for which it needs more.
const REFERENCE_STEPS: u64 = 300_000;

/// What one input turned out to exercise.
#[derive(Clone, Copy, Debug)]
pub struct Exercised {
    pub auto_engine: Engine,
    pub verdict: Verdict,
    pub reference_finished: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Rejected,
    OneTree,
    SeveralTrees,
    Infinite,
}

/// Panics, with the grammar and the input, if an engine and the oracle disagree.
pub fn check(Sample { mut model, inputs, notation }: Sample) -> Vec<Exercised> {
    let parser = parser_of(&mut model);

    let inputs: BTreeSet<String> = inputs.into_iter().collect();
    inputs.iter().map(|input| check_input(&parser, Oracle::new(&model, input), notation)).collect()
}

/// Drops `#[first]` from the model if it is on a cycle, the only fault that the generator does not avoid.
pub fn parser_of(model: &mut Model) -> TreeParser {
    let grammar = load(model).unwrap_or_else(|error| {
        assert!(error.contains("#[first]"), "{error}\n{model}");
        model.rules.iter_mut().for_each(|rule| rule.first = false);
        load(model).unwrap_or_else(|error| panic!("{error}\n{model}"))
    });
    grammar.parser()
}

/// A file cannot have `#[when]`, so this does for such a grammar what the macro does.
fn load(model: &Model) -> Result<Grammar, String> {
    let text = model.to_string();
    if model.rules.iter().all(|rule| rule.when.is_none()) {
        return Grammar::from_bnf(&text).map_err(|error| error.to_string());
    }
    let mut parsed = parse_macro_text(&text, &Syn);
    (parsed.surface.rules[0].public, parsed.surface.any_start) = (true, true);
    let Compiled { mut lowered, diagnostics } = compile_without_lints(&parsed);
    if let Some(error) = diagnostics.into_iter().find(|found| found.is_error()) {
        return Err(error.message);
    }
    for (function, source) in lowered.grammar.functions.iter_mut().zip(&lowered.functions) {
        let number: usize =
            text[source.code.start + "when".len()..source.code.end].parse().unwrap();
        *function = Function::WhenText(Arc::new(CONDITIONS[number]));
    }
    Ok(Grammar::__from_lowered([lowered.grammar]).unwrap())
}

fn check_input(parser: &TreeParser, oracle: Oracle, notation: Notation) -> Exercised {
    let (model, input) = (oracle.model, oracle.input);
    let reference = parser.engine(Engine::Reference).limits(Limits::none().steps(REFERENCE_STEPS));
    let reference_finished = !is_limit(&reference.recognize(input));
    let engines = ENGINES.into_iter().filter(|&e| e != Engine::Reference || reference_finished);
    let runs = engines.map(|e| (parser.engine(e), format!("{e:?} on {input:?} with\n{model}")));
    assert_eq!(parser.prefixes(input).unwrap(), oracle.prefixes(), "{input:?} with\n{model}");

    let mut messages = BTreeSet::new();
    let verdict = if !oracle.accepts() {
        // Under conditions the engines need only agree on the message.
        let expected = (notation != Notation::Conditions).then(|| oracle.syntax_error());
        for (parser, context) in runs {
            let outcomes = [
                parser.recognize(input),
                parser.forest(input).map(drop),
                parser.parse(input).map(drop),
            ];
            for outcome in outcomes {
                let error = outcome.expect_err(&context);
                assert_eq!(error.kind(), ErrorKind::Syntax, "{context}");
                if let Some(expected) = &expected {
                    assert_eq!(&as_syntax_error(&error), expected, "{context}");
                }
                messages.insert(error.to_string());
            }
        }
        Verdict::Rejected
    } else {
        let mut readings = Readings::new(oracle);
        let (count, trees) = (readings.count(readings.root()), readings.trees(readings.root()));
        let (ambiguities, shown) = (
            readings.smallest_ambiguities(),
            count.as_ref().map_or("infinite".to_owned(), ToString::to_string),
        );
        for (parser, context) in runs {
            parser.recognize(input).expect(&context);
            let forest = parser.forest(input).expect(&context);
            assert_eq!(forest.count().to_string(), shown, "{context}");
            let found: Vec<_> = forest.trees().take(MAX_TREES).map(|t| t.to_string()).collect();
            assert_eq!(found, trees, "{context}");
            assert_eq!(
                parser.parse_first(input).expect(&context).to_string(),
                trees[0],
                "{context}"
            );
            match parser.parse(input) {
                Ok(tree) => assert_eq!((&tree.to_string(), "1"), (&trees[0], &*shown), "{context}"),
                Err(error) => {
                    let is_right = ambiguities.iter().any(|ambiguity| reports(&error, ambiguity));
                    assert!(is_right, "{error:?} is none of {ambiguities:?}: {context}");
                    messages.insert(error.to_string());
                }
            }
        }
        match count {
            None => Verdict::Infinite,
            Some(_) if trees.len() == 1 => Verdict::OneTree,
            Some(_) => Verdict::SeveralTrees,
        }
    };
    assert!(messages.len() <= 1, "the engines differ: {messages:#?} on {input:?} with\n{model}");
    Exercised { auto_engine: parser.auto_engine(), verdict, reference_finished }
}

fn as_syntax_error(error: &Error) -> Option<SyntaxError> {
    let found = error.found().filter(|_| error.kind() == ErrorKind::Syntax)?.to_owned();
    Some(SyntaxError { span: error.span(), expected: error.expected().to_vec(), found })
}

fn reports(error: &Error, Ambiguity { rule, span, trees }: &Ambiguity) -> bool {
    // A message cuts long readings short.
    let start = |tree: &String| tree.chars().take(500).collect::<String>();
    let message = error.to_string();
    (error.kind(), error.span()) == (ErrorKind::Ambiguous, span.clone())
        && message.contains(&format!("ambiguous `{rule}`"))
        && trees.iter().flatten().all(|tree| message.contains(&format!(" as {}", start(tree))))
}
