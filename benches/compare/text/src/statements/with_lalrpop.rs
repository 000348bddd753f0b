use super::Stmt;
use crate::digits_to_i64;
use crate::with_lalrpop::tokens;
use logos::Logos;

lalrpop_util::lalrpop_mod!(statements);

pub fn parse(text: &str) -> Result<Vec<Stmt<'_>>, String> {
    statements::ProgramParser::new().parse(tokens::<Token>(text)).map_err(|e| format!("{e:?}"))
}

#[derive(Clone, Copy, Debug, Logos)]
#[logos(skip r"[ \n\t\r]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[rustfmt::skip]
pub enum Token<'a> {
    #[token("*")] Mul,
    #[token("/")] Div,
    #[token("%")] Rem,
    #[token("+")] Add,
    #[token("-")] Sub,
    #[token("<<")] Shl,
    #[token(">>")] Shr,
    #[token("<")] Lt,
    #[token("<=")] Le,
    #[token(">")] Gt,
    #[token(">=")] Ge,
    #[token("==")] Eq,
    #[token("!=")] Ne,
    #[token("&")] BitAnd,
    #[token("^")] Xor,
    #[token("|")] BitOr,
    #[token("&&")] And,
    #[token("||")] Or,
    #[token("!")] Not,
    #[token("=")] Assign,
    #[token(";")] Semicolon,
    #[token(",")] Comma,
    #[token("(")] Open,
    #[token(")")] Close,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token("let")] Let,
    #[token("return")] Return,
    #[token("if")] If,
    #[token("else")] Else,
    #[token("while")] While,
    #[token("fn")] Fn,
    #[token("true")] True,
    #[token("false")] False,
    #[regex("[a-zA-Z_][a-zA-Z0-9_]*")] Name(&'a str),
    #[regex(r#""([^"\\]|\\.)*""#)] Text(&'a str),
    #[regex("[0-9]+", |lexer| digits_to_i64(lexer.slice().as_bytes()))] Number(i64),
}
