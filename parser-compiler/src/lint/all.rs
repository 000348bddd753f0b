//! Runs every lint.

use super::levels::Lints;
use crate::automata::lr::Candidate;
use crate::check::Uses;
use std::cell::OnceCell;

pub(crate) fn lint(lints: &mut Lints, uses: &Uses, lalr: &OnceCell<Option<Candidate>>) {
    lints.unused(uses);
    lints.derives_nothing();
    lints.idle_associativity();
    lints.barred_terminals();
    lints.nullable_repetition();
    lints.skip_in_strings();
    lints.ambiguity(lalr);
}
