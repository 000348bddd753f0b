//! Direct-coded recursive ascent with no chart, no tables, no native
//! recursion.
//! It depends on the model and on the code for values.
//!
//! A loop has an arm for each state that makes a real decision. From there the arm goes on in
//! straight code through reductions and small decisions, keeping values in locals, and only then
//! puts what is left on the heap stacks. Going further ahead makes more code, and is slower.
//!
//! Where two actions of a state both fit the input, an arm of its own asks the runtime's probe.

mod arms;
mod assembly;
mod bytes;
mod decisions;
mod dfa;
mod dispatch;
mod inlining;
mod saves;
mod scanners;

pub(crate) use assembly::generate;
