//! The front ends: the notation, the checks, grammar files and their encodings.

mod checks;
mod conflicts;
mod corpora;
mod encoding;
mod files;
mod notation;
mod patterns;
mod robustness;
mod support;
