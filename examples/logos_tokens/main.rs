//! Tokens from a logos lexer: a settings file whose values borrow the text and outlive the tokens.
//!
//!     cargo run --example logos_tokens -- 'timeout = 2 min 30 s;'

use logos::Logos;
use std::process::ExitCode;

#[derive(Logos, Debug)]
#[logos(skip r"[ \t\r\n]+")]
enum Token<'src> {
    #[regex("[a-z_]+")]
    Word(&'src str),
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Number(u32),
    #[regex(r#""[^"]*""#, |lexer| lexer.slice().trim_matches('"'))]
    Text(&'src str),
    #[token("=")]
    Equals,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
}

#[derive(Debug, PartialEq)]
enum Value<'src> {
    Number(u32),
    Seconds(u64),
    Text(&'src str),
}

type Setting<'src> = (&'src str, Vec<Value<'src>>);

spinney::grammar! {
    #![deterministic]
    input [Token<'src>];

    pub(self) settings -> Vec<Setting<'src>> ::= setting*;

    setting -> Setting<'src>
        ::= [Token::Word(key)] [Token::Equals] values:value ++ [Token::Comma] [Token::Semicolon]
            => { (*key, values) };

    value -> Value<'src>
        ::= [Token::Number(n)] => { Value::Number(*n) }
          | [Token::Text(text)] => { Value::Text(text) }
          | parts:seconds+ => { Value::Seconds(parts.into_iter().fold(0, u64::saturating_add)) };

    seconds -> u64
        ::= [Token::Number(n)] [Token::Word("s")] => { u64::from(*n) }
          | [Token::Number(n)] [Token::Word("min")] => { u64::from(*n) * 60 };
}

fn parse(source: &str) -> Result<Vec<Setting<'_>>, String> {
    let (mut tokens, mut starts) = (Vec::new(), Vec::new());
    for (token, span) in Token::lexer(source).spanned() {
        tokens.push(token.map_err(|()| format!("byte {}: not a token", span.start))?);
        starts.push(span.start);
    }
    settings().parse(&tokens[..]).map_err(|error| {
        // An error's span counts tokens, and the lexer knows where each lies in the text.
        let byte = starts.get(error.span().start).copied().unwrap_or(source.len());
        format!("byte {byte}: expected {}", error.expected().join(" or "))
    })
}

fn main() -> ExitCode {
    let source = std::env::args().nth(1);
    match parse(source.as_deref().unwrap_or(r#"trees = "ash", "oak"; timeout = 2 min 30 s;"#)) {
        Ok(settings) => settings.iter().for_each(|(key, values)| println!("{key}: {values:?}")),
        Err(message) => {
            eprintln!("{message}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

#[test]
fn reads_settings() {
    let values = vec![Value::Number(1), Value::Seconds(150), Value::Text("x")];
    assert_eq!(parse(r#"min = 1, 2 min 30 s, "x";"#), Ok(vec![("min", values)]));
}

#[test]
fn errors_point_into_the_text() {
    assert_eq!(parse("port   80;").unwrap_err(), "byte 7: expected [Token::Equals]");
    assert_eq!(parse("port = ?").unwrap_err(), "byte 7: not a token");
}
