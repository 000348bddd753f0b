//! Spinney beside what a user would pick instead for unambiguous text.
//!
//! **json**: RFC 8259 text to [`Json`]. Numbers go through `str::parse::<f64>`.
//!
//! **arith**: `+ - *` (left-associative, `*` binds tighter), unary minus (tightest),
//! parentheses, decimal literals and spaces, evaluated as wrapping `i64`. Literals go through
//! [`digits_to_i64`].
//!
//! **statements**: see [`statements`].

mod by_hand;
mod generate;
mod harness;
pub mod statements;
#[path = "../../timing.rs"]
pub mod timing;
mod with_chumsky;
mod with_lalrpop;
mod with_peg;
mod with_pest;
mod with_spinney;
mod with_winnow;

pub use generate::{ARITH_BYTES, JSON_BYTES, SEED, generate_arith, generate_json};
pub use harness::{bench_arith, bench_json, bench_short, bench_statements};

#[derive(Clone, Debug, PartialEq)]
pub enum Json<'a> {
    Null,
    Bool(bool),
    Num(f64),
    /// Raw text between the quotes: escapes are validated, not decoded.
    Str(&'a str),
    Arr(Vec<Json<'a>>),
    Obj(Vec<(&'a str, Json<'a>)>),
}

pub type JsonFn = for<'a> fn(&'a str) -> Result<Json<'a>, String>;
pub type ArithFn = fn(&str) -> Result<i64, String>;

/// Every contender that builds a [`Json`]. serde_json builds its own `Value` (owned, decoded
/// strings and sorted maps), so it is not listed here; [`bench_json`] times it as well.
pub const JSON_CONTENDERS: &[(&str, JsonFn)] = &[
    ("hand-written", by_hand::json),
    ("Spinney", with_spinney::json),
    ("winnow", with_winnow::json),
    ("peg", with_peg::json),
    ("chumsky", with_chumsky::fast::json),
    ("chumsky (Rich)", with_chumsky::rich::json),
    ("lalrpop+logos (ascent)", with_lalrpop::json_ascent),
    ("lalrpop+logos", with_lalrpop::json_logos),
    ("lalrpop", with_lalrpop::json_builtin),
    ("pest", with_pest::json),
];

pub const ARITH_CONTENDERS: &[(&str, ArithFn)] = &[
    ("hand-written", by_hand::arith),
    ("Spinney", with_spinney::arith),
    ("winnow", with_winnow::arith),
    ("peg", with_peg::arith),
    ("chumsky", with_chumsky::fast::arith),
    ("chumsky (Rich)", with_chumsky::rich::arith),
    ("lalrpop+logos (ascent)", with_lalrpop::arith_ascent),
    ("lalrpop+logos", with_lalrpop::arith_logos),
    ("lalrpop", with_lalrpop::arith_builtin),
    ("pest", with_pest::arith),
];

/// The wrapping value of a run of ASCII digits. Shared, so that only the parsers differ.
#[inline]
pub fn digits_to_i64(digits: &[u8]) -> i64 {
    digits.iter().fold(0, |n: i64, d| n.wrapping_mul(10).wrapping_add(i64::from(d - b'0')))
}
