//! The recogniser of Frost, Hafiz and Callaghan, "Parser Combinators for Ambiguous Left-Recursive
//! Grammars" (PADL 2008), sections 3.2 to 3.4, as published and without lookahead.
//!
//! The paper's `memoize` is [`Search::enter`] and [`Search::leave`]; its `<+>` and `*>` are
//! [`Search::next_call`] and [`Call::join`]. Only the call stack differs: it is on the heap.

use super::lexer::Lexer;
use crate::chart::{Chart, Span};
use crate::support::{EventKind, Exceeded, Map, Meter, Metered, Tracer, bytes};
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;
use spinney_compiled::{ProductionId, RuleId, Symbol};

/// Each left-recursive rule descends once for every position that is left, so this is soon reached.
const MAX_DEPTH: usize = 100_000;

/// What an item of one of this engine's maps and sets costs, in steps and in bytes.
const ITEM_COST: usize = 24;

/// `L_Context`: how often each rule was called on the way here without input being read.
type Context = BTreeMap<RuleId, u32>;

/// `UpResult`
#[derive(Clone, Default)]
struct Found {
    /// The rules whose curtailment, at the call's own position, may have cost it results.
    reasons: BTreeSet<RuleId>,
    ends: BTreeSet<u32>,
}

/// A rule at a position, part of the way through its alternatives.
struct Call {
    rule: RuleId,
    start: u32,
    context: Context,
    found: Found,
    alternatives: alloc::vec::IntoIter<ProductionId>,
    /// The alternative under way, and the place of the symbol being applied.
    current: Option<(ProductionId, usize)>,
    /// Where that symbol has yet to be applied, and where it has led so far.
    inputs: BTreeSet<u32>,
    outputs: BTreeSet<u32>,
}

impl Call {
    /// Takes in what the current symbol found from `at`. Reasons count only at the call's position.
    fn join(&mut self, at: u32, found: Found) {
        if at == self.start {
            self.found.reasons.extend(found.reasons);
        }
        self.outputs.extend(found.ends);
    }
}

struct Search<'a, 'l, 's, T> {
    lexer: &'a mut Lexer<'l, 's>,
    tracer: &'a mut T,
    memo: Map<(RuleId, u32), (Context, Found)>,
    calls: Vec<Call>,
    spans: Vec<Span>,
    /// The items in the contexts and results that are stored, and the items handled lately.
    stored: usize,
    handled: usize,
}

/// The chart of `rule` from `start`, and the rule's ends.
pub(crate) fn run<T: Tracer>(
    lexer: &mut Lexer,
    rule: RuleId,
    start: u32,
    meter: &mut Meter,
    tracer: &mut T,
) -> Metered<(Chart, Vec<u32>)> {
    let mut search = Search {
        lexer,
        tracer,
        memo: Map::default(),
        calls: Vec::new(),
        spans: Vec::new(),
        stored: 0,
        handled: 0,
    };
    let mut returned = search.enter(rule, start, Context::new()).map(|found| (start, found));
    while let Some(mut call) = search.calls.pop() {
        if let Some((at, found)) = returned {
            search.handled += found.ends.len() + found.reasons.len();
            call.join(at, found);
        }
        returned = match search.next_call(&mut call) {
            None => Some((call.start, search.leave(call))),
            Some((rule, at)) => {
                // Reading input breaks the left-recursive chain.
                let context = if at == call.start { call.context.clone() } else { Context::new() };
                search.calls.push(call);
                search.enter(rule, at, context).map(|found| (at, found))
            }
        };
        if search.calls.len() > MAX_DEPTH {
            return Err(Exceeded::Depth(MAX_DEPTH));
        }
        let steps = ITEM_COST * (4 + core::mem::take(&mut search.handled))
            + search.lexer.source.take_work();
        meter.charge(steps, || search.bytes())?;
    }
    search.spans.append(&mut search.lexer.spans);
    let ends = returned.into_iter().flat_map(|(_, found)| found.ends).collect();
    Ok((Chart { spans: search.spans, ..Chart::default() }, ends))
}

impl<T: Tracer> Search<'_, '_, '_, T> {
    fn bytes(&self) -> usize {
        let entries = 16 * (self.memo.len() + self.calls.len());
        ITEM_COST * (self.stored + entries) + bytes(&self.spans) + self.lexer.bytes()
    }

    /// The first half of `memoize`: reuses a result, curtails, or else starts a call.
    fn enter(&mut self, rule: RuleId, at: u32, mut context: Context) -> Option<Found> {
        let symbol = Symbol::Rule(rule);
        self.handled += context.len();
        if let Some((stored, found)) = self.memo.get(&(rule, at))
            && can_reuse(&context, stored)
        {
            self.tracer.event(EventKind::Reuse, symbol, at, at);
            return Some(found.clone());
        }
        let count = context.entry(rule).or_default();
        if *count > self.lexer.source.len - at + 1 {
            self.tracer.event(EventKind::Curtail, symbol, at, at);
            return Some(Found { reasons: [rule].into(), ends: BTreeSet::new() });
        }
        *count += 1;
        self.tracer.event(EventKind::Call, symbol, at, at);
        let plan = self.lexer.source.plan;
        let is_blocked = self.lexer.blocks(rule, at);
        let alternatives: Vec<_> =
            plan.grammar.usable_productions(rule).filter(|_| !is_blocked).collect();
        self.stored += context.len() + alternatives.len();
        self.calls.push(Call {
            rule,
            start: at,
            context,
            found: Found::default(),
            alternatives: alternatives.into_iter(),
            current: None,
            inputs: BTreeSet::new(),
            outputs: BTreeSet::new(),
        });
        None
    }

    /// Works through `call`'s alternatives until one needs a rule at a position.
    fn next_call(&mut self, call: &mut Call) -> Option<(RuleId, u32)> {
        let grammar = &*self.lexer.source.plan.grammar;
        loop {
            self.handled += 1;
            let Some((production, place)) = call.current else {
                call.current = Some((call.alternatives.next()?, 0));
                call.inputs.insert(call.start);
                self.stored -= 1;
                continue;
            };
            let Some(&symbol) = grammar[production].symbols.get(place) else {
                call.inputs.retain(|&end| self.lexer.allows(call.rule, call.start, end));
                call.found.ends.append(&mut call.inputs);
                self.handled += call.found.ends.len();
                call.current = None;
                continue;
            };
            match (call.inputs.pop_first(), symbol) {
                (Some(at), Symbol::Rule(rule)) => return Some((rule, at)),
                (Some(at), Symbol::Terminal(terminal)) => {
                    let next = self.lexer.read(terminal, at);
                    call.outputs.extend(
                        next.inspect(|&next| self.tracer.event(EventKind::Shift, symbol, at, next)),
                    );
                }
                (None, _) => {
                    call.inputs = core::mem::take(&mut call.outputs);
                    call.current = (!call.inputs.is_empty()).then_some((production, place + 1));
                }
            }
        }
    }

    /// The second half of `memoize`: stores the result over any earlier one, with the part of the
    /// caller's context that is among its reasons (`pruneContext`).
    fn leave(&mut self, Call { rule, start, mut context, found, .. }: Call) -> Found {
        self.stored -= context.len();
        context.entry(rule).and_modify(|count| *count -= 1);
        context.retain(|rule, count| *count > 0 && found.reasons.contains(rule));
        let size = |(context, found): &(Context, Found)| {
            context.len() + found.reasons.len() + found.ends.len()
        };
        let entry = (context, found.clone());
        self.stored += size(&entry);
        self.handled += size(&entry);
        let earlier = self.memo.insert((rule, start), entry).unwrap_or_default();
        self.stored -= size(&earlier);
        for &end in found.ends.difference(&earlier.1.ends) {
            self.tracer.event(EventKind::Complete, Symbol::Rule(rule), start, end);
            self.spans.push(Span::new(Symbol::Rule(rule), start, end));
        }
        if found.ends.is_empty() && found.reasons.is_empty() {
            self.tracer.event(EventKind::DeadEnd, Symbol::Rule(rule), start, start);
        }
        found
    }
}

/// `canReuse`: the current context is at least as constrained as the stored one.
fn can_reuse(current: &Context, stored: &Context) -> bool {
    stored.iter().all(|(rule, count)| current.get(rule).is_some_and(|current| current >= count))
}
