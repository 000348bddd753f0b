//! Facts about a lowered grammar, each found in time linear in its size.

use crate::bits::Bits;
use crate::cfg::{Cfg, Production, ProductionId, RuleId, Symbol};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Which rules derive something, nothing, or themselves. Guards are taken to pass.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// The rules that derive some sentence.
    pub productive: Bits,
    /// The productions all of whose rules are productive. Engines leave the others out.
    pub usable: Bits,
    /// The rules that derive the empty string.
    pub nullable: Bits,
    /// The rules that can derive themselves and nothing else.
    pub cyclic: Bits,
    /// The rules that can derive a sequence that starts with themselves.
    pub left_recursive: Bits,
    /// The left-recursive rules whose recursion can pass over something nullable.
    pub hidden_left_recursive: Bits,
}

impl Analysis {
    /// Analyses `cfg`.
    pub fn new(cfg: &Cfg) -> Self {
        let rules = cfg.rules.len();
        let (productive, usable) = derivable(cfg, |_| true);
        let (nullable, _) = derivable(cfg, |p| p.symbols.iter().all(|s| s.rule().is_some()));
        let is_solid = |s: &Symbol| s.rule().is_none_or(|rule| !nullable.contains(rule.index()));

        let (mut alone, mut leading) = (vec![Vec::new(); rules], vec![Vec::new(); rules]);
        let mut hidden_edges = Vec::new();
        for production in usable.iter().map(|id| &cfg.productions[id]) {
            let (from, symbols) = (production.rule.index(), &production.symbols);
            let solid = symbols.iter().filter(|s| is_solid(s)).count();
            for (place, symbol) in symbols.iter().enumerate() {
                if let Symbol::Rule(to) = symbol {
                    leading[from].push(to.index());
                    if place > 0 {
                        hidden_edges.push((from, to.index()));
                    }
                    if solid == usize::from(is_solid(symbol)) {
                        alone[from].push(to.index());
                    }
                }
                if is_solid(symbol) {
                    break;
                }
            }
        }
        let cyclic = on_cycles(&alone, &components(&alone));
        let component = components(&leading);
        let hidden = hidden_edges.iter().filter(|&&(from, to)| component[from] == component[to]);
        let hidden = Bits::of(rules, hidden.map(|&(from, _)| component[from]));
        Self {
            productive,
            usable,
            nullable,
            cyclic,
            left_recursive: on_cycles(&leading, &component),
            hidden_left_recursive: Bits::of(
                rules,
                (0..rules).filter(|&r| hidden.contains(component[r])),
            ),
        }
    }

    /// Whether `symbol` derives the empty string.
    #[inline]
    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        symbol.rule().is_some_and(|rule| self.nullable.contains(rule.index()))
    }

    /// The usable productions of `rule`, in order.
    pub fn productions_of(&self, cfg: &Cfg, rule: RuleId) -> impl Iterator<Item = ProductionId> {
        cfg.productions_of(rule).filter(|id| self.usable.contains(id.index()))
    }

    /// The rules that `roots` reach through usable productions, themselves included.
    pub fn reachable(&self, cfg: &Cfg, roots: impl IntoIterator<Item = RuleId>) -> Bits {
        let mut seen = Bits::new(cfg.rules.len());
        let mut pending: Vec<RuleId> = roots.into_iter().collect();
        while let Some(rule) = pending.pop() {
            if seen.insert(rule.index()) {
                let symbols = self.productions_of(cfg, rule).flat_map(|id| &cfg[id].symbols);
                pending.extend(symbols.filter_map(|symbol| symbol.rule()));
            }
        }
        seen
    }

    /// For each productive rule, the fewest terminals that it derives and the production that
    /// starts such a derivation (Knuth's generalisation of Dijkstra's algorithm).
    pub fn shortest_productions(&self, cfg: &Cfg) -> Vec<Option<(u64, ProductionId)>> {
        let mut users = vec![Vec::new(); cfg.rules.len()];
        let mut progress = vec![(0, 0u64); cfg.productions.len()];
        let mut ready = BinaryHeap::new();
        for id in self.usable.iter() {
            for symbol in &cfg.productions[id].symbols {
                match symbol {
                    Symbol::Terminal(_) => progress[id].1 += 1,
                    Symbol::Rule(rule) => {
                        users[rule.index()].push(id);
                        progress[id].0 += 1;
                    }
                }
            }
            ready.extend((progress[id].0 == 0).then_some(Reverse((progress[id].1, id))));
        }
        let mut shortest = vec![None; cfg.rules.len()];
        while let Some(Reverse((length, id))) = ready.pop() {
            let rule = cfg.productions[id].rule.index();
            shortest[rule].get_or_insert((length, ProductionId::new(id)));
            for user in std::mem::take(&mut users[rule]) {
                let (missing, total) = &mut progress[user];
                (*missing, *total) = (*missing - 1, total.saturating_add(length));
                ready.extend((*missing == 0).then_some(Reverse((*total, user))));
            }
        }
        shortest
    }

    /// Whether an LR parser could reduce to `rule` for ever without reading input.
    pub fn may_loop(&self, rule: RuleId) -> bool {
        self.cyclic.contains(rule.index()) || self.hidden_left_recursive.contains(rule.index())
    }
}

/// The rules and productions that have a finite derivation from `allowed` productions alone.
fn derivable(cfg: &Cfg, allowed: impl Fn(&Production) -> bool) -> (Bits, Bits) {
    let mut users = vec![Vec::new(); cfg.rules.len()];
    let mut missing = vec![0; cfg.productions.len()];
    let mut ready = Vec::new();
    for (id, production) in cfg.productions.iter().enumerate().filter(|(_, p)| allowed(p)) {
        for rule in production.symbols.iter().filter_map(|symbol| symbol.rule()) {
            users[rule.index()].push(id);
            missing[id] += 1;
        }
        if missing[id] == 0 {
            ready.push(id);
        }
    }
    let (mut rules, mut productions) = (Bits::new(users.len()), Bits::new(missing.len()));
    while let Some(id) = ready.pop() {
        productions.insert(id);
        let rule = cfg.productions[id].rule.index();
        if rules.insert(rule) {
            for &user in &users[rule] {
                missing[user] -= 1;
                if missing[user] == 0 {
                    ready.push(user);
                }
            }
        }
    }
    (rules, productions)
}

fn on_cycles(edges: &[Vec<usize>], component: &[usize]) -> Bits {
    let returns = |&from: &usize| edges[from].iter().any(|&to| component[to] == component[from]);
    Bits::of(edges.len(), (0..edges.len()).filter(returns))
}

/// For each vertex, a representative of its strongly connected component (Kosaraju's algorithm).
pub fn components(edges: &[Vec<usize>]) -> Vec<usize> {
    let mut reversed = vec![Vec::new(); edges.len()];
    let (mut seen, mut finished) = (Bits::new(edges.len()), Vec::new());
    for root in 0..edges.len() {
        let mut path = if seen.insert(root) { vec![(root, 0)] } else { continue };
        while let Some((vertex, next)) = path.pop() {
            let Some(&to) = edges[vertex].get(next) else {
                finished.push(vertex);
                continue;
            };
            reversed[to].push(vertex);
            path.push((vertex, next + 1));
            if seen.insert(to) {
                path.push((to, 0));
            }
        }
    }
    let mut component = vec![usize::MAX; edges.len()];
    for &root in finished.iter().rev() {
        let mut pending = vec![root];
        while let Some(vertex) = pending.pop() {
            if component[vertex] == usize::MAX {
                component[vertex] = root;
                pending.extend(&reversed[vertex]);
            }
        }
    }
    component
}
