//! What one call is about, and the general engine's answer to it.

use crate::chart::{Goal, Span, Step, Verdict};
use crate::engine::{Engine, Run};
use crate::error::{Error, ErrorKind, Means, Rejection, diagnose};
use crate::forest::Parsed;
use crate::input::{Given, Source};
use crate::plan::Plan;
use crate::support::{Meter, Metered};
use alloc::sync::Arc;
use alloc::vec::Vec;
use spinney_compiled::Symbol;

/// How engines are run, untraced.
#[derive(Clone, Copy)]
pub(crate) struct Engines {
    pub run: fn(&mut Run, Engine) -> Metered<Verdict>,
    pub diagnosis: Means,
}

/// A rule, an engine and an input.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub plan: &'a Arc<Plan>,
    pub entry: usize,
    pub engine: Engine,
    pub engines: Engines,
    pub given: Given<'a>,
    /// If not, a syntax error says nothing, since recovery is to follow.
    pub explains: bool,
}

impl Request<'_> {
    pub fn run(self, goal: Goal, meter: &mut Meter) -> Result<Parsed, Error> {
        self.run_by(goal, meter, &mut |run| (self.engines.run)(run, self.engine))
    }

    pub fn rejection(self, reached: u32) -> Rejection {
        Rejection { entry: self.entry, engine: self.engine, reached, means: self.engines.diagnosis }
    }

    pub fn run_by(
        self,
        goal: Goal,
        meter: &mut Meter,
        recognise: &mut dyn FnMut(&mut Run) -> Metered<Verdict>,
    ) -> Result<Parsed, Error> {
        let Self { plan, entry, given, explains, .. } = self;
        let source = &mut Source::new(plan, given, meter)?;
        let start = source.start(entry);
        let root = Span::new(Symbol::Rule(plan.grammar.entries[entry].rule), start, source.len);
        let chart = plan.with_cache(|cache| {
            match recognise(&mut Run { source, cache, meter, entry, start, goal })? {
                Verdict::Accepted(chart) => Ok(chart),
                Verdict::Rejected(_) if !explains => Err(Error::unplaced(ErrorKind::Syntax, "")),
                Verdict::Rejected(reached) => {
                    Err(diagnose(plan, &self.rejection(reached), source, cache, meter)?)
                }
            }
        })?;
        meter.hold(chart.bytes())?;
        Ok(Parsed { plan: Arc::clone(plan), chart, root })
    }

    /// The first tree; if `only`, there must be no other.
    pub fn first_tree(self, only: bool, meter: &mut Meter) -> Result<Vec<Step>, Error> {
        let mut parsed = self.run(Goal::FirstTree, meter)?;
        let held = parsed.chart.bytes();
        let (postorder, is_ambiguous) = parsed.first_tree(self.given.text, meter)?;
        if only && is_ambiguous {
            drop(postorder);
            return Err(parsed.ambiguity(self.given.text, meter)?);
        }
        meter.release(held);
        Ok(postorder)
    }
}
