//! JSON (RFC 8259) into a value that borrows from the input.
//!
//!     cargo run --example json -- '{"a": [1, true]}'
//!     cargo run --example json -- FILE.json

use std::borrow::Cow;
use std::error::Error;
use std::process::ExitCode;

#[derive(Debug, PartialEq)]
enum Json<'a> {
    Null,
    Bool(bool),
    Number(f64),
    String(Cow<'a, str>),
    Array(Vec<Json<'a>>),
    Object(Vec<(Cow<'a, str>, Json<'a>)>),
}

/// The parser takes any depth, but dropping or printing a `Json` is recursive.
const MAX_DEPTH: usize = 128;

spinney::grammar! {
    #![deterministic]
    state depth: usize;
    skip r"[ \t\r\n]+";
    token number = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    token string = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

    pub(self) value -> Json<'input>
        ::= "null" => { Json::Null }
          | "true" => { Json::Bool(true) }
          | "false" => { Json::Bool(false) }
          | n:number =>? { n.parse().map(Json::Number) }
          | s:text => { Json::String(s) }
          | open<"["> items:value ** "," close<"]"> => { Json::Array(items) }
          | open<"{"> members:(text ":" value) ** "," close<"}"> => { Json::Object(members) };

    text -> Cow<'input, str> ::= s:string =>? { unescape(&s[1..s.len() - 1]) };

    open<Bracket> ::= Bracket =>? {
        *depth += 1;
        if *depth > MAX_DEPTH { Err("nested too deeply") } else { Ok(()) }
    };
    close<Bracket> ::= Bracket => { *depth -= 1 };
}

fn parse(text: &str) -> Result<Json<'_>, spinney::Error> {
    value().parse_with(text, &mut 0)
}

/// The token has checked the form of each escape, so only a lone surrogate can fail.
fn unescape(mut rest: &str) -> Result<Cow<'_, str>, Box<dyn Error + Send + Sync>> {
    if !rest.contains('\\') {
        return Ok(rest.into());
    }
    let mut units = Vec::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let (unit, length) = match escape.as_bytes()[0] {
            b'u' => (u16::from_str_radix(&escape[1..5], 16)?, 5),
            b'b' => (0x08, 1),
            b't' => (0x09, 1),
            b'n' => (0x0a, 1),
            b'f' => (0x0c, 1),
            b'r' => (0x0d, 1),
            itself => (itself.into(), 1),
        };
        units.push(unit);
        rest = &escape[length..];
    }
    Ok((String::from_utf16(&units)? + rest).into())
}

fn run(mut text: String) -> Result<(), Box<dyn Error>> {
    if text.ends_with(".json") {
        text = std::fs::read_to_string(&text).map_err(|error| format!("{text}: {error}"))?;
    }
    println!("{:#?}", parse(&text)?);
    Ok(())
}

fn main() -> ExitCode {
    let sample = || r#"{"tree": "ash \ud83c\udf33", "heights": [1.5, 2e1, null]}"#.to_owned();
    let Err(error) = run(std::env::args().nth(1).unwrap_or_else(sample)) else {
        return ExitCode::SUCCESS;
    };
    eprintln!("{error}");
    ExitCode::FAILURE
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::path::PathBuf;

    #[test]
    fn builds_values() {
        let items = Json::Array(vec![Json::Number(-150.0), Json::Null, Json::Object(vec![])]);
        let parsed = parse(r#" {"a": [-1.5e2, null, {}]} "#).unwrap();
        assert_eq!(parsed, Json::Object(vec![("a".into(), items)]));
    }

    #[test]
    fn decodes_escapes() {
        let parsed = parse(r#""é\n\\n\"\u00e9\ud83c\udf33!""#).unwrap();
        assert_eq!(parsed, Json::String("é\n\\n\"é🌳!".into()));
        assert_eq!(parse(r#"[1, "\ud83c"]"#).unwrap_err().span(), 4..12);
    }

    #[test]
    fn bounds_the_depth() {
        let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
        assert!(parse(&format!("[{0}, {0}]", nested(MAX_DEPTH - 1))).is_ok());
        assert_eq!(parse(&nested(100_000)).unwrap_err().span(), MAX_DEPTH..MAX_DEPTH + 1);
    }

    #[test]
    #[ignore = "needs SPINNEY_DATA"]
    fn decides_the_suites_and_reads_the_benchmarks() {
        let data = PathBuf::from(std::env::var_os("SPINNEY_DATA").expect("SPINNEY_DATA is set"));
        let mut decided = 0;
        for folder in ["json-suite", "json-suite/json-checker", "json-bench"] {
            for entry in data.join(folder).read_dir().unwrap().map(Result::unwrap) {
                let name = entry.file_name().into_string().unwrap();
                if name.ends_with(".json") {
                    let text = String::from_utf8(std::fs::read(entry.path()).unwrap());
                    let valid = !name.starts_with("n_") && !name.starts_with("fail");
                    assert_eq!(text.is_ok_and(|text| parse(&text).is_ok()), valid, "{name}");
                    decided += 1;
                }
            }
        }
        assert_eq!(decided, 36 + 34 + 3);
    }
}
