//! The one routine that explains a rejection, whichever engine said no.
//!
//! Lookahead never hides how far the grammar can read, but it does hide what could have come
//! next. So the input is run once more, with every terminal allowed at that one place. An LR
//! engine's stacks tell the same without a chart.

use super::expected;
use super::explanation::Explanation;
use super::quoting::quoted_span;
use super::report::{Cause, Error};
use super::syntax::{Syntax, Unfinished};
use crate::chart::{Goal, Verdict};
use crate::engine::{Engine, Frontier, Mode, Opening, Run, Tried};
use crate::input::{Offsets, Source};
use crate::plan::{Cache, Plan, Table};
use crate::support::{Meter, Metered, Off, Once, bytes};
use alloc::borrow::ToOwned;
use alloc::string::String;
use alloc::sync::Arc;
use core::ops::Range;
use spinney_compiled::{CompiledGrammar, InputKind, Matching, PatternId, TerminalId};

const EXCERPT_CHARS: usize = 200;
const NEAR_BYTES: usize = 128;

/// The parts of a diagnosis that not every grammar needs.
#[derive(Clone, Copy)]
pub(crate) struct Means {
    pub frontier: FindFrontier,
    pub furthest: FindFurthest,
    pub explain: fn(&mut Source, &mut Cache, u32, &Tried) -> Explanation,
}

/// Runs an LR engine from one position until it has just read up to another.
type FindFrontier =
    fn(&mut Table, &mut Source, (u32, u32), &mut Meter) -> Metered<Option<Frontier>>;

/// Finds the furthest position, and what was expected there, where the rejection was not at it.
type FindFurthest = fn(&Rejection, &mut Source, &mut Cache, &mut Meter) -> Metered<(u32, Tried)>;

/// A rejection by an engine.
pub(crate) struct Rejection {
    pub entry: usize,
    pub engine: Engine,
    /// A position that the grammar reaches; the nearer the furthest, the less work is left.
    pub reached: u32,
    pub means: Means,
}

pub(crate) fn diagnose(
    plan: &Arc<Plan>,
    rejection: &Rejection,
    source: &mut Source,
    cache: &mut Cache,
    meter: &mut Meter,
) -> Metered<Error> {
    let (at, tried) = match by_lr(rejection, source, cache, meter)? {
        Some(tried) => (rejection.reached, tried),
        None => (rejection.means.furthest)(rejection, source, cache, meter)?,
    };
    Ok(syntax_error((plan, rejection), source, cache, (at, tried)))
}

/// The error at the furthest position, given what was expected there.
pub(crate) fn syntax_error(
    (plan, &Rejection { entry, means, .. }): (&Arc<Plan>, &Rejection),
    source: &mut Source,
    cache: &mut Cache,
    (at, tried): (u32, Tried),
) -> Error {
    let (mut span, mut found) = found_at(source, at);
    let (kind, text) = (source.kind, source.text.as_str());
    let offsets = Offsets::new(kind, source.text);
    let unknown =
        (at..source.len).find(|&word| kind == InputKind::Words && source.word(word).is_none());
    let explanation = (means.explain)(source, cache, at, &tried);
    if let Explanation::Instead(place, _) = &explanation
        && *place != span
    {
        (span, found) = (place.clone(), quoted_span(kind, source.text, place.clone()));
    }
    let unfinished = match kind {
        InputKind::Elements
            if at == source.len && tried.terminals.len() + tried.labelled.len() > 0 =>
        {
            Unfinished::Yes
        }
        InputKind::Elements => Unfinished::No,
        _ if is_near_end(source, span.start) => Unfinished::Perhaps(entry, source.text.to_shared()),
        _ => Unfinished::No,
    };
    let syntax = Syntax {
        unfinished,
        recovered: None,
        plan: Arc::clone(plan),
        terminals: tried.terminals,
        labelled: tried.labelled,
        names: Once::new(),
        found,
        excerpt: text.get(span.start..).unwrap_or_default().chars().take(EXCERPT_CHARS).collect(),
        unknown_word: unknown.map(|word| text[offsets.span(word, word + 1)].to_owned()),
        explanation,
    };
    Error::at(kind, source.text, span, Cause::Syntax(syntax))
}

/// Whether a terminal or a comment that starts at the offset `at`, or shortly before it, could be
/// cut off by the end of the input.
fn is_near_end(source: &Source, at: usize) -> bool {
    let (grammar, given) = (source.grammar, source.text.given);
    let mut matching = Matching::new(grammar, given);
    given.bytes.len() <= at + NEAR_BYTES
        || source.kind.is_scanned()
            && (at.saturating_sub(NEAR_BYTES)..=at).rev().any(|start| {
                for id in grammar.pattern_ids() {
                    matching.own_match(id, start);
                }
                matching.reach == given.bytes.len()
            })
}

/// What was expected, if an LR engine suits the grammar and the rejection is at the furthest position.
fn by_lr(
    &Rejection { entry, engine, reached, means }: &Rejection,
    source: &mut Source,
    cache: &mut Cache,
    meter: &mut Meter,
) -> Metered<Option<Tried>> {
    let (plan, start) = (source.plan, source.start(entry));
    let (Engine::Auto | Engine::Glr, Some(automaton)) = (engine, plan.fast_automaton(entry)) else {
        return Ok(None);
    };
    let table = cache.fast_table(plan, entry);
    let Some(frontier) = (means.frontier)(table, source, (start, reached), meter)? else {
        return Ok(None);
    };
    meter.check(bytes(&frontier.entries))?;
    let stacks = (&**automaton, &frontier);
    let tried = expected::by_stacks(source, stacks, (reached, Opening::default()), meter)?;
    if any_matches(&tried, source, reached) {
        return Ok(None);
    }
    visible(&plan.grammar, tried, &mut |opening| {
        expected::by_stacks(source, stacks, (reached, opening), meter)
    })
    .map(Some)
}

/// A [`FindFurthest`] for a fast path in which the next byte always tells the terminal, and that has
/// no guard or condition. It stops nowhere but at the furthest position.
pub(crate) fn by_tables(
    rejection: &Rejection,
    source: &mut Source,
    cache: &mut Cache,
    meter: &mut Meter,
) -> Metered<(u32, Tried)> {
    let (entry, start) = (rejection.entry, source.start(rejection.entry));
    let reached = match (Run { source, cache, meter, entry, start, goal: Goal::Verdict })
        .fast_path(&mut Off)?
    {
        Verdict::Rejected(reached) => reached,
        Verdict::Accepted(_) => rejection.reached,
    };
    Ok((
        reached,
        by_lr(&Rejection { reached, ..*rejection }, source, cache, meter)?.unwrap_or_default(),
    ))
}

/// A [`FindFurthest`] for any grammar.
pub(crate) fn top_down(
    &Rejection { entry, reached, .. }: &Rejection,
    source: &mut Source,
    cache: &mut Cache,
    meter: &mut Meter,
) -> Metered<(u32, Tried)> {
    let (mut at, grammar, classes) = (reached, source.grammar, cache.classes(source.plan));
    let open_at = |at| Mode::OpenAt(at, Opening::default());
    let (furthest, mut tried) = expected::by_search(source, classes, entry, open_at(at), meter)?;
    let may_go_further = furthest != at || any_matches(&tried, source, at);
    let mut search = |mode| expected::by_search(source, classes, entry, mode, meter);
    if may_go_further {
        at = search(Mode::Plain)?.0;
        if at != reached {
            tried = search(open_at(at))?.1;
        }
    }
    Ok((at, visible(grammar, tried, &mut |opening| Ok(search(Mode::OpenAt(at, opening))?.1))?))
}

fn any_matches(tried: &Tried, source: &mut Source, at: u32) -> bool {
    let end = source.grammar.end_of_input();
    tried.terminals.iter().any(|&terminal| terminal != end && source.find(terminal, at).is_some())
}

/// Leaves out gaps, each terminal to which the only ways pass a guard that bars it, and those that
/// labels stand for.
fn visible(
    grammar: &CompiledGrammar,
    mut tried: Tried,
    probe: &mut dyn FnMut(Opening) -> Metered<Tried>,
) -> Metered<Tried> {
    let end = grammar.end_of_input();
    tried.terminals.retain(|&terminal| terminal == end || !grammar.pattern_of(terminal).is_gap());
    let guards_against = |terminal: TerminalId| {
        grammar.guards.iter().map(move |guard| guard.barred.contains(terminal.index()))
    };
    let mut barred = tried.terminals.clone();
    barred.retain(|&terminal| guards_against(terminal).any(|bars| bars));
    // One probe serves all the terminals that the same guards bar.
    while let Some(&first) = barred.first() {
        let despite = probe(Opening { assumed: Some(first), labels: false })?.terminals;
        let is_alike = |terminal| guards_against(terminal).eq(guards_against(first));
        tried.terminals.retain(|&terminal| !is_alike(terminal) || despite.contains(&terminal));
        barred.retain(|&terminal| !is_alike(terminal));
    }
    if grammar.rules.iter().any(|rule| rule.label.is_some()) {
        let labelled = probe(Opening { assumed: None, labels: true })?;
        let outside = |terminal: &TerminalId| labelled.terminals.contains(terminal);
        tried.within_labels =
            tried.terminals.extract_if(.., |terminal| !outside(terminal)).collect();
        tried.labelled = labelled.labelled;
    }
    Ok(tried)
}

/// The longest terminal that matches at `at`, else one character, word or element.
fn found_at(source: &mut Source, at: u32) -> (Range<usize>, String) {
    let (plan, text, start) = (source.plan, source.text, at as usize);
    let offsets = Offsets::new(source.kind, text);
    let span = match source.kind {
        _ if at == source.len => return (offsets.span(at, at), "end of input".to_owned()),
        InputKind::Words => offsets.span(at, at + 1),
        InputKind::Elements => {
            let name = source
                .element(at)
                .first()
                .map(|&terminal| &plan.grammar.pattern_of(TerminalId(terminal)).name);
            return (
                start..start + 1,
                name.map_or("an element that no pattern matches", |name| name).to_owned(),
            );
        }
        InputKind::Text if let Some(name) = text.marked.and_then(|marked| marked.name_at(at)) => {
            return (offsets.span(at, at), name.to_owned());
        }
        InputKind::Text | InputKind::Bytes => {
            let candidates = plan.by_first_byte[usize::from(source.bytes()[start])].iter();
            let is_word = |it| plan.grammar.words_of_lines().is_none_or(|words| words.contains(it));
            let visible =
                candidates.filter(|&it| !plan.grammar.pattern_of(*it).is_gap() && is_word(it));
            // A `#[word]` token counts even if it only makes keywords and no rule names it.
            let words = (0..plan.grammar.patterns.len())
                .map(PatternId::new)
                .filter(|&id| !plan.grammar[id].keywords.is_empty());
            let patterns = visible.map(|&terminal| plan.grammar[terminal].pattern).chain(words);
            // So does `name - "if"` where "if" stands.
            let mut end_of = |id: PatternId| match plan.grammar[id].except.is_empty() {
                true => source.matching.find(id, start),
                false => source.matching.own_match(id, start),
            };
            let longest = patterns.filter_map(&mut end_of).max();
            let next = text.scanned().text.ceil_char_boundary(start + 1).max(start + 1);
            offsets.span(at, longest.unwrap_or(next) as u32)
        }
    };
    (span.clone(), quoted_span(source.kind, text, span))
}
