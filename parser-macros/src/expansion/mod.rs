//! From the macro's input to its output. It depends on all other stages.

#[cfg(test)]
mod broken_grammars;
mod expand;
mod files;
mod machinery;
mod report;

pub(crate) use expand::expand;
