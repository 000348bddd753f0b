//! The command, run as a user runs it.

#[cfg(unix)]
mod browser;
mod check;
mod convert;
mod count;
mod drafts;
mod exports;
mod files;
mod flags;
mod generate;
mod parse;
mod repair;
mod support;
