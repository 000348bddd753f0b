//! The applicative interface, through the public API.

mod basics;
mod conditions;
mod depth;
mod laws;
mod macros;
mod memory;
mod mixing;
mod random;
mod streams;
mod support;
