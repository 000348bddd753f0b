//! Joins the runtime to the compiler.

use crate::error::word_like;
use crate::plan::{Plan, TableSource};
use alloc::sync::Arc;
use spinney_compiled::CompiledGrammar;
use spinney_compiler::lower::fit_to_markers;

/// The plan of a grammar whose LR tables are built for each entry when they are first needed.
pub(super) fn plan_of(mut grammar: CompiledGrammar) -> Arc<Plan> {
    fit_to_markers(&mut grammar);
    Plan::new(Arc::new(grammar), TableSource::Built(spinney_compiler::automata::tables, word_like))
}
