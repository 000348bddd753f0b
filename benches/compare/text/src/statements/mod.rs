//! A statement language with keywords, line comments and ten levels of binary operators, below
//! prefix operators, calls and indexing. Every contender builds the same boxed tree.

mod generate;
mod with_lalrpop;
mod with_peg;
mod with_spinney;

pub use generate::generate;
pub use with_spinney::{WITH_CONFLICTS, check_ambiguous, first_reading};

#[derive(Debug, PartialEq)]
pub enum Stmt<'a> {
    Let(&'a str, Expr<'a>),
    Assign(Expr<'a>, Expr<'a>),
    Expr(Expr<'a>),
    Return(Option<Expr<'a>>),
    If(Expr<'a>, Vec<Stmt<'a>>, Option<Vec<Stmt<'a>>>),
    While(Expr<'a>, Vec<Stmt<'a>>),
    Function(&'a str, Vec<&'a str>, Vec<Stmt<'a>>),
}

#[derive(Debug, PartialEq)]
pub enum Expr<'a> {
    Number(i64),
    Bool(bool),
    Text(&'a str),
    Name(&'a str),
    Call(Box<Expr<'a>>, Vec<Expr<'a>>),
    Index(Box<Expr<'a>>, Box<Expr<'a>>),
    Unary(Op, Box<Expr<'a>>),
    Binary(Op, Box<(Expr<'a>, Expr<'a>)>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[rustfmt::skip]
pub enum Op { Neg, Not, Mul, Div, Rem, Add, Sub, Shl, Shr, Lt, Le, Gt, Ge, Eq, Ne, BitAnd, Xor, BitOr, And, Or }

#[inline]
pub fn binary<'a>(left: Expr<'a>, op: Op, right: Expr<'a>) -> Expr<'a> {
    Expr::Binary(op, Box::new((left, right)))
}

pub type ProgramFn = for<'a> fn(&'a str) -> Result<Vec<Stmt<'a>>, String>;

pub const CONTENDERS: &[(&str, ProgramFn)] = &[
    ("Spinney", with_spinney::parse),
    ("peg", with_peg::parse),
    ("lalrpop+logos", with_lalrpop::parse),
];
