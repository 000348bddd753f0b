//! Random derivations that always end.
//!
//! A sentence is allowed some *slack*: a number of terminals beyond the fewest that it needs. A
//! rule spends some on its alternative and shares the rest among that alternative's symbols.

use super::lengths::{MAX_LENGTH, too_long};
use super::samples::Sampler;
use super::spelling::Piece;
use crate::error::Error;
use crate::plan::Plan;
use crate::support::{Map, Meter, bytes};
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::{PatternId, ProductionId, Random, RuleId, RuleKind, Symbol, TerminalId};

/// Cycles cost no slack, so after this many choices for each terminal only the shortest is taken.
const CHOICES_PER_TERMINAL: u64 = 64;

pub(super) struct Drawer {
    plan: Arc<Plan>,
    start: RuleId,
    /// For each rule, its fewest terminals and the production that leads to them.
    shortest: Vec<Option<(u64, ProductionId)>>,
    samplers: Map<PatternId, Sampler>,
    random: Random,
}

impl Drawer {
    pub fn new(plan: &Arc<Plan>, entry: usize, seed: u64) -> Self {
        Self {
            plan: Arc::clone(plan),
            start: plan.grammar.entries[entry].rule,
            shortest: plan.grammar.shortest_productions(),
            samplers: Map::default(),
            random: Random::new(seed),
        }
    }

    /// The terminals of one derivation, unless there is none.
    pub fn draw(&mut self, meter: &mut Meter) -> Result<Option<Vec<Piece>>, Error> {
        let Some((fewest, _)) = self.shortest[self.start.index()] else { return Ok(None) };
        if fewest > MAX_LENGTH as u64 {
            return Err(too_long());
        }
        // Each doubling is rarer, but some sentences have room for a very long alternative.
        let doublings =
            self.random.below(3) + (self.random.bits().trailing_ones() as usize / 2).min(8);
        let slack = self.random.below(16 << doublings) as u64;
        let (plan, mut choices) =
            (Arc::clone(&self.plan), CHOICES_PER_TERMINAL * (1 + fewest + slack));
        let (mut pending, mut pieces) = (vec![(Symbol::Rule(self.start), slack)], Vec::new());
        // What one symbol leaves unspent goes to the next.
        let (mut spare, mut text_bytes) = (0, 0);
        while let Some((symbol, share)) = pending.pop() {
            spare += share;
            let steps = match symbol {
                Symbol::Terminal(terminal) => {
                    let piece = self.piece(terminal);
                    let length = piece.text.len();
                    pieces.push(piece);
                    text_bytes += length;
                    100 + 20 * length
                }
                Symbol::Rule(rule) => {
                    if let Some(&[gap]) =
                        plan.grammar.guard_of(rule).and_then(|guard| guard.any_of.as_deref())
                        && plan.grammar[gap].is_gap()
                    {
                        pieces.push(Piece { gap: Some(gap), ..Piece::default() });
                    }
                    choices = choices.saturating_sub(1);
                    if let Some(production) = self.choose(rule, spare, choices > 0) {
                        spare -= self.surplus(production);
                        self.push_symbols(
                            &plan.grammar[production].symbols,
                            &mut spare,
                            &mut pending,
                        );
                    }
                    50 + 20 * plan.grammar[rule].productions.len()
                }
            };
            meter.charge(steps, || bytes(&pending) + bytes(&pieces) + text_bytes)?;
        }
        Ok(Some(pieces))
    }

    fn piece(&mut self, terminal: TerminalId) -> Piece {
        let grammar = &*self.plan.grammar;
        let (pattern, gap) = (grammar[terminal].pattern, grammar[terminal].skip);
        if grammar[pattern].is_gap() {
            return Piece { gap: Some(pattern), ..Piece::default() };
        }
        let sampler =
            self.samplers.entry(pattern).or_insert_with(|| Sampler::new(grammar, pattern));
        Piece { text: sampler.draw(grammar, &mut self.random), token: gap.map(|_| pattern), gap }
    }

    /// A production whose surplus is within `slack`. Without a free choice it is the shortest, or
    /// none if that derives nothing, since even an empty tree may be huge.
    fn choose(&mut self, rule: RuleId, slack: u64, is_free: bool) -> Option<ProductionId> {
        let (fewest, shortest) = self.shortest[rule.index()]?;
        if !is_free {
            return (fewest > 0).then_some(shortest);
        }
        let (grammar, mut total, mut chosen) = (&*self.plan.grammar, 0.0, shortest);
        for production in self.plan.grammar.usable_productions(rule) {
            if self.surplus(production) <= slack {
                // Even odds would make most lists one item long.
                let is_longer_list = grammar[rule].kind == RuleKind::List && production != shortest;
                let weight = if is_longer_list { 2.0 } else { grammar[production].weight };
                total += weight;
                if self.random.fraction() * total < weight {
                    chosen = production;
                }
            }
        }
        Some(chosen)
    }

    /// How many more terminals a production needs than its rule's shortest.
    fn surplus(&self, production: ProductionId) -> u64 {
        let fewest = |rule: RuleId| self.shortest[rule.index()].map_or(0, |(fewest, _)| fewest);
        let production = &self.plan.grammar[production];
        let lengths = production.symbols.iter().map(|symbol| symbol.rule().map_or(1, fewest));
        lengths.fold(0, u64::saturating_add) - fewest(production.rule)
    }

    /// Pushes `symbols`, the last first, and gives each rule among them a share of `slack`.
    fn push_symbols(
        &mut self,
        symbols: &[Symbol],
        slack: &mut u64,
        pending: &mut Vec<(Symbol, u64)>,
    ) {
        let mut rules = symbols.iter().filter(|symbol| symbol.rule().is_some()).count();
        for &symbol in symbols.iter().rev() {
            let mut share = 0;
            if symbol.rule().is_some() && rules > 1 {
                share = self.random.below(1 + *slack as usize / rules) as u64;
                rules -= 1;
            }
            *slack -= share;
            pending.push((symbol, share));
        }
    }
}
