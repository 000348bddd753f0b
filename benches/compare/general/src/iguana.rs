//! Adapter for `iguana`, a GLL parser generator. Its parsers are made by `build.rs`, so it
//! takes only the synthetic grammars. It reads characters, one for each token.

use crate::workloads::SYNTHETIC;
use crate::{Contender, Grammar, Sym};
use iguana_runtime::arena::Arena;
use iguana_runtime::ids::{NonterminalId, SPPFNodeId};
use iguana_runtime::input::Input;
use iguana_runtime::parser::{GLLResult, Parser};
use iguana_runtime::sppf::SPPFNode;
use rustc_hash::FxHashMap;
use std::time::{Duration, Instant};

#[allow(warnings, clippy::all)]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/iguana.rs"));
}

/// Parses, and counts the trees if asked. `None` stands for a rejected input.
type Run = fn(&Input, bool) -> (Option<u64>, Duration);

pub struct Peer {
    run: Run,
    names: Vec<String>,
}

impl Peer {
    fn input(&self, tokens: &[Sym]) -> Input {
        let text: String =
            tokens.iter().map(|&t| self.names[t as usize].trim_matches('"')).collect();
        Input::from(text)
    }
}

impl Contender for Peer {
    const NAME: &'static str = "iguana";

    fn prepare(grammar: &Grammar) -> Option<Self> {
        macro_rules! pick {
            ($name:expr => $($module:ident)*) => {
                match $name {
                    $(stringify!($module) => |input, count| {
                        use generated::$module::{grammar::START_S, parser::PeerParser};
                        let start = Instant::now();
                        let arena = Arena::new();
                        run(PeerParser::new(input, &arena), START_S, start, count)
                    },)*
                    _ => return None,
                }
            };
        }
        let name = SYNTHETIC.iter().find(|w| Grammar::from_text(w.1) == *grammar)?.0;
        let run: Run = pick!(name => catalan sum sss arith right);
        Some(Peer { run, names: grammar.names.clone() })
    }

    fn parse(&self, tokens: &[Sym]) -> (bool, Duration) {
        let (result, time) = (self.run)(&self.input(tokens), false);
        (result.is_some(), time)
    }

    fn count(&self, tokens: &[Sym]) -> u64 {
        (self.run)(&self.input(tokens), true).0.unwrap_or(0)
    }
}

/// Times `Parser::run`, which stops at the packed forest and builds no typed tree.
fn run<'i, 'a, P: Parser<'i, 'a>>(
    mut parser: P,
    symbol: NonterminalId,
    start: Instant,
    count: bool,
) -> (Option<u64>, Duration) {
    let result = parser.run(symbol);
    let time = start.elapsed();
    match result {
        GLLResult::Success(s) if count => (Some(count_trees(&parser, s.sppf_node_id)), time),
        GLLResult::Success(_) => (Some(0), time),
        GLLResult::Failure(_) => (None, time),
    }
}

/// The forest must have no cycle.
fn count_trees<'i, 'a, P: Parser<'i, 'a>>(parser: &P, root: SPPFNodeId) -> u64 {
    let mut counts: FxHashMap<SPPFNodeId, u64> = FxHashMap::default();
    let mut stack = vec![root];
    while let Some(&id) = stack.last() {
        if counts.contains_key(&id) {
            stack.pop();
            continue;
        }
        // Each alternative is a left child and perhaps a right one.
        let alternatives: Vec<(SPPFNodeId, Option<SPPFNodeId>)> = match parser.sppf_node(id) {
            SPPFNode::Terminal(_) => {
                counts.insert(id, 1);
                continue;
            }
            SPPFNode::Nonterminal(n) => {
                let more = parser.nonterminal_nodes_children_map().get(&id).into_iter().flatten();
                more.map(|m| m.0).chain([n.child]).map(|c| (c, None)).collect()
            }
            SPPFNode::Intermediate(n) => {
                let more = parser.intermediate_nodes_children_map().get(&id).into_iter().flatten();
                more.chain([&n.child]).map(|c| (c.0, Some(c.1))).collect()
            }
        };
        let depth = stack.len();
        let children = alternatives.iter().flat_map(|a| [Some(a.0), a.1]).flatten();
        stack.extend(children.filter(|c| !counts.contains_key(c)));
        if stack.len() == depth {
            let product =
                |a: &(_, Option<_>)| counts[&a.0].wrapping_mul(a.1.map_or(1, |r| counts[&r]));
            let total = alternatives.iter().map(product).fold(0, u64::wrapping_add);
            counts.insert(id, total);
        }
    }
    counts[&root]
}
