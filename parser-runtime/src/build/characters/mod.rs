//! A shortcut for grammars that spell their input out a character at a time, as specifications do.
//!
//! Most of such a grammar is regular. Here it is a recursive transition network (Woods, 1970) in
//! which only the truly recursive rules are calls, and all else runs as a lazy DFA. That decides an
//! input, counts its trees and finds the first, each without a chart. It may depend on the engines,
//! to which it hands an input that proves too ambiguous.

mod answers;
mod count;
mod first_tree;
mod network;
mod recognise;
mod states;

pub(super) use answers::shortcut_of;
