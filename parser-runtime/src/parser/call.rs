//! One call of a [`Parser`](crate::Parser), without its types, so that users compile none of this.

use super::fast_path::FastPath;
use super::request::{Engines, Request};
use crate::chart::{Goal, Span, Step, StepKind};
use crate::engine::{Engine, Shortcut, prefix_ends};
use crate::error::{Error, ErrorKind, diagnose, syntax_error};
use crate::forest::{Forest, Parsed, Postorders};
use crate::input::{Given, Offsets, Source};
use crate::plan::Plan;
use crate::support::{Event, Limits, Meter};
use crate::tree::Tree;
use crate::value::{Outcome, Probe, Steps, Stop};
use alloc::borrow::Cow;
use alloc::sync::Arc;
use alloc::vec::Vec;
use spinney_compiled::{Automaton, InputKind, Strategy, Symbol};

/// Evaluates one tree, and keeps the value for the caller.
pub(crate) type Evaluate<'e> = &'e mut dyn FnMut(&mut Steps) -> Outcome<()>;

/// Runs direct code that probes, and keeps the value for the caller.
pub(crate) type Direct<'e> = &'e mut dyn FnMut(&mut Meter, &mut dyn Probe) -> Outcome<()>;

pub(crate) struct Call<'a> {
    pub request: Request<'a>,
    pub shortcut: Option<&'a Shortcut>,
    pub meter: Meter,
}

impl<'a> Call<'a> {
    pub fn new(
        (plan, entry): (&'a Arc<Plan>, usize),
        (engine, engines): (Engine, Engines),
        given: Given<'a>,
        meter: Meter,
    ) -> Self {
        let request = Request { plan, entry, engine, engines, given, explains: true };
        Self { request, shortcut: None, meter }
    }

    /// The same call, which tries `shortcut` first.
    pub fn by(self, shortcut: Option<&'a Shortcut>) -> Self {
        Self { shortcut, ..self }
    }

    /// The shortcut, if there is one and it accepts the input.
    fn accepting_shortcut(&mut self) -> Result<Option<&'a Shortcut>, Error> {
        let (Request { plan, given, .. }, Some(shortcut)) = (self.request, self.shortcut) else {
            return Ok(None);
        };
        match shortcut.0.verdict(given.text.as_str(), &mut self.meter)? {
            Some(Err(expected)) => {
                let source = &mut Source::new(plan, given, &mut self.meter)?;
                let rejection = &self.request.rejection(expected.0);
                Err(plan
                    .with_cache(|cache| syntax_error((plan, rejection), source, cache, expected)))
            }
            verdict => Ok(verdict.map(|_| shortcut)),
        }
    }

    pub fn forest(&mut self, limits: &Limits) -> Result<Forest, Error> {
        let Request { plan, entry, given, .. } = self.request;
        let Some(shortcut) = self.accepting_shortcut()? else {
            return Ok(Forest::new(self.parsed()?, given.text, limits));
        };
        let rule = Symbol::Rule(plan.grammar.entries[entry].rule);
        let root = Span::new(rule, 0, given.text.as_str().len() as u32);
        Ok(Forest::deferred((plan, root), shortcut, given.text, limits))
    }

    /// The first tree, if the shortcut finds it; if `only`, there must be no other.
    fn shortcut_tree(&mut self, only: bool) -> Result<Option<Tree>, Error> {
        let Some(shortcut) = self.accepting_shortcut()? else { return Ok(None) };
        let (text, meter) = (self.request.given.text, &mut self.meter);
        if only && shortcut.0.count(text.as_str(), meter)? != Some(1u8.into()) {
            return Ok(None);
        }
        let unfold = Arc::clone(&shortcut.0).first_tree(text.as_str(), meter)?;
        Ok(unfold.map(|unfold| Tree::unfolding(self.request.plan, &text.to_shared(), Some(unfold))))
    }

    pub fn recognize(&mut self) -> Result<(), Error> {
        if self.accepting_shortcut()?.is_some() {
            return Ok(());
        }
        self.request.run(Goal::Verdict, &mut self.meter).map(drop)
    }

    pub fn parsed(&mut self) -> Result<Parsed, Error> {
        self.request.run(Goal::Forest, &mut self.meter)
    }

    /// Generic, so that only a crate that traces compiles the engines a second time.
    pub fn traced(&mut self, mut hook: impl FnMut(Event)) -> Result<Parsed, Error> {
        let grammar = &self.request.plan.grammar;
        let offsets = Offsets::new(grammar.input, self.request.given.text);
        let tracer = &mut |kind, symbol, start, end| {
            hook(Event { kind, name: grammar.name_of(symbol), span: offsets.span(start, end) })
        };
        let engine = self.request.engine;
        self.request.run_by(Goal::Forest, &mut self.meter, &mut |run| run.with(engine, tracer))
    }

    /// An LR engine may pass over the place where a prefix ends, so this is always top-down.
    #[inline]
    pub fn prefixes(&mut self) -> Result<Vec<usize>, Error> {
        let (Request { plan, entry, given, .. }, meter) = (self.request, &mut self.meter);
        let source = &mut Source::new(plan, given, meter)?;
        let (rule, start) = (plan.grammar.entries[entry].rule, source.start(entry));
        let ends =
            plan.with_cache(|cache| prefix_ends(source, cache.classes(plan), rule, start, meter))?;
        let offsets = Offsets::new(source.kind, source.text);
        let mut ends = Vec::from_iter(ends.into_iter().map(|end| offsets.span(start, end).end));
        ends.dedup();
        Ok(ends)
    }

    /// Evaluates the first tree; if `only`, there must be no other.
    pub fn evaluate_first(
        &mut self,
        (follows_tables, silent): (bool, &'static [u8]),
        only: bool,
        evaluate: Evaluate,
    ) -> Result<(), Error> {
        let Request { plan, entry, engine, given, .. } = self.request;
        if engine == Engine::Auto
            && follows_tables
            && let Some(automaton) = plan.fast_automaton(entry)
        {
            return self.on_fast_path(automaton, only, &mut |meter, path| {
                path.omit(silent);
                evaluate(&mut Steps::fed(plan, &automaton.reducts, path, meter).over(given.text))
            });
        }
        if let Some(tree) = self.shortcut_tree(only)? {
            let mut steps = Steps::new(plan, Vec::new(), &mut self.meter);
            steps.tree = Some(tree);
            return evaluate(&mut steps).map_err(|stop| self.explain(stop));
        }
        let postorder = self.request.first_tree(only, &mut self.meter)?;
        self.evaluate_postorder(postorder.into(), evaluate)
    }

    /// The same by direct code that probes.
    pub fn run_direct(&mut self, only: bool, direct: Direct) -> Result<(), Error> {
        let automaton = self
            .request
            .plan
            .fast_automaton(self.request.entry)
            .expect("direct code follows an automaton");
        self.on_fast_path(automaton, only, &mut |meter, path| direct(meter, path))
    }

    fn on_fast_path(
        &mut self,
        automaton: &Automaton,
        only: bool,
        work: &mut dyn FnMut(&mut Meter, &mut FastPath) -> Outcome<()>,
    ) -> Result<(), Error> {
        let (request, meter) = (self.request, &mut self.meter);
        let source = &mut Source::new(request.plan, request.given, meter)?;
        let outcome = request.plan.with_cache(|cache| {
            work(meter, &mut FastPath::new((request, only), automaton, cache, source))
        });
        outcome.map_err(|stop| {
            // An ambiguity further on outranks a failed action too.
            if matches!(stop, Stop::Action(..))
                && only
                && request.plan.strategy(request.entry) == Strategy::Forking
            {
                return request
                    .first_tree(true, &mut self.meter)
                    .err()
                    .unwrap_or_else(|| self.explain(stop));
            }
            self.explain_early(stop)
        })
    }

    fn evaluate_postorder(
        &mut self,
        postorder: Cow<[Step]>,
        evaluate: Evaluate,
    ) -> Result<(), Error> {
        evaluate(
            &mut Steps::new(self.request.plan, postorder, &mut self.meter)
                .over(self.request.given.text),
        )
        .map_err(|stop| self.explain(stop))
    }

    /// Evaluates the next tree of `parsed`, if there is one.
    #[inline]
    pub fn evaluate_next(
        &mut self,
        (parsed, trees): (&Parsed, &mut Postorders),
        evaluate: Evaluate,
    ) -> Result<(), Error> {
        let next = trees.next(parsed, self.request.given.text, &mut self.meter)?;
        next.map_or(Ok(()), |postorder| self.evaluate_postorder(postorder.into(), evaluate))
    }

    pub fn forest_of(&self, parsed: Parsed, limits: &Limits) -> Forest {
        Forest::new(parsed, self.request.given.text, limits)
    }

    /// Evaluates a tree that this parser made from this input.
    #[inline]
    pub fn evaluate_tree(&mut self, tree: &Tree, evaluate: Evaluate) -> Result<(), Error> {
        if !self.made(tree)? {
            return Err(Error::unplaced(
                ErrorKind::Mismatch,
                "the tree is not a whole tree of this parser and this input",
            ));
        }
        self.evaluate_postorder(tree.steps().into(), evaluate)
    }

    #[inline]
    fn made(&mut self, tree: &Tree) -> Result<bool, Error> {
        let (grammar, (plan, text)) = (&self.request.plan.grammar, tree.origin());
        if !Arc::ptr_eq(plan, self.request.plan)
            || text.given.bytes != self.request.given.text.given.bytes
        {
            return Ok(false);
        }
        let source = &mut Source::new(plan, self.request.given, &mut self.meter)?;
        let whole = Span::new(
            Symbol::Rule(grammar.entries[self.request.entry].rule),
            source.start(self.request.entry),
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
        let (request @ Request { plan, given, .. }, meter) = (self.request, &mut self.meter);
        match stop {
            Stop::Exceeded(exceeded) => exceeded.into(),
            Stop::Failed(error) => error,
            Stop::Action(source, span) => {
                Error::action(plan.grammar.input, given.text, span, source)
            }
            Stop::Rejected(_) if !self.request.explains => Error::unplaced(ErrorKind::Syntax, ""),
            Stop::Rejected(reached) => Source::new(plan, given, meter)
                .and_then(|mut source| {
                    let rejection = request.rejection(reached as u32);
                    plan.with_cache(|cache| diagnose(plan, &rejection, &mut source, cache, meter))
                })
                .unwrap_or_else(Error::from),
        }
    }
}
