//! Engines, forests and combinators. Use them through the `spinney` crate.
