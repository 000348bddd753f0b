//! The `grammar!` macro. Use it through the `spinney` crate.
