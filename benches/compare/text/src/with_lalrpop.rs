//! LALRPOP's default table-driven parser, with its built-in lexer and with a logos lexer, and
//! its opt-in `#[recursive_ascent]` parser (faster, but on the call stack) with the logos lexer.

use crate::{Json, digits_to_i64};
use lalrpop_util::lalrpop_mod;
use logos::Logos;
use std::sync::LazyLock;

lalrpop_mod!(json_builtin);
lalrpop_mod!(json_logos);
lalrpop_mod!(json_ascent);
lalrpop_mod!(arith_builtin);
lalrpop_mod!(arith_logos);
lalrpop_mod!(arith_ascent);

pub fn json_builtin(text: &str) -> Result<Json<'_>, String> {
    // `new` compiles the lexer's regular expressions, so it is done once.
    static PARSER: LazyLock<json_builtin::ValueParser> =
        LazyLock::new(json_builtin::ValueParser::new);
    PARSER.parse(text).map_err(|e| e.to_string())
}

pub fn arith_builtin(text: &str) -> Result<i64, String> {
    static PARSER: LazyLock<arith_builtin::ExprParser> =
        LazyLock::new(arith_builtin::ExprParser::new);
    PARSER.parse(text).map_err(|e| e.to_string())
}

pub fn json_logos(text: &str) -> Result<Json<'_>, String> {
    json_logos::ValueParser::new().parse(tokens::<JsonToken>(text)).map_err(|e| format!("{e:?}"))
}

pub fn arith_logos(text: &str) -> Result<i64, String> {
    arith_logos::ExprParser::new().parse(tokens::<ArithToken>(text)).map_err(|e| format!("{e:?}"))
}

pub fn json_ascent(text: &str) -> Result<Json<'_>, String> {
    json_ascent::ValueParser::new().parse(tokens::<JsonToken>(text)).map_err(|e| format!("{e:?}"))
}

pub fn arith_ascent(text: &str) -> Result<i64, String> {
    arith_ascent::ExprParser::new().parse(tokens::<ArithToken>(text)).map_err(|e| format!("{e:?}"))
}

/// Streams tokens in the shape LALRPOP wants. An error is the offset of the bad token.
pub(crate) fn tokens<'a, T>(text: &'a str) -> impl Iterator<Item = Result<(usize, T, usize), usize>>
where
    T: Logos<'a, Source = str, Extras = ()>,
{
    T::lexer(text)
        .spanned()
        .map(|(token, at)| token.map(|t| (at.start, t, at.end)).map_err(|_| at.start))
}

#[derive(Clone, Copy, Debug, Logos)]
#[logos(skip r"[ \n\t\r]+")]
pub enum JsonToken<'a> {
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("null")]
    Null,
    #[regex(r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#)]
    Str(&'a str),
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number(&'a str),
}

#[derive(Clone, Copy, Debug, Logos)]
#[logos(skip r" +")]
pub enum ArithToken {
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[regex("[0-9]+", |lexer| digits_to_i64(lexer.slice().as_bytes()))]
    Number(i64),
}
