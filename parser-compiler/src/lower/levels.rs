//! A rule with precedence as a table of operators.

use super::lowered::Meaning;
use super::terms::TermId;
use crate::surface::Span;
use std::ops::Range;

/// An alternative of a named rule, before its terms become symbols.
pub(super) struct Resolved {
    pub level: usize,
    pub terms: Vec<TermId>,
    pub meaning: Meaning,
    pub weight: f64,
    pub span: Span,
}

/// The loosest levels allowed on a tree's edges. Levels count from 1, the tightest.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Bounds {
    pub left: usize,
    pub right: usize,
    /// The tree follows an operand directly, so it must not start like an infix operator.
    pub juxtaposed: bool,
}

/// Neighbouring alternatives with one level and form.
#[derive(Clone)]
pub(super) struct Run {
    pub alternatives: Range<usize>,
    pub form: Form,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Form {
    /// 0 for an alternative without operands, on which levels have no effect.
    pub level: usize,
    /// If it is left-open, the bound on its left operand's right edge.
    pub left: Option<usize>,
    /// If it is right-open, the bound on its right operand's left edge.
    pub right: Option<usize>,
    /// It is its one operand and nothing else.
    pub bare: bool,
    pub juxtaposition: bool,
}

/// A run with the bounds of its operands, and whether its prefix operators are restricted.
pub(super) type RunKey = (usize, Option<Bounds>, Option<Bounds>, bool);

pub(super) struct Operators {
    pub term: TermId,
    pub alternatives: Vec<Resolved>,
    pub runs: Vec<Run>,
    /// The infix operators, in a rule that has both juxtaposition and a prefix operator like one.
    pub clash: Option<Clash>,
}

pub(super) struct Clash {
    /// What stands between the operands of each infix alternative.
    pub infixes: Vec<Vec<TermId>>,
    /// The terminals that are an infix operator by themselves, as a place in the bans of lowering.
    pub ban: usize,
}

impl Operators {
    /// The tightest bounds that allow the same trees, so that equal variants are one rule.
    pub fn normal(&self, bounds: Bounds) -> Bounds {
        let forms = || self.runs.iter().map(|run| (run.form.level, run.form.left, run.form.right));
        let mirrored = forms().map(|(level, left, right)| (level, right, left));
        Bounds {
            left: loosest_on_edge(forms(), bounds.left, bounds.right),
            right: loosest_on_edge(mirrored, bounds.right, bounds.left),
            ..bounds
        }
    }
}

/// The loosest level that can really occur on one edge. An operator that is open on both sides
/// must also meet the `far` bound, unless it lies within the operand of a one-sided operator.
fn loosest_on_edge(
    forms: impl Iterator<Item = (usize, Option<usize>, Option<usize>)> + Clone,
    near: usize,
    far: usize,
) -> usize {
    let open = forms.filter(|&(level, this_side, _)| this_side.is_some() && level <= near);
    let one_sided = open.clone().filter(|(_, _, other_side)| other_side.is_none());
    let far = one_sided.filter_map(|(_, bound, _)| bound).fold(far, usize::max);
    let possible = open.filter(|&(level, _, other_side)| other_side.is_none() || level <= far);
    possible.map(|(level, ..)| level).max().unwrap_or(0)
}
