//! What calls learn about a grammar and leave for later ones.

use super::lookahead::Classes;
use super::prepared::{Origin, Prepared};
use super::table::Table;
use super::tokenizer::Tokenizer;
use crate::support::Pool;
use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Deref;
use core::panic::{RefUnwindSafe, UnwindSafe};
use spinney_compiled::CompiledGrammar;

/// A cache that has grown past this is dropped instead of being kept for the next call.
const MAX_CACHE_BYTES: usize = 64 << 20;

/// A compiled grammar with all that engines share.
pub struct Plan {
    prepared: Prepared,
    caches: Pool<Cache>,
    tokenizers: Pool<Box<Tokenizer>>,
}

/// A tokenizer, or none, that goes back to its plan.
pub(crate) struct LentTokenizer<'a>(&'a Plan, pub Option<Box<Tokenizer>>);

impl<'a> LentTokenizer<'a> {
    pub fn none(plan: &'a Plan) -> Self {
        Self(plan, None)
    }

    pub fn get(&mut self) -> &mut Tokenizer {
        let Self(plan, own) = self;
        let fresh = || Box::new(Tokenizer::new(&plan.grammar));
        own.get_or_insert_with(|| plan.tokenizers.take().unwrap_or_else(fresh))
    }
}

impl Drop for LentTokenizer<'_> {
    fn drop(&mut self) {
        if let Some(tokenizer) = self.1.take() {
            self.0.tokenizers.put(tokenizer);
        }
    }
}

/// Each running call has one of its own. Its parts are made at their first use.
#[derive(Default)]
pub(crate) struct Cache {
    classes: Option<Box<Classes>>,
    /// For each entry, the table of the general engines and that of the fast path.
    tables: Vec<[Option<Box<Table>>; 2]>,
}

impl Plan {
    pub(crate) fn new(grammar: Arc<CompiledGrammar>, origin: Origin) -> Arc<Self> {
        let prepared = Prepared::new(grammar, origin);
        Arc::new(Self { prepared, caches: Pool::new(), tokenizers: Pool::new() })
    }

    /// Lends a cache. If `work` panics the cache is lost, and the next call starts a new one.
    pub(crate) fn with_cache<T>(&self, work: impl FnOnce(&mut Cache) -> T) -> T {
        let mut cache = self.take_cache();
        let result = work(&mut cache);
        self.keep_cache(cache);
        result
    }

    fn take_cache(&self) -> Cache {
        self.caches.take().unwrap_or_default()
    }

    fn keep_cache(&self, cache: Cache) {
        let tables = cache.tables.as_flattened().iter().flatten().map(|table| table.bytes());
        let classes = cache.classes.as_ref().map_or(0, |classes| classes.bytes());
        if classes + tables.sum::<usize>() <= MAX_CACHE_BYTES {
            self.caches.put(cache);
        }
    }
}

// A user's function that panics leaves nothing here half changed.
impl UnwindSafe for Plan {}
impl RefUnwindSafe for Plan {}

impl Deref for Plan {
    type Target = Prepared;

    #[inline]
    fn deref(&self) -> &Prepared {
        &self.prepared
    }
}

impl Cache {
    pub fn classes(&mut self, plan: &Prepared) -> &mut Classes {
        self.classes.get_or_insert_with(|| Box::new(Classes::new(plan)))
    }

    /// The table of an entry that has a fast path.
    pub fn fast_table(&mut self, plan: &Prepared, entry: usize) -> &mut Table {
        self.tables_of(entry)[1].get_or_insert_with(|| {
            Table::whole(plan, entry, plan.fast_automaton(entry).expect("there is a fast path"))
        })
    }

    /// The table for the general engines.
    pub fn general_table(&mut self, plan: &Prepared, entry: usize) -> &mut Table {
        self.tables_of(entry)[0].get_or_insert_with(|| match plan.general_automaton(entry) {
            Some(automaton) if automaton.start(entry).is_some() => {
                Table::whole(plan, entry, automaton)
            }
            _ => Table::lazy(plan, entry),
        })
    }

    fn tables_of(&mut self, entry: usize) -> &mut [Option<Box<Table>>; 2] {
        self.tables.resize_with(self.tables.len().max(entry + 1), Default::default);
        &mut self.tables[entry]
    }
}
