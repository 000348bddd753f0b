//! Where two readings of a sentence part, and how a message shows them.

use super::readings::{Sentence, Tree};
use spinney_compiled::{CompiledGrammar, RuleKind, Symbol, TerminalId};

/// The highest nodes at which two trees differ, unless `#[first]` may have chosen between them.
pub(super) fn parting<'t>(
    grammar: &CompiledGrammar,
    [mut one, mut other]: [&'t Tree; 2],
) -> Option<[&'t Tree; 2]> {
    let mut pending = Vec::new();
    loop {
        if one.symbol.rule().is_some_and(|rule| grammar[rule].first_only) {
            (one, other) = pending.pop()?;
            continue;
        }
        let children = one.children.iter().zip(&other.children);
        if one.production != other.production || children.clone().any(|(a, b)| a.span != b.span) {
            return Some([one, other]);
        }
        pending.extend(children.rev().map(|(a, b)| (&**a, &**b)));
        (one, other) = pending.pop()?;
    }
}

/// The node below `tree` that does more than to choose a precedence level or to wrap one item.
pub(super) fn innermost<'t>(grammar: &CompiledGrammar, mut tree: &'t Tree) -> &'t Tree {
    let is_named =
        |tree: &Tree| tree.symbol.rule().is_some_and(|rule| grammar[rule].kind == RuleKind::Named);
    while let [only] = &tree.children[..]
        && let Symbol::Rule(rule) = only.symbol
        && (grammar[rule].kind == RuleKind::Operators
            || !is_named(tree)
                && tree.symbol.rule().is_some_and(|it| grammar[it].kind != RuleKind::Operators))
    {
        tree = only;
    }
    tree
}

/// The tree as the command prints it.
pub(super) fn write(
    grammar: &CompiledGrammar,
    tree: &Tree,
    sentence: &Sentence,
    words: &mut Vec<String>,
) {
    let mut pending = vec![Some(tree)];
    while let Some(next) = pending.pop() {
        match next.map(|tree| (tree, tree.symbol)) {
            None => words.push(")".to_owned()),
            Some((_, Symbol::Terminal(terminal))) if grammar.pattern_of(terminal).is_gap() => {}
            Some((leaf, Symbol::Terminal(_))) => {
                words.push(text_of(sentence, leaf.span.clone()).trim_end().to_owned())
            }
            Some((node, Symbol::Rule(rule))) => {
                if matches!(grammar[rule].kind, RuleKind::Named) || std::ptr::eq(node, tree) {
                    words.push(format!("({}", grammar[rule].name));
                    pending.push(None);
                }
                pending.extend(node.children.iter().rev().map(|child| Some(&**child)));
            }
        }
    }
}

pub(super) fn text_of(sentence: &Sentence, span: std::ops::Range<usize>) -> String {
    match sentence {
        Sentence::Text(matching) => {
            let bytes = matching.haystack.bytes;
            String::from_utf8_lossy(&bytes[span.start..span.end.min(bytes.len())])
                .replace('\n', "\\n")
        }
        Sentence::Terminals(grammar, terminals) => {
            let word = |&terminal: &TerminalId| match grammar.pattern_of(terminal) {
                pattern if pattern.example.is_empty() => pattern.name.clone(),
                pattern => String::from_utf8_lossy(&pattern.example).into_owned(),
            };
            Vec::from_iter(terminals[span.start..span.end.min(terminals.len())].iter().map(word))
                .join(" ")
        }
    }
}
