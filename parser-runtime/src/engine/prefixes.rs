//! Where the prefixes that a rule derives end, without the text skipped after them.
//!
//! Letting every rule end everywhere would make right recursion quadratic. So the search runs with
//! its usual lookahead, and notes what stands in *tail position*: with only nullable symbols after
//! it. A prefix ends with a terminal in tail position, in a chain of such calls from the root.

use super::curtail::{self, Tails};
use super::lexer::{Lexer, Mode};
use crate::chart::{Row, Span};
use crate::input::{Source, match_end};
use crate::plan::{Classes, NodeId, Plan};
use crate::support::{Map, Meter, Metered, Set, bytes};
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::{Bits, CompiledGrammar, RuleId, Symbol};

/// The ends, ascending.
#[inline]
pub(crate) fn prefix_ends(
    source: &mut Source,
    classes: &mut Classes,
    rule: RuleId,
    start: u32,
    meter: &mut Meter,
) -> Metered<Vec<u32>> {
    let lexer = &mut Lexer::new(source, classes, Mode::Plain, start, meter)?;
    let (chart, tails) = curtail::tails(lexer, rule, start, meter)?;
    meter.hold(chart.bytes() + tails.bytes())?;
    let mut chains = Chains::new(source.plan, &chart.rows, &tails);
    let before = terminals_before(source, &chart.spans, meter)?;
    let mut ends =
        Vec::from_iter(chains.is_empty(source, Symbol::Rule(rule), start).then_some(start));
    for read in &tails.reads {
        if chains.lead_to_root(source, (read.entry, read.node), read.next, meter)? {
            let span = Span::new(source.plan.trie[read.node].symbol, read.at, read.next);
            let (mut end, mut is_gap) = text_end(source, span);
            while is_gap && let Some(&Some(earlier)) = before.get(&end) {
                (end, is_gap) = earlier;
            }
            ends.push(if end == start { read.next } else { end });
        }
        meter.charge(20 + source.take_work(), || bytes(&ends))?;
    }
    ends.sort_unstable();
    ends.dedup();
    Ok(ends)
}

/// Where a terminal's text ends, and whether it is a gap, which for this purpose ends where it starts.
#[inline]
fn text_end(source: &mut Source, Span { symbol, start, end }: Span) -> (u32, bool) {
    match Symbol::from_code(symbol) {
        Symbol::Terminal(terminal) if !source.grammar.pattern_of(terminal).is_gap() => {
            (match_end(source.grammar, &mut source.matching, terminal, (start, end)), false)
        }
        _ => (start, true),
    }
}

/// For each position, what the terminals that lead there agree on. Only gaps need it.
#[inline]
fn terminals_before(
    source: &mut Source,
    spans: &[Span],
    meter: &mut Meter,
) -> Metered<Map<u32, Option<(u32, bool)>>> {
    let mut before = Map::default();
    if source.grammar.terminal_ids().any(|terminal| source.grammar.pattern_of(terminal).is_gap()) {
        for &span in spans {
            meter.charge(40 + source.take_work(), || 32 * before.len())?;
            let end = Some(text_end(source, span));
            before
                .entry(span.end)
                .and_modify(|known| *known = end.filter(|_| end == *known))
                .or_insert(end);
        }
    }
    Ok(before)
}

/// The calls in tail position.
struct Chains<'a> {
    plan: &'a Plan,
    calls: &'a [Row],
    /// For each call, its callers and their trie nodes.
    callers: Vec<Vec<(u32, NodeId)>>,
    /// The calls that have a chain to the root, and those that have one without guards and conditions.
    possible: Bits,
    certain: Bits,
    /// The rules that derive nothing wherever they stand, and the other nullable ones.
    always_empty: Bits,
    maybe_empty: Vec<RuleId>,
    /// A position, and the rules that derive nothing there.
    empty_at: Option<(u32, Bits)>,
}

impl<'a> Chains<'a> {
    #[inline]
    fn new(plan: &'a Plan, calls: &'a [Row], tails: &Tails) -> Self {
        let grammar = &*plan.grammar;
        let mut always_empty = Bits::new(grammar.rules.len());
        let mut maybe_empty = Vec::from_iter(grammar.analysis.nullable.iter().map(RuleId::new));
        add_empty(grammar, &mut always_empty, &mut maybe_empty, &mut |rule| {
            !grammar.is_conditional(rule)
        });
        let (mut callers, mut callees) =
            (vec![Vec::new(); calls.len()], vec![Vec::new(); calls.len()]);
        for call in &tails.calls {
            callers[call.callee as usize].push((call.entry, call.node));
            callees[call.entry as usize].push((call.callee, call.node));
        }
        let reached = |is_open: &dyn Fn(u32, Option<NodeId>) -> bool| {
            let (mut reached, mut pending) = (Bits::new(calls.len()), vec![(0, None)]);
            while let Some((call, node)) = pending.pop().filter(|_| !calls.is_empty()) {
                if is_open(call, node) && reached.insert(call as usize) {
                    pending.extend(
                        callees[call as usize].iter().map(|&(callee, node)| (callee, Some(node))),
                    );
                }
            }
            reached
        };
        let possible = reached(&|_, _| true);
        let certain = reached(&|call, node| {
            !grammar.is_conditional(calls[call as usize].rule)
                && node.is_none_or(|node| rest_is_empty(plan, node, &always_empty))
        });
        Self { plan, calls, callers, possible, certain, always_empty, maybe_empty, empty_at: None }
    }

    #[inline]
    fn empty(&mut self, source: &mut Source, at: u32) -> &Bits {
        self.empty_at.take_if(|known| known.0 != at);
        let (_, empty) = self.empty_at.get_or_insert_with(|| {
            let (grammar, mut empty) = (source.grammar, self.always_empty.clone());
            source.matching.work += 50 * (1 + self.maybe_empty.len());
            add_empty(grammar, &mut empty, &mut self.maybe_empty.clone(), &mut |rule| {
                !source.blocks(rule, at) && source.allows(rule, at, at)
            });
            (at, empty)
        });
        empty
    }

    #[inline]
    fn is_empty(&mut self, source: &mut Source, symbol: Symbol, at: u32) -> bool {
        symbol.rule().is_some_and(|rule| self.empty(source, at).contains(rule.index()))
    }

    /// Whether the root ends at `end`, given that a call has reached a trie node there.
    #[inline]
    fn lead_to_root(
        &mut self,
        source: &mut Source,
        from: (u32, NodeId),
        end: u32,
        meter: &mut Meter,
    ) -> Metered<bool> {
        let (plan, mut seen, mut pending) = (self.plan, Set::default(), vec![from]);
        while let Some((call, node)) = pending.pop() {
            meter.charge(30 + source.take_work(), || 0)?;
            let Row { rule, start, .. } = self.calls[call as usize];
            if !self.possible.contains(call as usize)
                || !rest_is_empty(plan, node, &self.always_empty)
                    && !rest_is_empty(plan, node, self.empty(source, end))
            {
                continue;
            } else if self.certain.contains(call as usize) {
                return Ok(true);
            } else if seen.insert(call) && source.allows(rule, start, end) {
                if call == 0 {
                    return Ok(true);
                }
                pending.extend(&self.callers[call as usize]);
            }
        }
        Ok(false)
    }
}

/// Moves from `open` to `empty` each rule that `passes` and has a production of empty rules only.
#[inline]
fn add_empty(
    grammar: &CompiledGrammar,
    empty: &mut Bits,
    open: &mut Vec<RuleId>,
    passes: &mut dyn FnMut(RuleId) -> bool,
) {
    loop {
        let before = open.len();
        open.retain(|&rule| {
            let is_empty =
                |symbol: &Symbol| symbol.rule().is_some_and(|rule| empty.contains(rule.index()));
            let derives =
                grammar.productions_of(rule).any(|id| grammar[id].symbols.iter().all(is_empty));
            !(derives && passes(rule) && empty.insert(rule.index()))
        });
        if open.len() == before {
            return;
        }
    }
}

/// Whether a rule can end from a trie node by passing only `empty` rules.
#[inline]
fn rest_is_empty(plan: &Plan, mut node: NodeId, empty: &Bits) -> bool {
    let mut pending = Vec::new();
    while !plan.trie[node].is_final() {
        let is_empty = |&child: &NodeId| {
            plan.trie[child].symbol.rule().is_some_and(|rule| empty.contains(rule.index()))
        };
        pending.extend(plan.trie[node].children.clone().filter(is_empty));
        let Some(next) = pending.pop() else { return false };
        node = next;
    }
    true
}
