//! One call of a [`Parser`](crate::Parser), without its types, so that users compile none of this.

use crate::chart::{Span, Step, StepKind, Verdict};
use crate::engine::{Engine, Lexer, Mode, Run, Stack, curtail};
use crate::error::{Error, ErrorKind, Rejection, diagnose};
use crate::forest::{Forest, Parsed, Postorders};
use crate::input::{Given, Offsets, Source};
use crate::plan::Plan;
use crate::support::{Event, Limits, Meter, Off, Tracer};
use crate::tree::Tree;
use crate::value::{Outcome, Steps, Stop};
use alloc::borrow::Cow;
use alloc::sync::Arc;
use alloc::vec::Vec;
use spinney_compiled::{InputKind, Symbol};

/// Evaluates one tree, and keeps the value for the caller.
pub(crate) type Evaluate<'e> = &'e mut dyn FnMut(&mut Steps) -> Outcome<()>;

pub(crate) struct Call<'a> {
    plan: &'a Arc<Plan>,
    entry: usize,
    engine: Engine,
    given: Given<'a>,
    meter: Meter,
}

impl<'a> Call<'a> {
    pub fn new(
        (plan, entry): (&'a Arc<Plan>, usize),
        engine: Engine,
        given: Given<'a>,
        meter: Meter,
    ) -> Self {
        Self { plan, entry, engine, given, meter }
    }

    fn run(&mut self, wants_chart: bool, tracer: &mut impl Tracer) -> Result<Parsed, Error> {
        let Self { plan, entry, engine, given, ref mut meter } = *self;
        let source = &mut Source::new(plan, given, meter)?;
        let start = source.start(entry);
        let root = Span::new(Symbol::Rule(plan.grammar.entries[entry].rule), start, source.len);
        let chart = plan.with_cache(|cache| {
            match (Run { source, cache, meter, entry, start, wants_chart }).with(engine, tracer)? {
                Verdict::Accepted(chart) => Ok(chart),
                Verdict::Rejected(reached) => Err(diagnose(
                    plan,
                    &Rejection { entry, engine, reached },
                    source,
                    cache,
                    meter,
                )?),
            }
        })?;
        meter.hold(chart.bytes())?;
        Ok(Parsed { plan: Arc::clone(plan), chart, root })
    }

    pub fn recognize(&mut self) -> Result<(), Error> {
        self.run(false, &mut Off).map(drop)
    }

    pub fn parsed(&mut self) -> Result<Parsed, Error> {
        self.run(true, &mut Off)
    }

    /// Generic, so that only a crate that traces compiles the engines a second time.
    pub fn traced(&mut self, mut hook: impl FnMut(Event)) -> Result<Parsed, Error> {
        let grammar = &self.plan.grammar;
        let offsets = Offsets::new(grammar.input, self.given.text);
        self.run(true, &mut |kind, symbol, start, end| {
            hook(Event { kind, name: grammar.name_of(symbol), span: offsets.span(start, end) })
        })
    }

    /// Lookahead for the LR engines cannot let the input end anywhere, so this is always top-down.
    pub fn prefixes(&mut self) -> Result<Vec<usize>, Error> {
        let Self { plan, entry, given, ref mut meter, .. } = *self;
        let source = &mut Source::new(plan, given, meter)?;
        let (rule, start) = (plan.grammar.entries[entry].rule, source.start(entry));
        let (chart, ends) = plan.with_cache(|cache| {
            let lexer = &mut Lexer::new(source, &mut cache.classes, Mode::Prefixes, start, meter)?;
            curtail::run(lexer, rule, start, meter, &mut Off)
        })?;
        meter.hold(chart.bytes())?;
        let parsed = Parsed {
            plan: Arc::clone(plan),
            chart,
            root: Span::new(Symbol::Rule(rule), start, source.len),
        };
        let offsets = Offsets::new(source.kind, source.text);
        let ends = parsed.prefix_ends(source.text, ends, meter)?;
        Ok(ends.into_iter().map(|end| offsets.span(start, end).end).collect())
    }

    /// Evaluates the first tree; if `only`, there must be no other.
    pub fn evaluate_first(
        &mut self,
        follows_tables: bool,
        only: bool,
        evaluate: Evaluate,
    ) -> Result<(), Error> {
        let (plan, entry, given) = (self.plan, self.entry, self.given);
        if self.engine == Engine::Auto
            && follows_tables
            && let Some(automaton) = plan.deterministic_automaton(entry)
        {
            let source = &mut Source::new(plan, given, &mut self.meter)?;
            let outcome = plan.with_cache(|cache| {
                let table = cache.table(plan, entry, true);
                let feed = &mut (Stack::new(table, source.start(entry)), table, source);
                evaluate(
                    &mut Steps::fed(plan, &automaton.reducts, feed, &mut self.meter)
                        .over(given.text),
                )
            });
            return outcome.map_err(|stop| self.explain_early(stop));
        }
        let mut parsed = self.parsed()?;
        let (postorder, is_ambiguous) = parsed.first_tree(given.text, &mut self.meter)?;
        if only && is_ambiguous {
            drop(postorder);
            return Err(parsed.ambiguity(given.text, &mut self.meter)?);
        }
        self.meter.release(parsed.chart.bytes());
        drop(parsed);
        self.evaluate_postorder(postorder.into(), evaluate)
    }

    fn evaluate_postorder(
        &mut self,
        postorder: Cow<[Step]>,
        evaluate: Evaluate,
    ) -> Result<(), Error> {
        evaluate(&mut Steps::new(self.plan, postorder, &mut self.meter).over(self.given.text))
            .map_err(|stop| self.explain(stop))
    }

    /// Evaluates the next tree of `parsed`, if there is one.
    pub fn evaluate_next(
        &mut self,
        (parsed, trees): (&Parsed, &mut Postorders),
        evaluate: Evaluate,
    ) -> Result<(), Error> {
        let next = trees.next(parsed, self.given.text, &mut self.meter)?;
        next.map_or(Ok(()), |postorder| self.evaluate_postorder(postorder.into(), evaluate))
    }

    pub fn forest(&self, parsed: Parsed, limits: &Limits) -> Forest {
        Forest::new(parsed, self.given.text, limits)
    }

    /// Evaluates a tree that this parser made from this input.
    pub fn evaluate_tree(&mut self, tree: &Tree, evaluate: Evaluate) -> Result<(), Error> {
        if !self.made(tree)? {
            return Err(Error::unplaced(
                ErrorKind::Mismatch,
                "the tree is not a whole tree of this parser and this input",
            ));
        }
        self.evaluate_postorder(tree.steps().into(), evaluate)
    }

    fn made(&mut self, tree: &Tree) -> Result<bool, Error> {
        let (grammar, (plan, text)) = (&self.plan.grammar, tree.origin());
        if !Arc::ptr_eq(plan, self.plan) || text.given.bytes != self.given.text.given.bytes {
            return Ok(false);
        }
        let source = &mut Source::new(plan, self.given, &mut self.meter)?;
        let whole = Span::new(
            Symbol::Rule(grammar.entries[self.entry].rule),
            source.start(self.entry),
            source.len,
        );
        let root =
            tree.steps().last().map(|&step| Span::of_step(grammar, &mut source.matching, step));
        Ok(root == Some(whole)
            && tree.steps().iter().all(|step| match step.kind() {
                StepKind::Read(terminal) if grammar.input == InputKind::Elements => {
                    source.find(terminal, step.start).is_some()
                }
                _ => true,
            }))
    }

    /// The error for a fast path that stopped before the end. The rest of the input may hold a
    /// syntax error, which outranks a failed action.
    pub fn explain_early(&mut self, stop: Stop) -> Error {
        if let Stop::Action(..) = stop
            && let Err(error) = self.recognize()
        {
            return error;
        }
        self.explain(stop)
    }

    fn explain(&mut self, stop: Stop) -> Error {
        let Self { plan, entry, engine, given, ref mut meter } = *self;
        match stop {
            Stop::Exceeded(exceeded) => exceeded.into(),
            Stop::Action(source, span) => {
                Error::action(plan.grammar.input, given.text, span, source)
            }
            Stop::Rejected(reached) => Source::new(plan, given, meter)
                .and_then(|mut source| {
                    let rejection = Rejection { entry, engine, reached: reached as u32 };
                    plan.with_cache(|cache| diagnose(plan, &rejection, &mut source, cache, meter))
                })
                .unwrap_or_else(Error::from),
        }
    }
}
