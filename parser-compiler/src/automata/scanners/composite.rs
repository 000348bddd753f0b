//! One table for a token that is made of other items.
//!
//! A regex within it has only its one match. So a thread that goes on after a regex keeps
//! *watching* that regex, and dies if it matches further; `!x` is watched likewise. Where a table
//! cannot say in time that a match stands, there is none, and the token is matched from its rules.

use super::table::{Key, Table, exact, joint_columns};
use spinney_compiled::{
    CompiledGrammar, Condition, DEAD, Dfa, DfaState, Pattern, PatternId, ProductionId, RuleId,
    RuleKind, Symbol,
};

const MAX_NODES: usize = 20_000;

/// The node at which the item has matched.
const END: usize = 0;

/// The table whose match is the longest text that `rule` derives.
pub(super) fn longest(grammar: &CompiledGrammar, rule: RuleId) -> Option<Dfa> {
    table(grammar, Symbol::Rule(rule), false)
}

/// With `every_end`, the table accepts exactly where the item may end.
fn table(grammar: &CompiledGrammar, item: Symbol, every_end: bool) -> Option<Dfa> {
    let (dfas, patterns) = (Vec::new(), Vec::new());
    let mut graph = Graph { grammar, nodes: vec![Node::Fork(Vec::new())], dfas, patterns };
    let first = graph.symbol(item, END)?;
    let mut threads = Vec::new();
    graph.enter(first, &[], &mut threads);
    let dfas = Vec::from_iter(&graph.dfas);
    let mut table = Table::new(joint_columns(&dfas), key_of(threads));
    let mut is_exact = true;
    while let Some(key) = table.pending().filter(|_| is_exact) {
        let threads = Vec::from_iter(key.split(|&part| part == SEPARATOR));
        is_exact =
            !every_end || threads.iter().all(|thread| !has_ended(thread) || thread.len() == 2);
        table.add_row(threads.iter().any(|thread| has_ended(thread)), &mut |byte| {
            let (mut next, mut retracts) = (Vec::new(), false);
            for thread in &threads {
                retracts |= !graph.step(thread, byte, &mut next) && thread[0] == END as u32;
            }
            // An end that is taken back does no harm if a later one replaces it.
            is_exact &= !retracts || next.iter().any(|thread| has_ended(thread));
            key_of(next)
        });
    }
    table.finish().filter(|_| is_exact)
}

/// A thread is its node, its state there, and what it watches. At [`END`] its state is 1 if it has
/// just arrived, and 0 if it only watches on.
type Thread = Vec<u32>;

const SEPARATOR: u32 = u32::MAX;

fn has_ended(thread: &[u32]) -> bool {
    thread[..2] == [END as u32, 1]
}

fn key_of(mut threads: Vec<Thread>) -> Key {
    threads.sort_unstable();
    threads.dedup();
    threads.join(&SEPARATOR)
}

fn watch(dfa: usize, state: DfaState) -> u32 {
    (dfa as u32) << 16 | u32::from(state)
}

enum Node {
    Fork(Vec<usize>),
    /// Reads to the table's last end, or with `any_end` to each.
    Read {
        dfa: usize,
        any_end: bool,
        next: usize,
    },
    Not {
        dfa: usize,
        next: usize,
    },
}

struct Graph<'a> {
    grammar: &'a CompiledGrammar,
    nodes: Vec<Node>,
    dfas: Vec<Dfa>,
    /// The patterns that have a table in `dfas`.
    patterns: Vec<(PatternId, usize)>,
}

impl Graph<'_> {
    fn add(&mut self, node: Node) -> Option<usize> {
        self.nodes.push(node);
        (self.nodes.len() <= MAX_NODES).then_some(self.nodes.len() - 1)
    }

    fn keep(&mut self, dfa: Dfa) -> usize {
        self.dfas.push(dfa);
        self.dfas.len() - 1
    }

    /// The node that matches `item` and goes on to `next`.
    fn symbol(&mut self, item: Symbol, next: usize) -> Option<usize> {
        let grammar = self.grammar;
        let node = match item {
            Symbol::Terminal(terminal) => {
                let id = grammar[terminal].pattern;
                if self.patterns.iter().all(|known| known.0 != id) {
                    let dfa = self.keep(without_exceptions(grammar, &grammar[id])?);
                    self.patterns.push((id, dfa));
                }
                let dfa = self.patterns.iter().find(|known| known.0 == id)?.1;
                Node::Read { dfa, any_end: false, next }
            }
            Symbol::Rule(rule) => match (grammar.guard_of(rule), grammar[rule].condition) {
                (Some(guard), _) if guard.wanted => return None,
                (Some(guard), _) => {
                    Node::Not { dfa: self.keep(table(grammar, guard.item, false)?), next }
                }
                (_, Some(Condition::Except(other))) => {
                    let own = *grammar[grammar.productions_of(rule).next()?].symbols.first()?;
                    let rest =
                        difference(&table(grammar, own, true)?, &table(grammar, other, true)?);
                    Node::Read { dfa: self.keep(rest?), any_end: true, next }
                }
                _ if grammar[rule].kind == RuleKind::List => return self.list(rule, next),
                _ => {
                    let mut options = Vec::new();
                    for id in grammar.productions_of(rule) {
                        options.push(self.sequence(&grammar[id].symbols, next)?);
                    }
                    Node::Fork(options)
                }
            },
        };
        self.add(node)
    }

    fn sequence(&mut self, symbols: &[Symbol], next: usize) -> Option<usize> {
        symbols.iter().try_rfold(next, |next, &symbol| self.symbol(symbol, next))
    }

    fn list(&mut self, rule: RuleId, next: usize) -> Option<usize> {
        let longer = &self.grammar[ProductionId(self.grammar[rule].productions.start + 1)].symbols;
        let (item, separator) = longer[1..].split_last()?;
        let again = self.add(Node::Fork(Vec::new()))?;
        let item = self.symbol(*item, again)?;
        self.nodes[again] = Node::Fork(vec![self.sequence(separator, item)?, next]);
        Some(item)
    }

    /// Adds the threads that start at `node`.
    fn enter(&self, node: usize, watched: &[u32], threads: &mut Vec<Thread>) {
        let (mut pending, mut seen) = (vec![(node, watched.to_vec())], Vec::new());
        while let Some((node, mut watched)) = pending.pop() {
            watched.sort_unstable();
            watched.dedup();
            if seen.iter().any(|known: &(usize, Thread)| known.0 == node && known.1 == watched) {
                continue;
            }
            seen.push((node, watched.clone()));
            match self.nodes[node] {
                _ if node == END => threads.push([&[END as u32, 1], &watched[..]].concat()),
                Node::Fork(ref options) => {
                    pending.extend(options.iter().map(|&option| (option, watched.clone())));
                }
                Node::Read { dfa, any_end, next } => {
                    let dfa = &self.dfas[dfa];
                    threads.push([&[node as u32, dfa.start.into()], &watched[..]].concat());
                    pending.extend((any_end && dfa.accepts(dfa.start)).then_some((next, watched)));
                }
                Node::Not { dfa, .. } if self.dfas[dfa].accepts(self.dfas[dfa].start) => {}
                Node::Not { dfa, next } => {
                    watched.push(watch(dfa, self.dfas[dfa].start));
                    pending.push((next, watched));
                }
            }
        }
    }

    /// Adds what becomes of `thread` on `byte`. Says no if something that it watches matches.
    fn step(&self, thread: &[u32], byte: u8, threads: &mut Vec<Thread>) -> bool {
        let mut watched = Vec::new();
        for &part in &thread[2..] {
            let dfa = part as usize >> 16;
            match self.dfas[dfa].next(part as DfaState, byte) {
                DEAD => {}
                state if self.dfas[dfa].accepts(state) => return false,
                state => watched.push(watch(dfa, state)),
            }
        }
        let Node::Read { dfa: place, any_end, next } = self.nodes[thread[0] as usize] else {
            threads
                .extend((!watched.is_empty()).then(|| [&[END as u32, 0], &watched[..]].concat()));
            return true;
        };
        let dfa = &self.dfas[place];
        let state = dfa.next(thread[1] as DfaState, byte);
        let goes_on = goes_on(dfa, state);
        if goes_on {
            threads.push([&[thread[0], state.into()], &watched[..]].concat());
        }
        if dfa.accepts(state) {
            watched.extend((goes_on && !any_end).then_some(watch(place, state)));
            self.enter(next, &watched, threads);
        }
        true
    }
}

fn goes_on(dfa: &Dfa, state: DfaState) -> bool {
    state != DEAD
        && dfa.next[usize::from(state) * dfa.width..][..dfa.width].iter().any(|&to| to != DEAD)
}

/// Exceptions fit a table only where no match could be longer, as with single characters.
fn without_exceptions(grammar: &CompiledGrammar, pattern: &Pattern) -> Option<Dfa> {
    let has_one_end = |dfa: &Dfa| {
        (0..dfa.accepting.len() as DfaState).all(|it| !dfa.accepts(it) || !goes_on(dfa, it))
    };
    let mut dfa = exact(pattern)?.into_owned();
    for &other in &pattern.except {
        let other =
            exact(&grammar[other]).filter(|other| has_one_end(other) && has_one_end(&dfa))?;
        dfa = difference(&dfa, &other)?;
    }
    Some(dfa)
}

/// Accepts where `own` does and `other` does not.
fn difference(own: &Dfa, other: &Dfa) -> Option<Dfa> {
    let key =
        |a: DfaState, b: DfaState| if a == DEAD { Key::new() } else { vec![a.into(), b.into()] };
    let mut table = Table::new(joint_columns(&[own, other]), key(own.start, other.start));
    while let Some(pair) = table.pending() {
        let (a, b) = (pair[0] as DfaState, pair[1] as DfaState);
        let accepts = own.accepts(a) && !other.accepts(b);
        table.add_row(accepts, &mut |byte| key(own.next(a, byte), other.next(b, byte)));
    }
    table.finish()
}
