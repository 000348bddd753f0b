//! The one routine that explains a rejection, whichever engine said no.
//!
//! Lookahead never hides how far the grammar can read, but it does hide what could have come
//! next. So the input is run once more, with every terminal allowed at that one place.

use super::{Cause, Error, Syntax, expected, quoted};
use crate::engine::{Engine, Mode, Stack};
use crate::limits::{Meter, Metered};
use crate::plan::{Cache, Classes, Plan};
use crate::source::{Offsets, Source};

use spinney_grammar::cfg::{Cfg, InputKind, PatternId, TerminalId};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

const EXCERPT_CHARS: usize = 200;

/// A rejection by an engine.
pub(crate) struct Rejection {
    pub entry: usize,
    pub engine: Engine,
    /// A position that the grammar reaches; the nearer the furthest, the less work is left.
    pub reached: u32,
}

pub(crate) fn diagnose(
    plan: &Arc<Plan>,
    rejection: &Rejection,
    source: &mut Source,
    cache: &mut Cache,
    meter: &mut Meter,
) -> Metered<Error> {
    let (at, expected) = match on_fast_path(rejection, source, cache, meter)? {
        Some(expected) => (rejection.reached, expected),
        None => top_down(rejection, source, &mut cache.classes, meter)?,
    };
    let (span, found) = found_at(source, at);
    let text = source.text;
    let unknown = (at..source.len)
        .find(|&word| source.kind == InputKind::Words && source.word(word).is_none());
    let syntax = Syntax {
        plan: Arc::clone(plan),
        terminals: expected,
        names: OnceLock::new(),
        found,
        excerpt: text.get(span.start..).unwrap_or_default().chars().take(EXCERPT_CHARS).collect(),
        unknown_word: unknown
            .map(|word| text[Offsets::new(source.kind, text).span(word, word + 1)].to_owned()),
    };
    Ok(Error::at(source.kind, text, span, Cause::Syntax(syntax)))
}

/// The expected terminals, if the rejection is the fast path's and at the furthest position.
fn on_fast_path(
    &Rejection { entry, engine, reached }: &Rejection,
    source: &mut Source,
    cache: &mut Cache,
    meter: &mut Meter,
) -> Metered<Option<Vec<TerminalId>>> {
    let (plan, start) = (source.plan, source.start(entry));
    let Some(automaton) =
        (engine == Engine::Auto).then(|| plan.deterministic_automaton(entry)).flatten()
    else {
        return Ok(None);
    };
    let Some(stack) =
        Stack::states_at(cache.table(plan, entry, true), source, start, reached, meter)?
    else {
        return Ok(None);
    };
    let mut probe = |assumed| expected::by_stack(&plan.cfg, automaton, &stack, assumed, meter);
    let tried = probe(None)?;
    if any_matches(&tried, source, reached) {
        return Ok(None);
    }
    visible(&plan.cfg, tried, probe).map(Some)
}

/// The furthest position, and the terminals expected there.
fn top_down(
    &Rejection { entry, reached, .. }: &Rejection,
    source: &mut Source,
    classes: &mut Classes,
    meter: &mut Meter,
) -> Metered<(u32, Vec<TerminalId>)> {
    let (mut at, cfg) = (reached, &source.plan.cfg);
    let (furthest, mut tried) =
        expected::by_search(source, classes, entry, Mode::OpenAt(at, None), meter)?;
    let may_go_further = furthest != at || any_matches(&tried, source, at);
    let mut search = |mode| expected::by_search(source, classes, entry, mode, meter);
    if may_go_further {
        at = search(Mode::Plain)?.0;
        if at != reached {
            tried = search(Mode::OpenAt(at, None))?.1;
        }
    }
    Ok((at, visible(cfg, tried, |assumed| Ok(search(Mode::OpenAt(at, assumed))?.1))?))
}

fn any_matches(terminals: &[TerminalId], source: &mut Source, at: u32) -> bool {
    let end = source.plan.cfg.end_of_input();
    terminals.iter().any(|&terminal| terminal != end && source.find(terminal, at).is_some())
}

/// Leaves out gaps, and each terminal to which the only ways pass a guard against it. `probe`
/// gives what is tried if a pattern is assumed to match.
fn visible(
    cfg: &Cfg,
    mut tried: Vec<TerminalId>,
    mut probe: impl FnMut(Option<PatternId>) -> Metered<Vec<TerminalId>>,
) -> Metered<Vec<TerminalId>> {
    let pattern_of =
        |terminal: TerminalId| (terminal != cfg.end_of_input()).then(|| cfg[terminal].pattern);
    tried.retain(|&terminal| pattern_of(terminal).is_none_or(|pattern| !cfg[pattern].is_gap()));
    for guard in cfg.rule_ids().map(|rule| cfg.guard_of(rule)).filter(Option::is_some) {
        if tried.iter().any(|&terminal| pattern_of(terminal) == guard) {
            let despite = probe(guard)?;
            tried.retain(|terminal| pattern_of(*terminal) != guard || despite.contains(terminal));
        }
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
                .map(|&terminal| &plan.cfg.pattern_of(TerminalId(terminal)).name);
            return (
                start..start + 1,
                name.map_or("an element that no pattern matches", |name| name).to_owned(),
            );
        }
        InputKind::Text => {
            let candidates = plan.by_first_byte[usize::from(text.as_bytes()[start])].iter();
            let visible = candidates.filter(|&&terminal| !plan.cfg.pattern_of(terminal).is_gap());
            // A `#[word]` token counts even if it only makes keywords and no rule names it.
            let words = (0..plan.cfg.patterns.len())
                .map(PatternId::new)
                .filter(|&id| !plan.cfg[id].keywords.is_empty());
            let patterns = visible.map(|&terminal| plan.cfg[terminal].pattern).chain(words);
            let longest = patterns.filter_map(|pattern| source.find_pattern(pattern, at)).max();
            start..longest.map_or_else(|| text.ceil_char_boundary(start + 1), |end| end as usize)
        }
    };
    (span.clone(), quoted(&text[span]))
}
