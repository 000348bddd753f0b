//! Likely causes of a rejection that lie in how the command was called.

use crate::args::Shared;
use rustc_hash::FxHashSet;
use spinney::{Error, ErrorKind, Grammar, TreeParser};
use spinney_compiled::{CompiledGrammar, PatternKind, RuleKind};

const MAX_OTHER_STARTS: usize = 8;

/// What each further parse for a hint may cost.
const MAX_STEPS: u64 = 20_000_000;

pub struct Hints {
    /// The rules that the start rule does not lead to, and so may have been meant instead.
    other_starts: Vec<String>,
    spells_out_utf8: bool,
}

impl Hints {
    pub fn of(grammar: &CompiledGrammar, entry: usize, shared: &Shared) -> Self {
        let reached = grammar.reachable(&[grammar.entries[entry].rule]);
        let reached = reached.iter().map(|rule| &grammar.rules[rule]);
        let reached = FxHashSet::from_iter(
            reached.filter(|it| it.kind == RuleKind::Named).map(|it| &it.name),
        );
        let others = grammar
            .entries
            .iter()
            .filter(|it| shared.start.is_none() && !reached.contains(&it.name));
        let is_continuation =
            |kind: &PatternKind| matches!(kind, PatternKind::Range('\u{80}', '\u{bf}'));
        Self {
            other_starts: others.take(MAX_OTHER_STARTS).map(|it| it.name.clone()).collect(),
            spells_out_utf8: grammar.patterns.iter().any(|pattern| is_continuation(&pattern.kind)),
        }
    }

    pub fn find(
        &self,
        grammar: &Grammar,
        parser: &TreeParser,
        text: &str,
        error: &Error,
    ) -> Option<String> {
        if error.kind() != ErrorKind::Syntax {
            return None;
        }
        let limits = spinney::Limits::default().steps(MAX_STEPS);
        let octets = || String::from_iter(text.bytes().map(char::from));
        if self.spells_out_utf8
            && !text.is_ascii()
            && parser.limits(limits.clone()).recognize(&*octets()).is_ok()
        {
            return Some(
                "the grammar spells out UTF-8 octet by octet; add `--encoding octets`".to_owned(),
            );
        }
        let accepts = |name: &&String| {
            grammar
                .parser_for(name)
                .is_some_and(|it| it.limits(limits.clone()).recognize(text).is_ok())
        };
        let name = self.other_starts.iter().find(accepts)?;
        Some(format!("the rule `{name}` accepts this; to start there, add `--start {name}`"))
    }
}
