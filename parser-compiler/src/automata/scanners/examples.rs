//! A short text for each pattern, for messages and for the sentences that lints try.

use spinney_compiled::{CompiledGrammar, DEAD, Dfa, Matcher, Matching, PatternKind, Symbol};
use std::collections::VecDeque;

pub(crate) fn add_examples(grammar: &mut CompiledGrammar) {
    let classes: [&dyn Fn(&u8) -> bool; 5] = [
        &u8::is_ascii_lowercase,
        &u8::is_ascii_alphanumeric,
        &u8::is_ascii_graphic,
        &|&byte| byte == b' ',
        &|_| true,
    ];
    let mut bytes = Vec::new();
    for class in classes {
        let new = Vec::from_iter((0..=255).filter(|byte| class(byte) && !bytes.contains(byte)));
        bytes.extend(new);
    }
    for id in grammar.pattern_ids() {
        let mut example = own_example(grammar, &grammar[id].kind, &grammar[id].matcher, &bytes);
        let matches = |text: &Vec<u8>| {
            grammar[id].stands_alone()
                || Matching::new(grammar, &text[..]).find(id, 0) == Some(text.len())
        };
        // The shortest name may be a keyword.
        if !example.is_empty() && !matches(&example) {
            let stems = [&example[..example.len() - 1], &example];
            let mut others =
                bytes[..62].iter().flat_map(|&byte| stems.map(|it| [it, &[byte]].concat()));
            example = others.find(matches).unwrap_or_default();
        }
        grammar.patterns[id.index()].example = example;
    }
}

fn own_example(
    grammar: &CompiledGrammar,
    kind: &PatternKind,
    matcher: &Matcher,
    bytes: &[u8],
) -> Vec<u8> {
    match (kind, matcher) {
        (PatternKind::Literal(text), _) => text.clone(),
        (PatternKind::Caseless(text), _) => text.clone().into_bytes(),
        (PatternKind::Nested(open, close), _) => [&open[..], close].concat(),
        (_, Matcher::Dfa(dfa)) => shortest(dfa, bytes),
        (PatternKind::Token(rule), _) => derived(grammar, Symbol::Rule(*rule), bytes),
        _ => Vec::new(),
    }
}

/// The shortest text of a regular item, with its conditions left aside.
fn derived(grammar: &CompiledGrammar, item: Symbol, bytes: &[u8]) -> Vec<u8> {
    let rule = match item {
        Symbol::Rule(rule) => rule,
        Symbol::Terminal(terminal) => {
            let pattern = grammar.pattern_of(terminal);
            return own_example(grammar, &pattern.kind, &pattern.matcher, bytes);
        }
    };
    let alternatives = grammar.productions_of(rule).map(|id| &grammar[id].symbols);
    let texts = alternatives.filter(|symbols| !symbols.contains(&item)).map(|symbols| {
        Vec::from_iter(symbols.iter().map(|&symbol| derived(grammar, symbol, bytes))).concat()
    });
    texts.min_by_key(Vec::len).unwrap_or_default()
}

/// A shortest text that matches, of the earliest of `bytes` where there is a choice.
fn shortest(dfa: &Dfa, bytes: &[u8]) -> Vec<u8> {
    let mut seen = vec![false; dfa.accepting.len()];
    let mut queue = VecDeque::from([(dfa.start, Vec::new())]);
    while let Some((mut state, text)) = queue.pop_front() {
        while let Some(Some(question)) = dfa.questions.get(usize::from(state)) {
            state = if question.yes == DEAD { question.no } else { question.yes };
        }
        if dfa.accepts(state) {
            return text;
        }
        for &byte in bytes {
            let next = dfa.next(state, byte);
            if next != DEAD && !std::mem::replace(&mut seen[usize::from(next)], true) {
                queue.push_back((next, [&text[..], &[byte]].concat()));
            }
        }
    }
    Vec::new()
}
