//! Joins the runtime to the compiler.

use crate::error::word_like;
use crate::plan::{Builders, Lexicon, Origin, Plan};
use alloc::sync::Arc;
use spinney_compiled::CompiledGrammar;
use spinney_compiler::lower::fit_to_markers;

static BUILDERS: Builders = Builders {
    tables: spinney_compiler::automata::tables,
    lexicon: Lexicon::new,
    look_alike: word_like,
};

/// The plan of a grammar whose LR tables are built for each entry when they are first needed.
pub(super) fn plan_of(mut grammar: CompiledGrammar) -> Arc<Plan> {
    fit_to_markers(&mut grammar);
    Plan::new(Arc::new(grammar), Origin::RunTime(&BUILDERS))
}
