//! The `grammar!` macro as users call it, on every engine.

mod actions;
#[path = "../common/allocator.rs"]
mod allocator;
mod choosing;
mod elements;
mod items;
mod lifetimes;
mod lints;
mod panics;
mod placement;
mod size;
mod support;
mod terminals;
