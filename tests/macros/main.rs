//! The `grammar!` macro as users call it, on every engine.

mod actions;
#[path = "../common/allocator.rs"]
mod allocator;
mod bytes;
mod choosing;
mod conditions;
mod conflicts;
mod elements;
mod files;
mod items;
mod layout;
mod lifetimes;
mod lints;
mod longest;
mod nesting;
mod panics;
mod placement;
mod recovery;
mod size;
mod support;
mod terminals;
