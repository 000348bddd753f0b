//! Writes any grammar in our own notation. `names` finds identifiers, `comments` finds the source's
//! comments, `ranks` spells out a lexer's rules, `expressions` spells items, and `grammar` lays out the whole. It depends on what
//! `read` gives, and on no reader.

mod comments;
mod expressions;
mod grammar;
mod names;
mod ranks;

pub use grammar::{Target, write};
