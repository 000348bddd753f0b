//! Facts about a lowered grammar, each found in time linear in its size.

use spinney_compiled::{Analysis, Bits, CompiledGrammar, Production, Symbol};

pub(crate) fn analyse(grammar: &CompiledGrammar) -> Analysis {
    let rules = grammar.rules.len();
    let (productive, usable) = derivable(grammar, |_| true);
    let (nullable, _) = derivable(grammar, |p| p.symbols.iter().all(|s| s.rule().is_some()));
    let is_solid = |s: &Symbol| s.rule().is_none_or(|rule| !nullable.contains(rule.index()));

    let (mut alone, mut leading) = (vec![Vec::new(); rules], vec![Vec::new(); rules]);
    let mut hidden_edges = Vec::new();
    for production in usable.iter().map(|id| &grammar.productions[id]) {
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
    Analysis {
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

/// The rules and productions that have a finite derivation from `allowed` productions alone.
fn derivable(grammar: &CompiledGrammar, allowed: fn(&Production) -> bool) -> (Bits, Bits) {
    let mut users = vec![Vec::new(); grammar.rules.len()];
    let mut missing = vec![0; grammar.productions.len()];
    let mut ready = Vec::new();
    for (id, production) in grammar.productions.iter().enumerate().filter(|(_, p)| allowed(p)) {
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
        let rule = grammar.productions[id].rule.index();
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
