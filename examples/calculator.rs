//! A calculator: precedence levels, and actions that can fail.
//!
//!     cargo run --example calculator -- "2 * (3 + 4)"

use std::process::ExitCode;

spinney::grammar! {
    #![deterministic]
    skip r"\s+";
    token number = r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    token name = r"[a-z]+";

    /// The value of an expression.
    pub expr -> f64
        ::= n:number =>? { n.parse() }
          | "(" expr ")"
          | f:name "(" x:expr ")" =>? { call(f, x) }
          > #[right] a:expr "^" b:expr => { a.powf(b) }
          > "-" e:expr => { -e }
          > #[left] a:expr "*" b:expr => { a * b }
                  | a:expr "/" b:expr =>? { if b == 0.0 { Err("division by zero") } else { Ok(a / b) } }
          > #[left] a:expr "+" b:expr => { a + b }
                  | a:expr "-" b:expr => { a - b };
}

fn call(function: &str, x: f64) -> Result<f64, String> {
    match function {
        "abs" => Ok(x.abs()),
        "ln" => Ok(x.ln()),
        "sqrt" => Ok(x.sqrt()),
        _ => Err(format!("`{function}` is none of abs, ln and sqrt")),
    }
}

fn main() -> ExitCode {
    let text = std::env::args().skip(1).reduce(|all, word| all + " " + &word);
    let text = text.as_deref().unwrap_or("sqrt(3 ^ 2 + 4 ^ 2) * 2 ^ -1");
    match expr().parse(text) {
        Ok(value) => println!("{text} = {value}"),
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

#[test]
fn follows_precedence() {
    let cases = [("8 - 2 - 1 * 3", 3.0), ("2 ^ 3 ^ 2", 512.0), ("-2 ^ 2", -4.0), ("2 ^ -1", 0.5)];
    for (text, value) in cases {
        assert_eq!(expr().parse(text).unwrap(), value, "{text}");
    }
}

#[test]
fn errors_have_places() {
    let error = expr().parse("1 + * 2").unwrap_err();
    assert_eq!(error.to_string(), r#"1:5: expected "(", "-", name or number, found "*""#);
    assert_eq!(expr().parse("1 + 2 / abs(0)").unwrap_err().span(), 4..14);
}
