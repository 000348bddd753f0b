//! The parts of the runtime that a parser can reach.
//!
//! They are behind function pointers so that a program links only those that it may run. Direct
//! code without conflicts needs no forest, and the engines that `Auto` never picks are not even
//! compiled until someone asks for an engine by name.

use super::call::{Call, Direct, Evaluate};
use super::request::Engines;
use crate::chart::Verdict;
use crate::engine::{Engine, Run, Stack, glr};
use crate::error::{Error, Explanation, Means, by_tables, explain, top_down};
use crate::input::{Marked, mark};
use crate::plan::Plan;
use crate::support::{Meter, Metered, Off};
use alloc::sync::Arc;

type Mark = fn(&Plan, &str, &mut Meter) -> Metered<Option<Arc<Marked>>>;
type EvaluateFirst = fn(&mut Call, (bool, &'static [u8]), bool, Evaluate) -> Result<(), Error>;

#[derive(Clone, Copy)]
pub(super) struct Linked {
    pub engines: Engines,
    pub mark: Mark,
    pub evaluate_first: EvaluateFirst,
    pub run_direct: fn(&mut Call, bool, Direct) -> Result<(), Error>,
}

/// For `Auto`, with direct code that has no conflict.
pub(super) static DIRECT: Linked = Linked {
    engines: Engines {
        run: |run, _| run.fast_path(&mut Off),
        diagnosis: Means { frontier: Stack::frontier, furthest: top_down, explain },
    },
    mark: |_, _, _| Ok(None),
    evaluate_first: |_, _, _, _| unreachable!("direct code makes the first value"),
    run_direct: |_, _, _| unreachable!("there is no conflict to probe"),
};

/// The same, where the next byte always tells the terminal, and an error has no cause but that byte.
pub(super) static PLAIN: Linked = {
    let diagnosis = Means {
        frontier: Stack::frontier,
        furthest: by_tables,
        explain: |_, _, _, _| Explanation::None,
    };
    Linked { engines: Engines { diagnosis, ..DIRECT.engines }, ..DIRECT }
};

/// For `Auto`, with any grammar.
pub(super) static AUTO: Linked = Linked {
    engines: Engines {
        run: |run, _| run.auto(&mut Off),
        diagnosis: Means { frontier: glr::frontier, furthest: top_down, explain },
    },
    mark,
    evaluate_first: |call, tables, only, evaluate| call.evaluate_first(tables, only, evaluate),
    run_direct: |call, only, direct| call.run_direct(only, direct),
};

/// For every engine. Being a constant, it is compiled by the crate that uses it.
pub(super) const ALL: &Linked =
    &Linked { engines: Engines { run: run_any, ..AUTO.engines }, ..AUTO };

#[inline]
fn run_any(run: &mut Run, engine: Engine) -> Metered<Verdict> {
    run.with(engine, &mut Off)
}
