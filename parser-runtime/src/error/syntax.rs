//! What a syntax error knows.

use super::explanation::Explanation;
use super::repair::Repair;
use crate::input::SharedText;
use crate::plan::Plan;
use crate::support::{Once, sort_by};
use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::{RuleId, Symbol, TerminalId};

/// The names and the hint are worked out only if they are asked for.
pub(super) struct Syntax {
    pub plan: Arc<Plan>,
    pub terminals: Vec<TerminalId>,
    /// The rules whose labels are expected.
    pub labelled: Vec<RuleId>,
    pub names: Once<Vec<String>>,
    pub found: String,
    /// The input from the error on, as far as a hint may need it.
    pub excerpt: String,
    /// The first word from the error on that the grammar lacks.
    pub unknown_word: Option<String>,
    pub explanation: Explanation,
    pub unfinished: Unfinished,
    /// What recovery did, and another place that has a part in the error.
    pub recovered: Option<Box<(Repair, Option<Related>)>>,
}

pub(super) type Related = (Range<usize>, String);

/// Whether more input could mend the error.
pub(crate) enum Unfinished {
    Yes,
    No,
    /// It is worked out from this entry and input, if it is asked for.
    Perhaps(usize, SharedText),
}

impl Syntax {
    /// A terminal as it is listed.
    pub fn name_of(&self, terminal: TerminalId) -> &str {
        let grammar = &*self.plan.grammar;
        let label = grammar
            .terminals
            .get(terminal.index())
            .and_then(|terminal| grammar[terminal.pattern].label.as_deref());
        label.unwrap_or_else(|| grammar.name_of(Symbol::Terminal(terminal)))
    }

    /// Sorted, with the end of the input last.
    pub fn expected(&self) -> &[String] {
        self.names.get_or_init(|| {
            let (grammar, end) = (&self.plan.grammar, self.plan.grammar.end_of_input());
            let terminals = self.terminals.iter().filter(|&&terminal| terminal != end);
            let mut names = Vec::from_iter(terminals.map(|&terminal| self.name_of(terminal)));
            names.extend(self.labelled.iter().filter_map(|&rule| grammar[rule].label.as_deref()));
            sort_by(&mut names, |a, b| a.cmp(b));
            names.dedup();
            names.extend(self.terminals.contains(&end).then(|| self.name_of(end)));
            names.into_iter().map(|name| name.to_owned()).collect()
        })
    }
}
