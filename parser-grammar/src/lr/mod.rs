//! The LR automaton that recursive ascent, GLR and the fast path share.
//!
//! A grammar of ordinary size gets its whole [`Automaton`], with LALR(1) lookahead. If that has
//! conflicts, [`Automaton::determinised`] tries to remove them by writing options and groups out
//! in place and by splitting states as canonical LR(1) would. A grammar too big for that gets
//! [`LazyStates`], built only as far as inputs lead.

mod advice;
mod build;
mod conflicts;
mod explain;
mod items;
mod lazy;
mod overlap;

pub use build::{MAX_STATES, MAX_WORK};
pub use explain::Obstacle;
pub use lazy::LazyStates;

use crate::analysis::Analysis;
use crate::bits::Bits;
use crate::cfg::{Cfg, ProductionId, Rule, RuleId, RuleKind, Symbol, TerminalId};
use items::Items;

/// How often conflicts may lead to more helper rules being written out in place.
const INLINING_ROUNDS: usize = 6;

/// A state of an automaton.
pub type StateId = u32;

/// A place in [`Automaton::reducts`].
pub type ReductId = u32;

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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecipeStep {
    /// Take the next symbol of the right-hand side.
    Symbol,
    /// Apply a production to the latest results.
    Apply(ProductionId),
}

/// An LR automaton with one terminal of lookahead.
#[derive(Clone, Debug, PartialEq)]
pub struct Automaton {
    /// What it reduces by.
    pub reducts: Vec<Reduct>,
    /// Its states.
    pub states: Vec<State>,
    /// The entries that it parses, each with its first state.
    pub starts: Vec<(usize, StateId)>,
    /// A reachable rule to which a parser could reduce for ever without reading input.
    pub looping: Option<RuleId>,
    /// For each state with conflicts, those conflicts.
    pub conflicts: Vec<Conflict>,
}

/// A state of an [`Automaton`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct State {
    /// The reducts that are under way, each with the number of its symbols that were read.
    pub kernel: Vec<(ReductId, u32)>,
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

/// Two actions between which the input that comes next cannot decide.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conflict {
    /// Where they meet.
    pub state: StateId,
    /// The actions with their lookaheads.
    pub choices: [(TerminalId, Action); 2],
}

impl State {
    /// Where `symbol` leads.
    pub fn goto(&self, symbol: Symbol) -> Option<StateId> {
        let place = self.transitions.binary_search_by_key(&symbol, |&(symbol, _)| symbol).ok()?;
        Some(self.transitions[place].1)
    }

    /// The actions on one lookahead.
    pub fn actions_on(&self, terminal: TerminalId) -> impl Iterator<Item = Action> + '_ {
        let reductions =
            self.reductions.iter().filter(move |(_, on)| on.contains(terminal.index()));
        let shift = self.goto(Symbol::Terminal(terminal)).map(Action::Shift);
        shift.into_iter().chain(reductions.map(|&(reduct, _)| Action::Reduce(reduct)))
    }

    /// Every action with its lookahead, sorted.
    pub fn actions(&self) -> Vec<(TerminalId, Action)> {
        let mut actions = Vec::new();
        for &(symbol, target) in &self.transitions {
            if let Symbol::Terminal(terminal) = symbol {
                actions.push((terminal, Action::Shift(target)));
            }
        }
        for (reduct, on) in &self.reductions {
            actions.extend(on.iter().map(|t| (TerminalId::new(t), Action::Reduce(*reduct))));
        }
        actions.sort_unstable();
        actions
    }
}

impl Automaton {
    /// The LALR(1) automaton for `entries`, unless it exceeds [`MAX_STATES`] or [`MAX_WORK`].
    pub fn lalr(cfg: &Cfg, analysis: &Analysis, entries: &[usize]) -> Option<Self> {
        build::build(cfg, analysis, &Items::new(cfg, analysis), entries, &[])
    }

    /// One automaton without conflicts for `entries`, or why there is none.
    pub fn deterministic(
        cfg: &Cfg,
        analysis: &Analysis,
        entries: &[usize],
    ) -> Result<Self, Obstacle> {
        Self::lalr(cfg, analysis, entries).ok_or(Obstacle::TooBig)?.determinised(cfg, analysis)
    }

    /// The first state for an entry.
    pub fn start(&self, entry: usize) -> Option<StateId> {
        self.starts.iter().find(|start| start.0 == entry).map(|start| start.1)
    }

    /// An automaton for the same entries without conflicts, or why there is none.
    pub fn determinised(&self, cfg: &Cfg, analysis: &Analysis) -> Result<Self, Obstacle> {
        // Rules that name a list go last, and only if that helps, so that conflicts keep their names.
        self.with_inlined(cfg, analysis, is_helper).or_else(|obstacle| match &obstacle {
            Obstacle::Conflict(automaton, conflict)
                if conflict.choices.iter().any(|choice| {
                    automaton.reduces_to(choice.1).is_some_and(|rule| names_a_list(cfg, rule))
                }) =>
            {
                self.with_inlined(cfg, analysis, |cfg, rule| {
                    is_helper(cfg, rule) || names_a_list(cfg, rule)
                })
                .or(Err(obstacle))
            }
            _ => Err(obstacle),
        })
    }

    fn with_inlined(
        &self,
        cfg: &Cfg,
        analysis: &Analysis,
        may_inline: MayInline,
    ) -> Result<Self, Obstacle> {
        let entries: Vec<usize> = self.starts.iter().map(|start| start.0).collect();
        let mut items = Items::new(cfg, analysis);
        let mut current = self.clone();
        for _ in 0..INLINING_ROUNDS {
            if current.looping.is_some()
                || current.conflicts.iter().any(|c| current.is_lasting(cfg, c, may_inline))
            {
                return Err(Obstacle::from(cfg, current));
            }
            let choices = current.conflicts.iter().flat_map(|conflict| conflict.choices);
            let helpers = choices.filter_map(|(_, action)| {
                current.reduces_to(action).filter(|&rule| may_inline(cfg, rule))
            });
            let helpers = Bits::of(cfg.rules.len(), helpers.map(RuleId::index));
            if helpers.is_empty() || !items.inline(&helpers) {
                break;
            }
            match build::build(cfg, analysis, &items, &entries, &[]) {
                Some(inlined) => current = inlined,
                None => return Err(Obstacle::from(cfg, current)),
            }
        }
        if !current.conflicts.is_empty() {
            // Only the lookaheads in conflict need be told apart, which keeps the automaton far
            // smaller than the canonical one, with the same conflicts.
            let disputed: Vec<_> =
                current.conflicts.iter().flat_map(|c| c.choices.map(|c| c.0)).collect();
            current = build::build(cfg, analysis, &items, &entries, &disputed).unwrap_or(current);
        }
        if current.conflicts.is_empty() { Ok(current) } else { Err(Obstacle::from(cfg, current)) }
    }

    /// The reduct that an action works on, and how much of it is read before the action.
    fn item_of(&self, action: Action) -> Option<(ReductId, usize)> {
        match action {
            Action::Reduce(id) => Some((id, self.reducts[id as usize].symbols.len())),
            Action::Shift(state) => {
                let kernel = &self.states[state as usize].kernel;
                kernel.first().map(|&(id, dot)| (id, dot as usize - 1))
            }
        }
    }

    fn reduces_to(&self, action: Action) -> Option<RuleId> {
        let Action::Reduce(reduct) = action else { return None };
        self.reducts[reduct as usize].rule
    }

    /// Merging states never makes a shift/reduce conflict on one terminal, so splitting cannot
    /// mend one.
    fn is_lasting(&self, cfg: &Cfg, conflict: &Conflict, may_inline: MayInline) -> bool {
        let [(one, first), (other, second)] = conflict.choices;
        one == other
            && matches!(first, Action::Shift(_))
            && !self.reduces_to(second).is_some_and(|rule| may_inline(cfg, rule))
    }
}

/// Which rules may be written out in place. They must run no action, which would then run late.
type MayInline = fn(&Cfg, RuleId) -> bool;

fn is_helper(cfg: &Cfg, rule: RuleId) -> bool {
    matches!(cfg[rule].kind, RuleKind::Helper | RuleKind::Star)
}

/// Whether the rule is like `names ::= name ++ ","`.
fn names_a_list(cfg: &Cfg, rule: RuleId) -> bool {
    let Rule { kind, has_action, productions, .. } = &cfg[rule];
    let is_list = |symbols: &[Symbol]| matches!(symbols, &[Symbol::Rule(list)] if cfg[list].kind == RuleKind::List);
    *kind == RuleKind::Named
        && !has_action
        && productions.len() == 1
        && is_list(&cfg[ProductionId(productions.start)].symbols)
}
