//! Runs one engine over a whole input.

use super::choice::Engine;
use super::lexer::{Lexer, Mode};
use super::lr::{Halt, OnAmbiguity, STEPS_AT_ONCE, Stack, Wants};
use super::{curtail, lr, reference, stream};
use crate::chart::{Chart, Goal, Verdict, restore_helpers};
use crate::input::Source;
use crate::plan::Cache;
use crate::support::{EventKind, Meter, Metered, Tracer};
use alloc::vec::Vec;
use spinney_compiled::{RuleId, Strategy, Symbol};

/// A top-down engine. It gives the chart of a rule, and the rule's ends.
type Search<'a> = &'a mut dyn FnMut(&mut Lexer, RuleId, &mut Meter) -> Metered<(Chart, Vec<u32>)>;

/// One run of an engine over a whole input.
pub(crate) struct Run<'a, 's> {
    pub source: &'a mut Source<'s>,
    pub cache: &'a mut Cache,
    pub meter: &'a mut Meter,
    pub entry: usize,
    pub start: u32,
    pub goal: Goal,
}

impl Run<'_, '_> {
    pub fn with<T: Tracer>(&mut self, engine: Engine, tracer: &mut T) -> Metered<Verdict> {
        let (plan, entry, start) = (self.source.plan, self.entry, self.start);
        let goal = (self.goal == Goal::Verdict).then_some(self.source.len);
        match engine {
            Engine::Auto => self.auto(tracer),
            Engine::Ascent => {
                self.source.use_tokens();
                let table = self.cache.general_table(plan, entry);
                lr::ascent::run(table, self.source, start, self.meter, tracer)
            }
            Engine::Glr => self.glr(false, tracer),
            Engine::Curtail => self.curtail(tracer),
            Engine::Reference => self.top_down(&mut |lexer, rule, meter| {
                reference::run(lexer, rule, start, meter, tracer)
            }),
            Engine::Stream => self.top_down(&mut |lexer, rule, meter| {
                stream::run(lexer, rule, start, goal, meter, tracer)
            }),
        }
    }

    pub fn auto<T: Tracer>(&mut self, tracer: &mut T) -> Metered<Verdict> {
        match self.source.plan.strategy(self.entry) {
            Strategy::Deterministic => {
                self.source.use_tokens();
                self.fast_path(tracer)
            }
            Strategy::Forking => self.glr(true, tracer),
            Strategy::TopDown => self.curtail(tracer),
        }
    }

    fn glr<T: Tracer>(&mut self, is_auto: bool, tracer: &mut T) -> Metered<Verdict> {
        let (plan, start) = (self.source.plan, self.start);
        self.source.use_tokens();
        let table = self.cache.general_table(plan, self.entry);
        let wants = Wants {
            chart: self.goal != Goal::Verdict,
            impatient: is_auto,
            probes: match self.goal {
                Goal::FirstTree if is_auto => Some(OnAmbiguity::GiveUp),
                Goal::Forest if is_auto => Some(OnAmbiguity::Pack),
                _ => None,
            },
        };
        if let Some(verdict) = lr::glr::run(table, self.source, start, wants, self.meter, tracer)? {
            return Ok(verdict);
        }
        tracer.event(
            EventKind::Restart,
            Symbol::Rule(plan.grammar.entries[self.entry].rule),
            start,
            start,
        );
        self.curtail(tracer)
    }

    fn curtail<T: Tracer>(&mut self, tracer: &mut T) -> Metered<Verdict> {
        let start = self.start;
        self.top_down(&mut |lexer, rule, meter| curtail::run(lexer, rule, start, meter, tracer))
    }

    fn top_down(&mut self, search: Search) -> Metered<Verdict> {
        let (rule, end) = (self.source.grammar.entries[self.entry].rule, self.source.len);
        let classes = self.cache.classes(self.source.plan);
        let lexer = &mut Lexer::new(self.source, classes, Mode::Plain, self.start, self.meter)?;
        let (chart, ends) = search(lexer, rule, self.meter)?;
        Ok(if ends.contains(&end) {
            Verdict::Accepted(chart)
        } else {
            Verdict::Rejected(lexer.furthest)
        })
    }

    pub fn fast_path<T: Tracer>(&mut self, tracer: &mut T) -> Metered<Verdict> {
        let plan = self.source.plan;
        let table = self.cache.fast_table(plan, self.entry);
        let (mut stack, mut postorder) = (Stack::new(table, self.start), Vec::new());
        let pause_at = if self.goal != Goal::Verdict { usize::MAX } else { STEPS_AT_ONCE };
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
        if let Some(automaton) =
            plan.fast_automaton(self.entry).filter(|_| self.goal != Goal::Verdict)
        {
            postorder = restore_helpers(&plan.grammar, &automaton.reducts, postorder);
        }
        Ok(Verdict::Accepted(Chart { postorder, linear: true, ..Chart::default() }))
    }
}
