//! The ABNF of RFC 5234 and RFC 7405. `syntax` reads definitions, and `names` joins them into a
//! grammar. `pages` and `lists` add what RFCs print besides. It depends on `rules` and the surface grammar.

mod core_rules;
mod lists;
mod names;
mod pages;
mod syntax;

pub use names::parse;
