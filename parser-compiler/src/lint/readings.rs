//! Every tree of a short sentence, found by following all of an LR automaton's actions. The macro
//! has no engine at hand, and this needs no more than a few hundred steps.

use spinney_compiled::{
    Action, Automaton, CompiledGrammar, Condition, Matching, PatternId, ProductionId, Reader,
    RuleKind, StateId, Symbol, TerminalId,
};
use std::collections::VecDeque;
use std::ops::Range;
use std::rc::Rc;

/// A sentence that takes more steps than this is given up. It also bounds a tree's depth.
const MAX_STEPS: usize = 1500;

/// A tree, which is also an entry of a parser's stack.
pub(super) struct Tree {
    pub symbol: Symbol,
    pub production: Option<ProductionId>,
    /// Its positions, with what is skipped at its end.
    pub span: Range<usize>,
    pub children: Vec<Rc<Tree>>,
}

impl Tree {
    pub fn leaves(&self) -> Vec<&Tree> {
        let (mut pending, mut leaves) = (vec![self], Vec::new());
        while let Some(tree) = pending.pop() {
            leaves.extend(tree.production.is_none().then_some(tree));
            pending.extend(tree.children.iter().rev().map(|child| &**child));
        }
        leaves
    }
}

/// A sentence as text, or for a grammar that has no scanners as its terminals.
pub(super) enum Sentence<'a> {
    Text(Matching<'a>),
    Terminals(&'a CompiledGrammar, &'a [TerminalId]),
}

impl Reader for Sentence<'_> {
    fn read(&mut self, terminal: TerminalId, at: usize) -> Option<usize> {
        match self {
            Self::Text(matching) => matching.read(terminal, at),
            Self::Terminals(_, terminals) => {
                (terminals.get(at) == Some(&terminal)).then_some(at + 1)
            }
        }
    }

    fn has(&mut self, pattern: PatternId, at: usize) -> bool {
        match self {
            Self::Text(matching) => matching.has(pattern, at),
            Self::Terminals(grammar, terminals) => {
                terminals.get(at).is_some_and(|&it| grammar[it].pattern == pattern)
            }
        }
    }

    fn spend(&mut self, _: usize) {}
}

/// The trees that were found, and whether there is no other.
pub(super) struct Readings {
    pub trees: Vec<Rc<Tree>>,
    pub are_all: bool,
}

/// A state, the tree that led to it, and the place of the frame below.
type Frame = (StateId, Option<Rc<Tree>>, usize);

pub(super) struct Search<'a> {
    pub grammar: &'a CompiledGrammar,
    pub automaton: &'a Automaton,
    by_first_byte: Vec<Vec<TerminalId>>,
    /// The steps spent on all sentences.
    pub work: usize,
}

impl<'a> Search<'a> {
    pub fn new(grammar: &'a CompiledGrammar, automaton: &'a Automaton) -> Self {
        Self { grammar, automaton, by_first_byte: grammar.terminals_by_first_byte(), work: 0 }
    }

    pub fn readings(&mut self, entry: usize, sentence: &mut Sentence) -> Readings {
        let (start, end) = match sentence {
            Sentence::Text(matching) => {
                let gap = self.grammar.entries[entry].skip;
                (gap.map_or(0, |gap| matching.skip(gap, 0)), matching.haystack.bytes.len())
            }
            Sentence::Terminals(_, terminals) => (0, terminals.len()),
        };
        let mut found = Readings { trees: Vec::new(), are_all: true };
        let mut frames: Vec<Frame> =
            Vec::from_iter(self.automaton.start(entry).map(|state| (state, None, 0)));
        let (mut pending, mut matches) =
            (VecDeque::from_iter(0..frames.len()), vec![None; end + 1]);
        while let Some(top) = pending.pop_front().filter(|_| frames.len() < MAX_STEPS) {
            let at = frames[top].1.as_ref().map_or(start, |tree| tree.span.end);
            let next = matches[at].get_or_insert_with(|| self.terminals_at(sentence, at, end));
            let (state, mut reduced) = (&self.automaton.states[frames[top].0 as usize], Vec::new());
            for &(terminal, after) in &*next {
                for action in state.actions_on(terminal) {
                    let frame = match action {
                        Action::Shift(target) => {
                            let (symbol, children) = (Symbol::Terminal(terminal), Vec::new());
                            let leaf = Tree { symbol, production: None, span: at..after, children };
                            Some((target, Some(Rc::new(leaf)), top))
                        }
                        Action::Reduce(_) if reduced.contains(&action) => None,
                        Action::Reduce(_) if self.automaton.reduces_to(action).is_none() => {
                            found.trees.extend(frames[top].1.clone());
                            None
                        }
                        Action::Reduce(id) => {
                            reduced.push(action);
                            self.reduce(
                                ProductionId(id),
                                (&frames, top),
                                at,
                                sentence,
                                &mut found.are_all,
                            )
                        }
                    };
                    pending.extend(frame.is_some().then_some(frames.len()));
                    frames.extend(frame);
                }
            }
        }
        self.work += frames.len();
        found.are_all &= frames.len() < MAX_STEPS;
        found
    }

    /// Each with the position after it.
    fn terminals_at(
        &mut self,
        sentence: &mut Sentence,
        at: usize,
        end: usize,
    ) -> Vec<(TerminalId, usize)> {
        match sentence {
            _ if at == end => vec![(self.grammar.end_of_input(), end)],
            Sentence::Terminals(_, terminals) => vec![(terminals[at], at + 1)],
            Sentence::Text(matching) => {
                let terminals = &self.by_first_byte[usize::from(matching.haystack.bytes[at])];
                self.work += terminals.len();
                terminals
                    .iter()
                    .filter_map(|&terminal| Some((terminal, matching.read(terminal, at)?)))
                    .collect()
            }
        }
    }

    fn reduce(
        &self,
        id: ProductionId,
        (frames, mut top): (&[Frame], usize),
        at: usize,
        sentence: &mut Sentence,
        is_sure: &mut bool,
    ) -> Option<Frame> {
        let (grammar, mut children) = (self.grammar, Vec::new());
        for _ in &grammar[id].symbols {
            children.extend(frames[top].1.clone());
            top = frames[top].2;
        }
        children.reverse();
        let (rule, start) =
            (grammar[id].rule, children.first().map_or(at, |first| first.span.start));
        let holds = match (grammar.guard_of(rule), grammar[rule].condition) {
            (Some(guard), _) => grammar.passes(guard, at, sentence),
            (_, Some(Condition::Except(other))) => !grammar.spans(other, start, at, sentence),
            (_, Some(Condition::When(_))) => {
                // The function cannot be run here, so this reading may or may not exist.
                *is_sure = false;
                false
            }
            _ => grammar[rule].kind != RuleKind::Star || start < at || children.is_empty(),
        };
        let symbol = Symbol::Rule(rule);
        let target =
            self.automaton.states[frames[top].0 as usize].goto(symbol).filter(|_| holds)?;
        Some((
            target,
            Some(Rc::new(Tree { symbol, production: Some(id), span: start..at, children })),
            top,
        ))
    }
}
