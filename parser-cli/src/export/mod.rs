//! The formats of `spinney parse`.

pub mod penn;
