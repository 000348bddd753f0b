//! The engines that run on the LR automaton.

pub(super) mod ascent;
pub(super) mod glr;
mod grid;
mod stack;
mod table;

pub(crate) use stack::{Halt, Stack};
pub(crate) use table::Table;

use crate::plan::{Cache, Plan};

impl Cache {
    /// The entry's table for the fast path, or for the general engines.
    pub fn table(&mut self, plan: &Plan, entry: usize, deterministic: bool) -> &mut Table {
        self.tables.entry((entry, deterministic)).or_insert_with(|| {
            let automaton = if deterministic {
                plan.deterministic_automaton(entry)
            } else {
                plan.general_automaton(entry)
            };
            Table::new(plan, entry, automaton)
        })
    }
}
