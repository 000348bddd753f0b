//! The one routine that explains a rejection, whichever engine said no.
//!
//! Lookahead never hides how far the grammar can read, but it does hide what could have come
//! next. So the input is run once more, top-down, with every terminal allowed at that one place.

use super::{Cause, Error, Syntax, quoted};
use crate::engine::{Lexer, Mode, curtail};
use crate::limits::{Meter, Metered};
use crate::plan::{Classes, Plan};
use crate::source::{Offsets, Source};
use crate::trace::Off;
use spinney_grammar::cfg::{InputKind, PatternId, TerminalId};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

const EXCERPT_CHARS: usize = 200;

struct Probe<'a, 's> {
    source: &'a mut Source<'s>,
    classes: &'a mut Classes,
    meter: &'a mut Meter,
    entry: usize,
}

/// `reached` is a position that the grammar reaches; the nearer the furthest, the less work.
pub(crate) fn diagnose(
    plan: &Arc<Plan>,
    entry: usize,
    source: &mut Source,
    classes: &mut Classes,
    reached: u32,
    meter: &mut Meter,
) -> Metered<Error> {
    let mut probe = Probe { source, classes, meter, entry };
    let mut at = reached;
    let (mut furthest, mut expected) = probe.run(Mode::OpenAt(at, None))?;
    let end = plan.cfg.end_of_input();
    if furthest != at
        || expected
            .iter()
            .any(|&terminal| terminal != end && probe.source.find(terminal, at).is_some())
    {
        (furthest, _) = probe.run(Mode::Plain)?;
        if std::mem::replace(&mut at, furthest) != furthest {
            (_, expected) = probe.run(Mode::OpenAt(at, None))?;
        }
    }
    expected.retain(|&terminal| terminal == end || !plan.cfg.pattern_of(terminal).is_gap());

    // A terminal cannot stand where the only ways to it pass a guard against it.
    let pattern_of = |terminal: TerminalId| (terminal != end).then(|| plan.cfg[terminal].pattern);
    let guarded: Vec<PatternId> =
        plan.cfg.rule_ids().filter_map(|rule| plan.cfg.guard_of(rule)).collect();
    for pattern in guarded {
        if expected.iter().any(|&terminal| pattern_of(terminal) == Some(pattern)) {
            let (_, despite) = probe.run(Mode::OpenAt(at, Some(pattern)))?;
            expected.retain(|terminal| {
                pattern_of(*terminal) != Some(pattern) || despite.contains(terminal)
            });
        }
    }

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

impl Probe<'_, '_> {
    /// The furthest position, and what was tried at the open one.
    fn run(&mut self, mode: Mode) -> Metered<(u32, Vec<TerminalId>)> {
        let (cfg, start) = (&self.source.plan.cfg, self.source.start(self.entry));
        let mut lexer = Lexer::new(self.source, self.classes, mode, start, self.meter)?;
        let (_, ends) =
            curtail::run(&mut lexer, cfg.entries[self.entry].rule, start, self.meter, &mut Off)?;
        if matches!(mode, Mode::OpenAt(at, _) if ends.contains(&at)) {
            lexer.tried.push(cfg.end_of_input());
        }
        Ok((lexer.furthest, lexer.tried))
    }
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
            let longest = visible.filter_map(|&terminal| source.find(terminal, at)).max();
            start..longest.map_or_else(|| text.ceil_char_boundary(start + 1), |end| end as usize)
        }
    };
    (span.clone(), quoted(&text[span]))
}
