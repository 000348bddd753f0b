//! Productions over terminals, and the facts about them that engines need. It may depend on the
//! automata of `scan`, but not on its matching.

mod analysis;
mod compiled;
mod ids;
mod pattern;
mod rule;

pub use analysis::Analysis;
pub use compiled::{CompiledGrammar, Entry, Function, InputKind, Layout};
pub use ids::{FunctionId, GuardId, PatternId, ProductionId, RuleId, Symbol, TerminalId};
pub use pattern::{LayoutToken, Matcher, Pattern, PatternKind, Terminal};
pub use rule::{Condition, Guard, Production, Rule, RuleKind};
