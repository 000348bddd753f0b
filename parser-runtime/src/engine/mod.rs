//! The recognisers. Each fills a [`Chart`] or says no; all else is written once, outside them.

pub(crate) mod curtail;
mod lexer;
mod lr;
mod positions;
mod reference;
mod stream;

pub(crate) use lexer::{Lexer, Mode};
pub(crate) use lr::{Halt, Stack, Table};
pub(crate) use positions::{PositionSet, PositionSets};

use crate::chart::Chart;
use crate::limits::{Meter, Metered};
use crate::plan::{Cache, Plan};
use crate::source::Source;
use crate::tape;
use crate::trace::{EventKind, Tracer};
use spinney_grammar::cfg::Symbol;

/// A parsing algorithm. All give the same trees, in the same order, and the same errors, limits
/// aside; they differ in speed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Chooses by the grammar: see [`Parser::auto_engine`](crate::Parser::auto_engine).
    #[default]
    Auto,
    /// Memoised top-down search that curtails left recursion at its first re-entry. It is the
    /// fastest on dense ambiguity and on large natural-language grammars.
    Curtail,
    /// Frost, Hafiz and Callaghan's algorithm as published in 2008. It is slow, and gives a
    /// [`Limit`](crate::ErrorKind::Limit) error where it would go too deep.
    Reference,
    /// Leermakers' recursive ascent. Asked for by name, it runs in its general, memoised form.
    Ascent,
    /// Tomita's generalised LR parsing. It is the fastest on grammars with a few conflicts.
    Glr,
    /// Fair search over memoised lazy streams; `recognize` stops at the first complete parse.
    Stream,
}

/// Past this share of LR states in conflict, the graph-structured stack is rarely plain.
const MAX_CONFLICT_SHARE_FOR_GLR: f64 = 0.3;

/// What `Auto` runs: the fast path, which is `Ascent`, if there is no conflict; `Glr` if the
/// automaton is of ordinary size and few of its states have conflicts; else `Curtail`.
pub(crate) fn choose(plan: &Plan, entry: usize) -> Engine {
    if plan.deterministic_automaton(entry).is_some() {
        return Engine::Ascent;
    }
    let suits_glr = plan.general_automaton(entry).is_some_and(|automaton| {
        let in_conflict = automaton.states.iter().filter(|state| !state.settled).count();
        automaton.looping.is_none()
            && in_conflict as f64 <= MAX_CONFLICT_SHARE_FOR_GLR * automaton.states.len() as f64
    });
    if suits_glr { Engine::Glr } else { Engine::Curtail }
}

pub(crate) enum Verdict {
    Accepted(Chart),
    /// With a position that the grammar reached, most likely the furthest.
    Rejected(u32),
}

/// How many steps the fast path writes before they are used and forgotten.
pub(crate) const TAPE_CHUNK: usize = 1024;

/// One run of an engine over a whole input.
pub(crate) struct Run<'a, 's> {
    pub source: &'a mut Source<'s>,
    pub cache: &'a mut Cache,
    pub meter: &'a mut Meter,
    pub entry: usize,
    pub start: u32,
    /// If not, the chart of an accepted input may be incomplete.
    pub wants_chart: bool,
}

impl Run<'_, '_> {
    pub fn with<T: Tracer>(&mut self, engine: Engine, tracer: &mut T) -> Metered<Verdict> {
        let (plan, entry, start) = (self.source.plan, self.entry, self.start);
        let (is_auto, rule) = (engine == Engine::Auto, plan.cfg.entries[entry].rule);
        let mut engine = if is_auto { plan.auto_engine(entry) } else { engine };
        match engine {
            Engine::Ascent if is_auto => return self.fast_path(tracer),
            Engine::Ascent => {
                return lr::ascent::run(
                    self.cache.table(plan, entry, false),
                    self.source,
                    start,
                    self.meter,
                    tracer,
                );
            }
            Engine::Glr => {
                let table = self.cache.table(plan, entry, false);
                if let Some(verdict) =
                    lr::glr::run(table, self.source, start, is_auto, self.meter, tracer)?
                {
                    return Ok(verdict);
                }
                tracer.event(EventKind::Restart, Symbol::Rule(rule), start, start);
                engine = Engine::Curtail;
            }
            _ => {}
        }
        let end = self.source.len;
        let lexer =
            &mut Lexer::new(self.source, &mut self.cache.classes, Mode::Plain, start, self.meter)?;
        let (chart, ends) = match engine {
            Engine::Reference => reference::run(lexer, rule, start, self.meter, tracer),
            Engine::Stream => stream::run(
                lexer,
                rule,
                start,
                (!self.wants_chart).then_some(end),
                self.meter,
                tracer,
            ),
            _ => curtail::run(lexer, rule, start, self.meter, tracer),
        }?;
        Ok(if ends.contains(&end) {
            Verdict::Accepted(chart)
        } else {
            Verdict::Rejected(lexer.furthest)
        })
    }

    fn fast_path<T: Tracer>(&mut self, tracer: &mut T) -> Metered<Verdict> {
        let plan = self.source.plan;
        let table = self.cache.table(plan, self.entry, true);
        let (mut stack, mut tape) = (Stack::new(table, self.start), Vec::new());
        let pause_at = if self.wants_chart { usize::MAX } else { TAPE_CHUNK };
        loop {
            match stack.run(table, self.source, (&mut tape, pause_at), (self.meter, 0), tracer)? {
                Halt::Paused => tape.clear(),
                Halt::Accepted => break,
                Halt::Rejected | Halt::Split => return Ok(Verdict::Rejected(stack.position())),
            }
        }
        if let Some(automaton) =
            plan.deterministic_automaton(self.entry).filter(|_| self.wants_chart)
        {
            tape = tape::restore_helpers(&plan.cfg, &automaton.reducts, tape);
        }
        Ok(Verdict::Accepted(Chart { tape, linear: true, ..Chart::default() }))
    }
}
