//! The `grammar!` macro as users call it, on every engine.

mod actions;
mod choosing;
mod elements;
mod heap;
mod items;
mod lifetimes;
mod lints;
mod panics;
mod placement;
mod size;
mod support;
mod terminals;
