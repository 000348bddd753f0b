//! The applicative interface, through the public API.

mod basics;
mod depth;
mod laws;
mod memory;
mod mixing;
mod streams;
mod support;
