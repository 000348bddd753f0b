//! What may become of an input that is not finished, or that goes on after a sentence.

use super::lines::Pending;
use super::open_rules::open_rules;
use super::plain::Plain;
use super::race::run;
use super::stacks::Tops;
use super::walker::{Head, Walker};
use crate::error::{Error, Unfinished};
use crate::input::{Given, Text};
use crate::plan::Plan;
use crate::support::{Limits, Meter, Metered, sort_by};
use alloc::borrow::ToOwned;
use alloc::string::String;
use alloc::vec::Vec;
use spinney_compiled::{
    DEAD, Haystack, InputKind, LayoutToken, Matching, PatternId, PatternKind, RuleKind, TerminalId,
};

/// A terminal that could come next, or finish the last word.
///
/// [`Parser::completions`](crate::Parser::completions) has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    terminal: String,
    text: Option<String>,
    start: usize,
    rules: Vec<String>,
}

impl Completion {
    /// The terminal as [`Error::expected`] spells it, such as `"while"` with its quotes, or `name`.
    ///
    /// [`Parser::completions`](crate::Parser::completions) has an example.
    #[inline]
    pub fn terminal(&self) -> &str {
        &self.terminal
    }

    /// For a literal, its text.
    ///
    /// [`Parser::completions`](crate::Parser::completions) has an example.
    #[inline]
    pub fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }

    /// Where it starts: at the end of the input, or where the last word does.
    ///
    /// [`Parser::completions`](crate::Parser::completions) has an example.
    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    /// The rules that may be open there, each once, the outermost first.
    ///
    /// [`Parser::completions`](crate::Parser::completions) has an example.
    #[inline]
    pub fn rules(&self) -> &[String] {
        &self.rules
    }
}

/// What to do with the heads.
type Work<'w, T> = &'w mut dyn FnMut(&mut Walker, &[Head], &Plain, &mut Meter) -> Metered<T>;

/// Runs `work` on a walker that has read `given`.
#[inline]
fn walk<T>(
    (plan, entry): (&Plan, usize),
    given: Given,
    is_open_ended: bool,
    meter: &mut Meter,
    work: Work<T>,
) -> Metered<T> {
    let plain = Plain::new(&plan.grammar, given.text);
    plan.with_cache(|cache| {
        let walker =
            &mut Walker::new((plan, entry), cache, plain.within(given), is_open_ended, meter)?;
        let trail = run(walker, walker.first, usize::MAX, meter)?.0;
        work(walker, &trail, &plain, meter)
    })
}

/// Whether the rest of the input from `at` on is the start of a longer match of `pattern`.
#[inline]
fn is_cut_off(walker: &mut Walker, id: PatternId, at: u32) -> bool {
    let (pattern, source) = (&walker.grammar[id], &mut walker.source);
    if source.kind == InputKind::Words {
        let text = source.text.as_str();
        let last = text.rsplit(char::is_whitespace).next().unwrap_or_default().as_bytes();
        let is_start = |word: &[u8]| word.len() > last.len() && word.starts_with(last);
        return at + 1 == source.len && !last.is_empty() && pattern.literal().is_some_and(is_start);
    }
    source.matching.reach = 0;
    let end = source.kind.is_scanned().then(|| source.matching.own_match(id, at as usize));
    let may_grow = match pattern.dfa() {
        _ if end != Some(Some(source.len as usize)) => true,
        Some(dfa) if pattern.then.is_none() => {
            let state = dfa.after(dfa.start, &source.bytes()[at as usize..]);
            (0..=255).any(|byte| dfa.next(state, byte) != DEAD)
        }
        _ => {
            pattern.literal().is_none()
                && !matches!(pattern.kind, PatternKind::Nested(..) | PatternKind::Byte(_))
                && pattern.then.is_none()
        }
    };
    // With more text, an exception may match something longer, and so no longer apply.
    end.is_some() && source.matching.reach == source.len as usize && may_grow
        || matches!(end, Some(Some(_)))
            && pattern.except.iter().any(|&it| is_cut_off(walker, it, at))
}

/// The terminals that could stand at `head` and reach past the end of the input, with the tops after each.
#[inline]
fn going_past(walker: &mut Walker, head: &Head) -> Vec<(TerminalId, Tops)> {
    let (grammar, plan, is_at_end) =
        (walker.grammar, walker.source.plan, head.at == walker.source.len);
    let terminals =
        match walker.source.bytes().get(head.at as usize).filter(|_| grammar.input.is_scanned()) {
            _ if !is_at_end && !matches!(walker.pending(head), Pending::Nothing) => Vec::new(),
            Some(&byte) => plan.by_first_byte[usize::from(byte)].clone(),
            None if head.at + 1 >= walker.source.len => grammar.terminal_ids().collect(),
            None => Vec::new(),
        };
    let fits = |terminal: TerminalId| {
        let is_open = is_at_end || is_cut_off(walker, grammar[terminal].pattern, head.at);
        Some((terminal, is_open.then(|| walker.step(head, terminal, false))??))
    };
    terminals.into_iter().filter_map(fits).collect()
}

/// Whether something that is skipped starts at `head` and is not finished.
#[inline]
fn is_in_comment(walker: &mut Walker, head: &Head) -> bool {
    let Some(PatternKind::Gap(parts, _)) = head.gap.map(|gap| &walker.grammar[gap].kind) else {
        return false;
    };
    head.at < walker.source.len && parts.iter().any(|&part| is_cut_off(walker, part, head.at))
}

/// Whether the input ends at `head` with a comment that `text` would only make longer.
#[inline]
fn would_be_skipped(walker: &Walker, head: &Head, text: &[u8]) -> bool {
    let skipped = walker.source.bytes().get(head.last.1 as usize..).unwrap_or_default();
    let mut lines = skipped.rsplit(|&byte| byte == b'\n' && walker.levels.is_some());
    let skipped = lines.next().unwrap_or_default();
    let is_last = head.at == walker.source.len && walker.grammar.input.is_scanned();
    head.gap.filter(|_| is_last && !skipped.is_empty()).is_some_and(|gap| {
        let both = [skipped, text].concat();
        let haystack = Haystack { bytes: &both, text: str::from_utf8(&both).unwrap_or_default() };
        Matching::new(walker.grammar, haystack).skip(gap, 0) > skipped.len()
    })
}

/// The completions, sorted; none if the input is no start of a sentence.
#[inline]
pub(crate) fn completions(
    start: (&Plan, usize),
    given: Given,
    meter: &mut Meter,
) -> Metered<Option<Vec<Completion>>> {
    walk(start, given, true, meter, &mut |walker, trail, plain, meter| {
        let (grammar, mut found, mut is_alive) = (walker.grammar, Vec::<Completion>::new(), false);
        for head in trail {
            is_alive |= head.at == walker.source.len || is_in_comment(walker, head);
            for (terminal, tops) in going_past(walker, head) {
                let (pattern, mut rules) = (grammar.pattern_of(terminal), Vec::new());
                for open in open_rules(&mut walker.stacks, tops, head.at, true).iter().rev() {
                    let rule = &grammar[open.rule];
                    if rule.kind == RuleKind::Named && !rules.contains(&rule.name) {
                        rules.push(rule.name.clone());
                    }
                }
                let text = str::from_utf8(&pattern.example)
                    .ok()
                    .filter(|text| pattern.is_literal() && !text.is_empty());
                let (terminal, start) = (
                    pattern.label.as_ref().unwrap_or(&pattern.name).clone(),
                    plain.span(head.at..head.at).end,
                );
                let is_offered =
                    !pattern.is_gap() && !would_be_skipped(walker, head, &pattern.example);
                found.extend(is_offered.then(|| Completion {
                    terminal,
                    text: text.map(str::to_owned),
                    start,
                    rules,
                }));
                is_alive = true;
            }
            walker.charge(meter, 0)?;
        }
        sort_by(&mut found, |a, b| (a.start, &a.terminal).cmp(&(b.start, &b.terminal)));
        found.dedup_by(|later, kept| {
            let is_same = (later.start, &later.terminal) == (kept.start, &kept.terminal);
            later.rules.retain(|rule| !is_same || !kept.rules.contains(rule));
            kept.rules.extend(later.rules.extract_if(.., |_| is_same));
            is_same
        });
        Ok(is_alive.then_some(found))
    })
}

/// How many of the longest prefixes are given. Most often the first is a sentence by itself.
const PREFIXES: usize = 8;

/// Where the longest prefixes end that the grammar derives, the longest first.
#[inline]
pub(crate) fn prefix_ends(
    start: (&Plan, usize),
    given: Given,
    meter: &mut Meter,
) -> Metered<Vec<usize>> {
    // Words and lines are found beforehand, so only a part of a long input is looked at.
    let (grammar, whole) = (&*start.0.grammar, given.text.as_str());
    let mut size = if grammar.input == InputKind::Words || grammar.layout.is_some() {
        256
    } else {
        usize::MAX
    };
    loop {
        let part = &whole[..whole.floor_char_boundary(size)];
        let text = if size < whole.len() {
            Text { given: Haystack::from(part), marked: None }
        } else {
            given.text
        };
        let found = walk(
            start,
            Given { text, ..given },
            false,
            meter,
            &mut |walker, trail, plain, meter| {
                let reach =
                    walker.source.matching.reach.max(trail[trail.len() - 1].at as usize + 1);
                let mut ends = Vec::new();
                for head in trail.iter().rev() {
                    let end = plain.span(head.last.0..head.last.1).end;
                    if ends.len() < PREFIXES && !ends.contains(&end) && could_end(walker, head) {
                        ends.push(end);
                    }
                    walker.charge(meter, 0)?;
                }
                Ok((size >= whole.len() || reach < walker.source.len as usize).then_some(ends))
            },
        )?;
        if let Some(mut ends) = found {
            sort_by(&mut ends, |a, b| b.cmp(a));
            return Ok(ends);
        }
        size *= 2;
    }
}

#[inline]
fn could_end(walker: &mut Walker, head: &Head) -> bool {
    let mut head = Some(*head);
    while let Some(own) = head
        .filter(|own| walker.levels.is_some() && (own.lines.starts.is_none() || own.lines.open > 0))
    {
        let token =
            if own.lines.starts.is_none() { LayoutToken::Newline } else { LayoutToken::Dedent };
        head = walker.layout_terminals(token).find_map(|terminal| walker.insert(&own, terminal));
    }
    head.is_some_and(|head| walker.step(&head, walker.grammar.end_of_input(), true).is_some())
}

impl Error {
    /// Whether this is a syntax error that more input could mend, also from inside a terminal or a
    /// comment. A REPL then asks for another line. A `#[when]` is taken to pass on what is yet to come.
    ///
    /// ```
    /// # spinney::grammar! { pub list ::= "[" r#""[^"]*""# ** "," "]"; }
    /// assert!(list().parse(r#"["a","b"#).unwrap_err().is_incomplete());
    /// assert!(!list().parse(r#"["a"]]"#).unwrap_err().is_incomplete());
    /// ```
    #[inline]
    pub fn is_incomplete(&self) -> bool {
        let (plan, entry, text) = match self.unfinished() {
            Some((plan, Unfinished::Perhaps(entry, text))) => (plan, *entry, text.get()),
            other => return matches!(other, Some((_, Unfinished::Yes))),
        };
        let (given, meter) = (Given { text, elements: None }, &mut Meter::new(&Limits::DEFAULT));
        let is_alive = walk((plan, entry), given, true, meter, &mut |walker, trail, _, _| {
            let is_alive =
                |head: &Head| is_in_comment(walker, head) || !going_past(walker, head).is_empty();
            Ok(trail.iter().rev().any(is_alive))
        });
        is_alive == Ok(true)
    }
}
