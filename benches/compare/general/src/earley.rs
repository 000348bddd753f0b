//! Adapters for `gearley` and its later release under another name, `earley-omnitool`.

macro_rules! adapter {
    ($module:ident, $label:literal, $engine:ident, $cfg:ident) => {
        pub mod $module {
            use crate::{Contender, Grammar, Sym};
            use std::hint::black_box;
            use std::time::{Duration, Instant};
            use $cfg::Symbol;
            use $engine::forest::{Bocage, Forest, NullForest};
            use $engine::grammar::InternalGrammar;
            use $engine::item::CompletedItem;
            use $engine::recognizer::Recognizer;

            /// Do not give it a grammar with a cycle: it allocates until memory runs out.
            pub struct Peer {
                grammar: InternalGrammar,
                syms: Vec<Symbol>,
                end: Symbol,
            }

            impl Peer {
                fn run<F: Forest>(
                    &self,
                    forest: F,
                    tokens: &[Sym],
                    leaf: impl Fn(usize) -> F::LeafValue,
                ) -> (Option<F::NodeRef>, Recognizer<'_, F>) {
                    let mut r = Recognizer::new(&self.grammar, forest);
                    let symbols = tokens.iter().map(|&t| self.syms[t as usize]);
                    let mut symbols = symbols.chain([self.end]).enumerate().peekable();
                    while let Some((i, symbol)) = symbols.next() {
                        r.begin_earleme();
                        // Without the hint, right recursion is quadratic.
                        r.lookahead_hint(symbols.peek().map(|next| next.1));
                        r.scan(symbol, leaf(i));
                        if !r.end_earleme() {
                            return (None, r);
                        }
                    }
                    (r.finished_node(), r)
                }

                /// Like `parse`, but builds no forest.
                pub fn recognize(&self, tokens: &[Sym]) -> bool {
                    self.run(NullForest, tokens, |_| ()).0.is_some()
                }
            }

            impl Contender for Peer {
                const NAME: &'static str = $label;

                fn prepare(grammar: &Grammar) -> Option<Self> {
                    let mut g = $cfg::earley::Grammar::new();
                    let syms: Vec<Symbol> = grammar.names.iter().map(|_| g.sym()).collect();
                    for rule in &grammar.rules {
                        let rhs: Vec<Symbol> = rule.rhs.iter().map(|&s| syms[s as usize]).collect();
                        g.rule(syms[rule.lhs as usize]).rhs(rhs);
                    }
                    // With unit rules the engine can split the root over several nodes and
                    // return only one, which loses trees on 30 ATIS sentences. The rule
                    // `top -> start end` gathers them.
                    let (top, end) = g.sym();
                    g.rule(top).rhs([syms[grammar.start as usize], end]);
                    g.set_start(top);
                    Some(Peer { grammar: InternalGrammar::from_grammar(&g), syms, end })
                }

                fn parse(&self, tokens: &[Sym]) -> (bool, Duration) {
                    let start = Instant::now();
                    let result =
                        black_box(self.run(Bocage::new(&self.grammar), tokens, |i| i as u32));
                    (result.0.is_some(), start.elapsed())
                }

                fn count(&self, tokens: &[Sym]) -> u64 {
                    self.run(Count(0), tokens, |_| ()).0.unwrap_or(0)
                }
            }

            /// Counts trees in place of storing them. The engine does not report empty
            /// derivations, so a nullable symbol counts as having exactly one.
            struct Count(u64);

            impl Forest for Count {
                type NodeRef = u64;
                type LeafValue = ();
                const FOREST_BYTES_PER_RECOGNIZER_BYTE: usize = 0;

                fn begin_sum(&mut self) {
                    self.0 = 0;
                }
                fn push_summand(&mut self, item: CompletedItem<u64>) {
                    let product = item.left_node.wrapping_mul(item.right_node.unwrap_or(1));
                    self.0 = self.0.wrapping_add(product);
                }
                fn sum(&mut self, _: Symbol, _: u32) -> u64 {
                    self.0
                }
                fn leaf(&mut self, _: Symbol, _: u32, _: ()) -> u64 {
                    1
                }
                fn nulling(&self, _: Symbol) -> u64 {
                    1
                }
            }
        }
    };
}

adapter!(gearley4, "gearley", gearley, gearley_cfg);
adapter!(omnitool, "omnitool", earley_omnitool, omnitool_cfg);
