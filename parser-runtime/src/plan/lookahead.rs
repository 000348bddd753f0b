//! FIRST and FOLLOW, turned round: for the terminals that match at a position, which parts of
//! the grammar can go on there. A row is made when its terminals are first met, so a large
//! lexicon costs nothing until it is used.

use super::prepared::Prepared;
use super::trie::NodeId;
use crate::support::{Map, bytes, sort_by};
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::{Bits, Ones, RuleId, Symbol, TerminalId};

const UNKNOWN: u32 = u32::MAX;

/// What can go on before one of a set of terminals. Before the end of the input, every rule may end.
pub(crate) struct Class {
    /// Sorted.
    pub terminals: Vec<TerminalId>,
    /// The trie nodes whose symbol is worth trying.
    enters: Bits,
    /// The trie nodes from which their rule can read on or end.
    goes_on: Bits,
    /// The rules that may end here.
    ends: Bits,
    /// A dense numbering of the rules that may be called here.
    ranks: Vec<u32>,
    pub callable: u32,
    /// The last run that used it.
    run: u64,
}

impl Class {
    #[inline]
    pub fn goes_on(&self, node: NodeId) -> bool {
        self.goes_on.contains(node as usize)
    }

    #[inline]
    pub fn may_end(&self, rule: RuleId) -> bool {
        self.ends.contains(rule.index())
    }

    /// The number of a rule that may be called here, below [`callable`](Self::callable).
    #[inline]
    pub fn rank(&self, rule: RuleId) -> u32 {
        self.ranks[rule.index()]
    }

    /// Those of the first nodes of `children` whose symbol is worth trying. Takes the nodes that
    /// it looked at off the range.
    #[inline]
    pub fn take_enterable(
        &self,
        children: &mut Range<NodeId>,
    ) -> impl Iterator<Item = NodeId> + use<> {
        let first = children.start;
        let count = (children.end - first).min(64 - first % 64);
        children.start += count;
        let bits =
            self.enters.words()[first as usize / 64] >> (first % 64) & u64::MAX >> (64 - count);
        Ones(bits).map(move |offset| first + offset)
    }

    fn bytes(&self) -> usize {
        2 * bytes(self.enters.words())
            + bytes(self.ends.words())
            + bytes(&self.ranks)
            + bytes(&self.terminals)
    }
}

pub(crate) struct Classes {
    classes: Vec<Class>,
    singles: Vec<u32>,
    others: Map<Vec<TerminalId>, u32>,
    /// By a symbol's code, the rules that can start with it.
    starters: Vec<Vec<RuleId>>,
    /// For each rule, the rules that it can end with.
    tails: Vec<Vec<RuleId>>,
    run: u64,
    /// What this run would have spent, and would hold, had the cache been empty.
    pub run_steps: usize,
    pub run_bytes: usize,
    bytes: usize,
}

impl Classes {
    pub fn new(plan: &Prepared) -> Self {
        let (grammar, analysis) = (&plan.grammar, &plan.grammar.analysis);
        let mut starters =
            vec![Vec::new(); 2 * grammar.rules.len().max(grammar.terminals.len() + 1)];
        let mut tails = vec![Vec::new(); grammar.rules.len()];
        for production in analysis.usable.iter().map(|id| &grammar.productions[id]) {
            let symbols = &production.symbols;
            let leading =
                symbols.iter().take_while(|&&symbol| analysis.is_nullable(symbol)).count();
            for symbol in symbols.iter().take(leading + 1) {
                starters[symbol.code() as usize].push(production.rule);
            }
            let trailing =
                symbols.iter().rev().take_while(|&&symbol| analysis.is_nullable(symbol)).count();
            tails[production.rule.index()]
                .extend(symbols.iter().rev().take(trailing + 1).filter_map(|s| s.rule()));
        }
        for rules in starters.iter_mut().chain(&mut tails) {
            sort_by(rules, RuleId::cmp);
            rules.dedup();
        }
        Self {
            classes: Vec::new(),
            singles: vec![UNKNOWN; grammar.terminals.len() + 1],
            others: Map::default(),
            starters,
            tails,
            run: 0,
            run_steps: 0,
            run_bytes: 0,
            bytes: 0,
        }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Starts the accounts of a run, so that limits do not depend on what earlier calls cached.
    pub fn begin_run(&mut self) {
        (self.run, self.run_steps, self.run_bytes) = (self.run + 1, 0, 0);
    }

    /// The class of these terminals, which must be sorted.
    #[inline]
    pub fn id(&mut self, plan: &Prepared, terminals: &[TerminalId]) -> u32 {
        let mut id = match terminals {
            [only] => self.singles[only.index()],
            _ => self.others.get(terminals).copied().unwrap_or(UNKNOWN),
        };
        if id == UNKNOWN {
            id = self.add(plan, terminals);
        }
        let class = &mut self.classes[id as usize];
        if class.run != self.run {
            class.run = self.run;
            self.run_steps += plan.trie.nodes.len();
            self.run_bytes += class.bytes();
        }
        id
    }

    #[cold]
    fn add(&mut self, plan: &Prepared, terminals: &[TerminalId]) -> u32 {
        let id = self.classes.len() as u32;
        match terminals {
            [only] => self.singles[only.index()] = id,
            _ => drop(self.others.insert(terminals.to_vec(), id)),
        }
        let class = self.build(plan, terminals);
        self.bytes += class.bytes();
        self.classes.push(class);
        id
    }

    fn build(&self, plan: &Prepared, terminals: &[TerminalId]) -> Class {
        let (nodes, rules) = (&plan.trie.nodes, plan.grammar.rules.len());
        let codes = terminals.iter().map(|&terminal| Symbol::Terminal(terminal).code() as usize);
        let starts = closure(self.starters.len(), codes.collect(), |code| {
            self.starters[code].iter().map(|&rule| Symbol::Rule(rule).code() as usize)
        });
        let starts = |node: usize| starts.contains(nodes[node].symbol.code() as usize);
        let is_nullable = |node: usize| plan.grammar.analysis.is_nullable(nodes[node].symbol);

        let mut reads = Bits::new(nodes.len());
        for (id, node) in nodes.iter().enumerate().rev() {
            let mut children = node.children.clone().map(|child| child as usize);
            if children.any(|child| starts(child) || reads.contains(child) && is_nullable(child)) {
                reads.insert(id);
            }
        }
        let followed = if terminals.last() == Some(&plan.grammar.end_of_input()) {
            (0..rules).collect()
        } else {
            let inner = reads.iter().filter(|&node| node >= rules);
            inner.filter_map(|node| nodes[node].symbol.rule()).map(RuleId::index).collect()
        };
        let ends =
            closure(rules, followed, |rule| self.tails[rule].iter().map(|tail| tail.index()));

        let may_end =
            |&node: &usize| nodes[node].nullable_rest && ends.contains(nodes[node].rule.index());
        let mut goes_on = Bits::of(nodes.len(), (0..nodes.len()).filter(may_end));
        goes_on.union(&reads);
        let enters = (rules..nodes.len())
            .filter(|&node| starts(node) || goes_on.contains(node) && is_nullable(node));
        let (mut ranks, mut callable) = (vec![UNKNOWN; rules], 0);
        for rule in goes_on.iter().take_while(|&node| node < rules) {
            ranks[rule] = callable;
            callable += 1;
        }
        Class {
            terminals: terminals.to_vec(),
            enters: Bits::of(nodes.len(), enters),
            goes_on,
            ends,
            ranks,
            callable,
            run: 0,
        }
    }
}

impl core::ops::Index<u32> for Classes {
    type Output = Class;

    #[inline]
    fn index(&self, id: u32) -> &Class {
        &self.classes[id as usize]
    }
}

fn closure<I: Iterator<Item = usize>>(
    bound: usize,
    mut pending: Vec<usize>,
    next: impl Fn(usize) -> I,
) -> Bits {
    let mut reached = Bits::new(bound);
    while let Some(item) = pending.pop() {
        if reached.insert(item) {
            pending.extend(next(item));
        }
    }
    reached
}
