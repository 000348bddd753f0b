//! A grammar's LR automata. They are apart from the grammar, since a loaded one gets them only
//! for the start rule in use.

use crate::bits::Bits;
use crate::grammar::{CompiledGrammar, ProductionId, RuleId, Symbol, TerminalId};
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

/// A state of an automaton.
pub type StateId = u32;
/// A place in [`Automaton::reducts`].
pub type ReductId = u32;
/// A reduct and the number of its symbols that were read.
pub type Item = (ReductId, u32);

/// The LR tables for some of a grammar's entries.
#[derive(Clone, Debug, Default)]
pub struct Tables {
    /// The entries, each with the way that suits it.
    pub strategies: Vec<(usize, Strategy)>,
    /// LALR(1) on the productions as they stand, unless that is too big.
    pub plain: Option<Arc<Automaton>>,
    /// If it differs: one with helper rules written out in place and states split. It has the
    /// deterministic entries, which reach no conflict in it, and mostly the forking ones.
    pub tuned: Option<Arc<Automaton>>,
}

impl Tables {
    /// The automaton of the fast path.
    pub fn fast(&self) -> Option<&Arc<Automaton>> {
        self.tuned.as_ref().or(self.plain.as_ref())
    }
}

/// How an entry is best parsed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// It has no conflict, and so is unambiguous.
    Deterministic,
    /// By LR, with forks at its conflicts.
    Forking,
    /// Top-down.
    TopDown,
}

/// What an LR parser reduces by. The first reducts are the grammar's productions, with the same
/// ids. Then come the accepting ones, one for each entry, then those with helpers written out.
#[derive(Clone, Debug, PartialEq)]
pub struct Reduct {
    /// The left-hand side; none if this accepts the input.
    pub rule: Option<RuleId>,
    /// The right-hand side.
    pub symbols: Vec<Symbol>,
    /// The derivation that it stands for, children first.
    pub recipe: Vec<RecipeStep>,
}

/// A step of a [`Reduct::recipe`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum RecipeStep {
    /// Take the next symbol of the right-hand side.
    Symbol,
    /// Apply a production to the latest results.
    Apply(ProductionId),
}

impl Reduct {
    /// The reducts of the grammar's own productions, and the accepting ones.
    pub fn all_of(grammar: &CompiledGrammar) -> Vec<Self> {
        let mut reducts = Vec::with_capacity(grammar.productions.len() + grammar.entries.len());
        for (id, production) in grammar.productions.iter().enumerate() {
            let mut recipe = vec![RecipeStep::Symbol; production.symbols.len()];
            recipe.push(RecipeStep::Apply(ProductionId::new(id)));
            let (rule, symbols) = (Some(production.rule), production.symbols.clone());
            reducts.push(Self { rule, symbols, recipe });
        }
        reducts.extend(grammar.entries.iter().map(|entry| Self::accepting(entry.rule)));
        reducts
    }

    /// The reduct that accepts an input that `rule` covers.
    fn accepting(rule: RuleId) -> Self {
        Self { rule: None, symbols: vec![Symbol::Rule(rule)], recipe: vec![RecipeStep::Symbol] }
    }
}

/// An LR automaton with one terminal of lookahead.
#[derive(Clone, Debug, PartialEq)]
pub struct Automaton {
    /// What it reduces by.
    pub reducts: Vec<Reduct>,
    /// For each rule, the reducts that are in use.
    pub alternatives: Vec<Vec<ReductId>>,
    /// Its states.
    pub states: Vec<State>,
    /// The entries that it parses, each with its first state.
    pub starts: Vec<(usize, StateId)>,
}

/// A state of an [`Automaton`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct State {
    /// The reducts that are under way.
    pub kernel: Vec<Item>,
    /// Where each symbol leads, sorted by symbol.
    pub transitions: Vec<(Symbol, StateId)>,
    /// The complete reducts, each with the terminals that may follow.
    pub reductions: Vec<(ReductId, Bits)>,
    /// Whether there is no conflict: of the terminals that match, with guards heeded, the
    /// longest has the only action that can succeed.
    pub settled: bool,
}

/// What a parser does on a lookahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action {
    /// Read the terminal and enter this state.
    Shift(StateId),
    /// Reduce, or accept.
    Reduce(ReductId),
}

impl Automaton {
    /// The first state for an entry.
    pub fn start(&self, entry: usize) -> Option<StateId> {
        self.starts.iter().find(|start| start.0 == entry).map(|start| start.1)
    }

    /// The rule that `action` reduces to, if it is a reduction that does not accept.
    pub fn reduces_to(&self, action: Action) -> Option<RuleId> {
        let Action::Reduce(reduct) = action else { return None };
        self.reducts[reduct as usize].rule
    }
}

impl State {
    /// Where `symbol` leads.
    pub fn goto(&self, symbol: Symbol) -> Option<StateId> {
        let place = self.transitions.binary_search_by_key(&symbol, |&(symbol, _)| symbol).ok()?;
        Some(self.transitions[place].1)
    }

    /// The actions on one lookahead.
    pub fn actions_on(&self, terminal: TerminalId) -> Vec<Action> {
        let mut actions = Vec::from_iter(self.goto(Symbol::Terminal(terminal)).map(Action::Shift));
        for (reduct, on) in &self.reductions {
            if on.contains(terminal.index()) {
                actions.push(Action::Reduce(*reduct));
            }
        }
        actions
    }
}
