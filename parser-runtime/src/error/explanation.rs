//! Causes of a syntax error that the list of expected terminals does not show.

use super::quoting::{quoted, quoted_span};
use crate::engine::Tried;
use crate::input::{Offsets, Source};
use crate::plan::Cache;
use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use core::ops::Range;
use spinney_compiled::{
    Bits, Condition, InputKind, PatternId, PatternKind, RuleId, RuleKind, Symbol, TerminalId,
};

/// How far before an error an opener that covers its place is looked for.
const MAX_OPENER_BYTES: usize = 256;

pub(crate) enum Explanation {
    None,
    /// Only for [`Error::hint`](crate::Error::hint).
    Hint(String),
    /// It follows what was expected and found.
    Note(String),
    /// It is the whole message, and this span is the error's.
    Instead(Range<usize>, String),
}

/// The cause of a rejection at the furthest position `at`.
pub(crate) fn explain(
    source: &mut Source,
    cache: &mut Cache,
    at: u32,
    tried: &Tried,
) -> Explanation {
    let end = source.grammar.end_of_input();
    let mut expected = [&tried.terminals[..], &tried.within_labels].concat();
    let is_dead_end = expected.is_empty();
    expected.retain(|&terminal| terminal != end && source.kind.is_scanned());
    if let Some(explanation) = unfinished(source, at, &expected).or_else(|| indentation(source, at))
    {
        return explanation;
    }
    let refusal = tried.refused.map(|(start, rule)| refusal(source, rule, start, at));
    match refusal {
        Some((span, message)) if is_dead_end => Explanation::Instead(span, message),
        _ if let Some(note) = outrun(source, cache, at, &expected) => Explanation::Note(note),
        Some((_, message)) => Explanation::Hint(message),
        None => Explanation::None,
    }
}

fn indentation(source: &Source, at: u32) -> Option<Explanation> {
    let (_, fault) = source.text.marked?.fault.filter(|fault| fault.0 == at)?;
    Some(Explanation::Instead(source.text.span(at, at), fault.to_owned()))
}

fn refusal(source: &Source, rule: RuleId, start: u32, end: u32) -> (Range<usize>, String) {
    let mut span = match source.kind {
        InputKind::Text | InputKind::Bytes => source.span_of(rule, start, end),
        kind => Offsets::new(kind, source.text).span(start, end),
    };
    if let (Some(Condition::Except(_)), Some(text)) =
        (source.grammar[rule].condition, source.text.as_str().get(span.clone()))
    {
        span.end = span.start + text.trim_end().len();
    }
    let (text, rule) = (quoted_span(source.kind, source.text, span.clone()), &source.grammar[rule]);
    let message = match rule.condition {
        // Combinators' rules have no name that the user would know.
        Some(Condition::When(_)) if rule.kind == RuleKind::Unlabelled => {
            format!("a `when` rules out {text}")
        }
        Some(Condition::When(_)) => format!("the `#[when]` of `{}` rules out {text}", rule.name),
        _ => format!("`{}` rules out {text}", rule.name),
    };
    (span, message)
}

/// A terminal or a comment that opens and does not close.
fn unfinished(source: &mut Source, at: u32, expected: &[TerminalId]) -> Option<Explanation> {
    let (grammar, at) = (source.grammar, at as usize);
    if let Some((start, id)) = source.matching.unclosed.filter(|unclosed| unclosed.0 <= at) {
        return opens_in_vain(source, id, start..start);
    }
    let is_skipped = |id| {
        grammar
            .patterns
            .iter()
            .any(|gap| matches!(&gap.kind, PatternKind::Gap(parts, _) if parts.contains(&id)))
    };
    let has_opener = |&id: &PatternId| {
        grammar[id].then.is_some() || matches!(grammar[id].kind, PatternKind::Nested(..))
    };
    // The start of an opener may have been read as other terminals, as `r` of `r#"` as a name.
    for start in at.saturating_sub(MAX_OPENER_BYTES)..=at {
        for id in grammar.pattern_ids().filter(has_opener) {
            let may_stand = start < at
                || is_skipped(id)
                || expected.iter().any(|&terminal| grammar[terminal].pattern == id);
            if may_stand && let Some(explanation) = opens_in_vain(source, id, start..at) {
                return Some(explanation);
            }
        }
    }
    None
}

/// The error for a pattern whose opener starts with `covered` and goes on, but which has no match.
fn opens_in_vain(source: &mut Source, id: PatternId, covered: Range<usize>) -> Option<Explanation> {
    let (pattern, start, bytes) = (&source.grammar[id], covered.start, source.bytes());
    bytes.get(start).filter(|&&byte| pattern.first_bytes.contains(byte))?;
    let end = match &pattern.kind {
        PatternKind::Nested(open, _) => {
            bytes[start..].starts_with(open).then_some(start + open.len())
        }
        _ => source.matching.opening(id, start),
    };
    let end = end.filter(|&end| end > covered.end)?;
    source.matching.fault = None;
    if source.matching.own_match(id, start).is_some() {
        return None;
    }
    let span = source.text.span(start as u32, end as u32);
    let (opener, name) = (quoted_span(source.kind, source.text, span.clone()), &pattern.name);
    let message = match &pattern.kind {
        _ if source.matching.fault.is_some() => format!(
            "after {opener}, the `then` function of {name} gave a length that is past the end of the input or inside a character"
        ),
        PatternKind::Nested(_, close) => format!(
            "unclosed {opener}: no {} balances it",
            quoted(str::from_utf8(close).unwrap_or("closer"))
        ),
        _ => format!("unclosed {name}: it opens here with {opener}, and has no end"),
    };
    Some(Explanation::Instead(span, message))
}

/// An expected terminal that lost to a longer one, though the input could go on after it.
fn outrun(
    source: &mut Source,
    cache: &mut Cache,
    at: u32,
    expected: &[TerminalId],
) -> Option<String> {
    let grammar = source.grammar;
    let mut expected = expected.to_vec();
    expected.retain(|&terminal| !grammar.pattern_of(terminal).rivals.is_empty());
    // The order in which terminals were tried depends on how they were found.
    let expected =
        Bits::of(grammar.terminals.len(), expected.iter().map(|terminal| terminal.index()));
    expected.iter().map(TerminalId::new).find_map(|terminal| {
        let (id, at) = (grammar[terminal].pattern, at as usize);
        let (short, end) = (&grammar[id], source.matching.own_match(id, at)?);
        let rivals = short
            .rivals
            .iter()
            .filter_map(|&rival| Some((source.matching.own_match(rival, at)?, rival)));
        let (_, long) = rivals.filter(|rival| rival.0 > end).max()?;
        let is_keyword = short.is_literal() && source.bytes()[end - 1].is_ascii_alphanumeric();
        if is_keyword || !may_go_on(source, cache, terminal, end as u32) {
            return None;
        }
        let fix = match short.literal() {
            Some(&[byte]) => format!("write it as the character {:?}", char::from(byte)),
            _ => "put it in a `#[no_skip]` rule".to_owned(),
        };
        Some(format!(
            "{} won over {} by longest match; for the shorter to match here, {fix}",
            grammar[long].name, short.name
        ))
    })
}

/// Whether some terminal that matches at `at` can follow `terminal` somewhere in the grammar.
fn may_go_on(source: &mut Source, cache: &mut Cache, terminal: TerminalId, at: u32) -> bool {
    let plan = source.plan;
    let mut next = plan.by_first_byte[usize::from(source.bytes()[at as usize])].clone();
    next.retain(|&next| {
        source.matching.own_match(plan.grammar[next].pattern, at as usize).is_some()
    });
    let classes = cache.classes(plan);
    let class = classes.id(plan, &next);
    (0..)
        .zip(&plan.trie.nodes)
        .any(|(id, node)| node.symbol == Symbol::Terminal(terminal) && classes[class].goes_on(id))
}
