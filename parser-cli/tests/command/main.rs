//! The command, run as a user runs it.

#[cfg(unix)]
mod browser;
mod check;
mod count;
mod exports;
mod files;
mod flags;
mod generate;
mod parse;
mod support;
