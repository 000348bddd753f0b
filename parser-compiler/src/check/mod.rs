//! What must hold of a surface grammar: its names, the places of its items, and its terminals. It
//! depends on the surface grammar, and for the last checks on the lowered one.

mod lowered;
mod names;
mod places;
mod terminals;

pub(crate) use lowered::check_lowered;
pub(crate) use names::{Meaning, Names, Uses};
pub(crate) use places::check_places;
pub(crate) use terminals::check_terminals;
