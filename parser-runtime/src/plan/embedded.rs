//! A grammar as the macro emits it.

use super::cache::Plan;
use super::prepared::Origin;
use crate::support::Once;
use alloc::sync::Arc;
use alloc::vec::Vec;
use spinney_compiled::codec::Codec;
use spinney_compiled::{CompiledGrammar, Function, Haystack, Matching, PatternId};

/// A grammar and its tables, each unpacked at its first use. Most direct code needs neither.
pub struct Embedded {
    grammar_bytes: &'static [u8],
    table_bytes: &'static [u8],
    functions: fn() -> Vec<Function>,
    grammar: Once<Arc<CompiledGrammar>>,
    plan: Once<Arc<Plan>>,
}

impl Embedded {
    /// Takes a [`CompiledGrammar`] and its [`Tables`](spinney_compiled::Tables) as [`Codec::put`]
    /// wrote them.
    pub const fn new(
        grammar_bytes: &'static [u8],
        table_bytes: &'static [u8],
        functions: fn() -> Vec<Function>,
    ) -> Self {
        Self { grammar_bytes, table_bytes, functions, grammar: Once::new(), plan: Once::new() }
    }

    fn unpacked(&self) -> &Arc<CompiledGrammar> {
        self.grammar.get_or_init(|| {
            let mut grammar = CompiledGrammar::take(&mut { self.grammar_bytes });
            grammar.functions = (self.functions)();
            Arc::new(grammar)
        })
    }

    /// The grammar.
    pub fn grammar(&self) -> &CompiledGrammar {
        self.unpacked()
    }

    /// The grammar, ready for the engines.
    pub fn plan(&self) -> &Arc<Plan> {
        self.plan
            .get_or_init(|| Plan::new(Arc::clone(self.unpacked()), Origin::Macro(self.table_bytes)))
    }

    /// The grammar's patterns at work on an input.
    #[inline]
    pub fn matching<'a>(&'a self, haystack: impl Into<Haystack<'a>>) -> Matching<'a> {
        Matching::new(self.grammar(), haystack)
    }

    /// What [`Matching::opening`] gives, for the cases that generated scanners leave to the tables.
    #[inline]
    pub fn opening<'a>(
        &self,
        pattern: u32,
        haystack: impl Into<Haystack<'a>>,
        at: usize,
    ) -> Option<usize> {
        self.opening_in(PatternId(pattern), haystack.into(), at)
    }

    #[cold]
    #[inline(never)]
    fn opening_in(&self, pattern: PatternId, haystack: Haystack, at: usize) -> Option<usize> {
        self.matching(haystack).opening(pattern, at)
    }
}
