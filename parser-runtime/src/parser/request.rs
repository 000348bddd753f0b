//! What one call is about, and the general engine's answer to it.

use crate::chart::{Span, Step, Verdict};
use crate::engine::{Engine, Run};
use crate::error::{Error, ErrorKind, Rejection, diagnose};
use crate::forest::Parsed;
use crate::input::{Given, Source};
use crate::plan::Plan;
use crate::support::{Meter, Off, Tracer};
use alloc::sync::Arc;
use alloc::vec::Vec;
use spinney_compiled::Symbol;

/// A rule, an engine and an input.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub plan: &'a Arc<Plan>,
    pub entry: usize,
    pub engine: Engine,
    pub given: Given<'a>,
    /// If not, a syntax error says nothing, since recovery is to follow.
    pub explains: bool,
}

impl Request<'_> {
    pub fn run(
        self,
        wants_chart: bool,
        meter: &mut Meter,
        tracer: &mut impl Tracer,
    ) -> Result<Parsed, Error> {
        let Self { plan, entry, engine, given, explains } = self;
        let source = &mut Source::new(plan, given, meter)?;
        let start = source.start(entry);
        let root = Span::new(Symbol::Rule(plan.grammar.entries[entry].rule), start, source.len);
        let chart = plan.with_cache(|cache| {
            match (Run { source, cache, meter, entry, start, wants_chart }).with(engine, tracer)? {
                Verdict::Accepted(chart) => Ok(chart),
                Verdict::Rejected(_) if !explains => Err(Error::unplaced(ErrorKind::Syntax, "")),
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

    /// The first tree; if `only`, there must be no other.
    pub fn first_tree(self, only: bool, meter: &mut Meter) -> Result<Vec<Step>, Error> {
        let mut parsed = self.run(true, meter, &mut Off)?;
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
