//! Runs one engine over a whole input.

use super::choice::Engine;
use super::lexer::{Lexer, Mode};
use super::lr::{Halt, STEPS_AT_ONCE, Stack, Wants};
use super::{curtail, lr, reference, stream};
use crate::chart::{Chart, Verdict, restore_helpers};
use crate::input::Source;
use crate::plan::Cache;
use crate::support::{EventKind, Meter, Metered, Tracer};
use alloc::vec::Vec;
use spinney_compiled::Symbol;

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
        let (is_auto, rule) = (engine == Engine::Auto, plan.grammar.entries[entry].rule);
        let mut engine = if is_auto { Engine::suiting(plan.strategy(entry)) } else { engine };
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
                let wants = Wants {
                    chart: self.wants_chart,
                    impatient: is_auto,
                    probes: is_auto && self.wants_chart,
                };
                if let Some(verdict) =
                    lr::glr::run(table, self.source, start, wants, self.meter, tracer)?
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
        let (mut stack, mut postorder) = (Stack::new(table, self.start), Vec::new());
        let pause_at = if self.wants_chart { usize::MAX } else { STEPS_AT_ONCE };
        loop {
            match stack.run(
                table,
                self.source,
                (&mut postorder, pause_at),
                (self.meter, 0),
                tracer,
            )? {
                Halt::Paused => postorder.clear(),
                Halt::Accepted => break,
                Halt::Rejected | Halt::Split => return Ok(Verdict::Rejected(stack.position())),
            }
        }
        if let Some(automaton) = plan.fast_automaton(self.entry).filter(|_| self.wants_chart) {
            postorder = restore_helpers(&plan.grammar, &automaton.reducts, postorder);
        }
        Ok(Verdict::Accepted(Chart { postorder, linear: true, ..Chart::default() }))
    }
}
