//! The rules written out in place as one automaton with calls. Its paths are the derivations.

use crate::support::Exceeded;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use spinney_compiled::{
    Bits, ByteSet, CompiledGrammar, DEAD, Dfa, Pattern, ProductionId, RuleId, RuleKind, Symbol,
    TerminalId,
};

/// Bounds the nodes, and the work of making them.
const MAX_WORK: usize = 2_000_000;
const NODE_WORK: usize = 10;

/// The shortcut stops with a limit that it exceeded, or else gives up.
pub(super) type Stopped<T = ()> = Result<T, Option<Exceeded>>;

pub(super) type NodeId = u32;

/// Where every rule that is not written out in another ends.
const ACCEPT: NodeId = 0;

#[derive(Clone)]
pub(super) enum Node {
    Accept,
    Read(TerminalId, NodeId),
    /// The rule is not nullable.
    Call(RuleId, NodeId),
    Either(Vec<NodeId>),
}

#[derive(Clone)]
pub(super) struct Network {
    pub grammar: Arc<CompiledGrammar>,
    pub nodes: Vec<Node>,
    /// The rules that are called, and those that lead to such a one.
    pub called: Bits,
    pub recursive: Bits,
    /// For each rule, the bytes with which it may begin.
    pub first_bytes: Vec<ByteSet>,
    /// The bytes that may follow a call.
    pub after_calls: ByteSet,
    starts: Vec<Option<NodeId>>,
    work: usize,
}

/// A rule that is written out from `node` to `next`, within another.
#[derive(Clone, Copy)]
struct Instance {
    rule: RuleId,
    node: NodeId,
    next: NodeId,
    outer: Option<usize>,
}

impl Network {
    /// None if the rules from `root` on do more than spell characters, or are too big.
    pub fn new(grammar: &Arc<CompiledGrammar>, root: RuleId) -> Option<Self> {
        let rules = Vec::from_iter(grammar.reachable(&[root]).iter().map(RuleId::new));
        if !rules.iter().all(|&rule| is_plain(grammar, rule)) {
            return None;
        }
        let none = Bits::new(grammar.rules.len());
        let mut network = Self {
            grammar: Arc::clone(grammar),
            nodes: Vec::new(),
            called: none.clone(),
            recursive: none,
            first_bytes: vec![ByteSet::default(); grammar.rules.len()],
            after_calls: ByteSet::default(),
            starts: Vec::new(),
            work: 0,
        };
        loop {
            (network.nodes, network.starts) = (vec![Node::Accept], vec![None; grammar.rules.len()]);
            let mut roots =
                [root].into_iter().chain(Vec::from_iter(network.called.iter().map(RuleId::new)));
            match roots.try_for_each(|rule| network.write_out(rule).map(drop)) {
                Ok(()) => break,
                Err(recursive) => drop(network.called.insert(recursive?.index())),
            }
        }
        network.analyse(&rules)?;
        network.work = 0;
        Some(network)
    }

    /// The first node of a rule on its own.
    #[inline]
    pub fn start(&mut self, rule: RuleId) -> Stopped<NodeId> {
        self.starts[rule.index()].map_or_else(|| self.write_out(rule).map_err(|_| None), Ok)
    }

    /// Fails with a rule that must be called instead, if one would help.
    fn write_out(&mut self, rule: RuleId) -> Result<NodeId, Option<RuleId>> {
        let (grammar, start) = (Arc::clone(&self.grammar), self.add(Node::Accept)?);
        let mut instances = vec![Instance { rule, node: start, next: ACCEPT, outer: None }];
        let mut place = 0;
        while let Some(&Instance { rule, node, next, .. }) = instances.get(place) {
            let is_list = grammar[rule].kind == RuleKind::List;
            // After an item of a list, there is another or the list ends.
            let after = if is_list { self.add(Node::Accept)? } else { next };
            let (mut firsts, mut again) = (Vec::new(), vec![next]);
            for id in grammar.usable_productions(rule) {
                let repeats = is_list && id.0 > grammar[rule].productions.start;
                let symbols = &grammar[id].symbols[usize::from(repeats)..];
                let first = symbols.iter().try_rfold(after, |next, &symbol| {
                    self.before(symbol, next, &mut instances, place)
                })?;
                if repeats { &mut again } else { &mut firsts }.push(first);
            }
            if is_list {
                self.nodes[after as usize] = Node::Either(again);
            }
            self.nodes[node as usize] = Node::Either(firsts);
            place += 1;
        }
        self.starts[rule.index()] = Some(start);
        Ok(start)
    }

    /// The node that passes `symbol` and goes on to `next`, within the instance at `place`.
    fn before(
        &mut self,
        symbol: Symbol,
        next: NodeId,
        instances: &mut Vec<Instance>,
        place: usize,
    ) -> Result<NodeId, Option<RuleId>> {
        let rule = match symbol {
            Symbol::Terminal(terminal) => return self.add(Node::Read(terminal, next)),
            Symbol::Rule(rule) if self.called.contains(rule.index()) => {
                return self.add(Node::Call(rule, next));
            }
            Symbol::Rule(rule) => rule,
        };
        let mut callable = None;
        for outer in
            core::iter::successors(Some(instances[place]), |inner| Some(instances[inner.outer?]))
        {
            self.work += 1;
            if !self.grammar.analysis.nullable.contains(outer.rule.index()) {
                callable = Some(outer.rule);
            }
            // Recursion in tail position is a loop.
            if outer.rule == rule {
                return if outer.next == next { Ok(outer.node) } else { Err(callable) };
            }
        }
        let node = self.add(Node::Accept)?;
        instances.push(Instance { rule, node, next, outer: Some(place) });
        Ok(node)
    }

    fn add(&mut self, node: Node) -> Result<NodeId, Option<RuleId>> {
        self.work += NODE_WORK;
        self.nodes.push(node);
        if self.work > MAX_WORK { Err(None) } else { Ok(self.nodes.len() as NodeId - 1) }
    }

    /// The bytes with which a symbol may begin.
    #[inline]
    pub fn first_bytes_of(&self, symbol: Symbol) -> ByteSet {
        match symbol {
            Symbol::Terminal(terminal) => self.grammar.pattern_of(terminal).first_bytes,
            Symbol::Rule(rule) => self.first_bytes[rule.index()],
        }
    }

    fn analyse(&mut self, rules: &[RuleId]) -> Option<()> {
        let (grammar, mut grew) = (Arc::clone(&self.grammar), true);
        self.recursive = self.called.clone();
        while core::mem::take(&mut grew) {
            for id in rules.iter().rev().flat_map(|&rule| grammar.usable_productions(rule)) {
                let (rule, mut is_first) = (grammar[id].rule.index(), true);
                for &symbol in &grammar[id].symbols {
                    let bytes = self.first_bytes[rule].or(self.first_bytes_of(symbol));
                    grew |=
                        is_first && core::mem::replace(&mut self.first_bytes[rule], bytes) != bytes;
                    grew |=
                        symbol.rule().is_some_and(|inner| self.recursive.contains(inner.index()))
                            && self.recursive.insert(rule);
                    is_first &= grammar.analysis.is_nullable(symbol);
                    self.work += 1;
                }
            }
            (self.work <= 2 * MAX_WORK).then_some(())?;
        }
        let after_call =
            |node: &Node| if let Node::Call(_, next) = *node { Some(next) } else { None };
        let (mut pending, mut seen) =
            (Vec::from_iter(self.nodes.iter().filter_map(after_call)), Bits::new(self.nodes.len()));
        while let Some(node) = pending.pop() {
            let symbol = match self.nodes[node as usize] {
                Node::Read(terminal, _) => Symbol::Terminal(terminal),
                Node::Call(rule, _) => Symbol::Rule(rule),
                Node::Either(ref options) if seen.insert(node as usize) => {
                    pending.extend(options);
                    continue;
                }
                _ => continue,
            };
            self.after_calls = self.after_calls.or(self.first_bytes_of(symbol));
        }
        Some(())
    }
}

/// Whether each derivation of the rule is a tree, it has no left recursion but a list's, and its
/// terminals depend on nothing around them.
fn is_plain(grammar: &CompiledGrammar, id: RuleId) -> bool {
    let (rule, analysis) = (&grammar[id], &grammar.analysis);
    let repeats_on_nothing = || {
        grammar[ProductionId(rule.productions.start)]
            .symbols
            .iter()
            .all(|&symbol| analysis.is_nullable(symbol))
    };
    let loops = match rule.kind {
        RuleKind::List => repeats_on_nothing(),
        _ => analysis.left_recursive.contains(id.index()),
    };
    let mut terminals = grammar
        .usable_productions(id)
        .flat_map(|id| &grammar[id].symbols)
        .filter_map(|symbol| symbol.terminal());
    !(loops
        || analysis.cyclic.contains(id.index())
        || grammar.is_conditional(id)
        || rule.first_only
        || rule.label.is_some())
        && terminals.all(|terminal| {
            grammar[terminal].skip.is_none() && ends_at_once(grammar.pattern_of(terminal))
        })
}

/// Whether a match is complete as soon as there is one.
fn ends_at_once(pattern: &Pattern) -> bool {
    let is_prefix_free = |dfa: &Dfa| {
        let mut rows = dfa.next.chunks(dfa.width).zip(&dfa.accepting);
        rows.all(|(row, &accepts)| !accepts || row.iter().all(|&next| next == DEAD))
    };
    pattern.stands_alone()
        && pattern.then.is_none()
        && (pattern.literal().is_some() || pattern.dfa().is_some_and(is_prefix_free))
}
