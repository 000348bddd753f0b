//! A small language with keywords, comments, string interpolation and errors that show their place.
//!
//!     cargo run --example interpreter -- 'let x = 6; print "{x} * 7 = {x * 7}";'

mod machine;
mod syntax;

use std::io::Write;
use std::process::ExitCode;

const SAMPLE: &str = r#"
# A function's value is its last expression.
fn factorial(n) { if n <= 1 { 1 } else { n * factorial(n - 1) } }

let n = 1;
while n <= 5 {
    print "{n}! = {factorial(n)}, which is { if n < 2 { "odd" } else { "even" } }";
    n = n + 1;
}
"#;

fn run(source: &str, out: &mut (dyn Write + Send)) -> Result<(), String> {
    let mut ast = syntax::Ast::default();
    let root = syntax::program().parse_with(source, &mut ast).map_err(|error| error.to_string())?;
    machine::run(&ast, root, out).map_err(|fault| underline(source, &fault))
}

fn underline(source: &str, machine::Fault { message, span }: &machine::Fault) -> String {
    let line_start = source[..span.start].rfind('\n').map_or(0, |end| end + 1);
    let number = source[..line_start].lines().count() + 1;
    let line = source[line_start..].lines().next().unwrap_or_default();
    let indent = source[line_start..span.start].chars().count();
    let width = source[span.clone()].chars().take_while(|&c| c != '\n').count();
    let marks = " ".repeat(indent) + &"^".repeat(width);
    format!("{number}:{}: {message}\n{line}\n{marks}", indent + 1)
}

fn main() -> ExitCode {
    let source = std::env::args().nth(1);
    let Err(message) = run(source.as_deref().unwrap_or(SAMPLE), &mut std::io::stdout()) else {
        return ExitCode::SUCCESS;
    };
    eprintln!("{message}");
    ExitCode::FAILURE
}

#[cfg(test)]
mod tests {
    fn output(source: &str) -> Result<String, String> {
        let mut out = Vec::new();
        super::run(source, &mut out).map(|()| String::from_utf8(out).unwrap())
    }

    #[test]
    fn runs_the_sample() {
        assert_eq!(output(super::SAMPLE).unwrap().lines().last(), Some("5! = 120, which is even"));
    }

    #[test]
    fn strings_keep_what_is_skipped_elsewhere() {
        let source = r#"print " # { 1 + 2 # three
            } \{\"{ "in{4}" }\n" ;"#;
        assert_eq!(output(source).unwrap(), " # 3 {\"in4\n\n");
    }

    #[test]
    fn keywords_are_whole_words() {
        assert_eq!(output("let letter = 1; let iffy = 2; print letter - -iffy;").unwrap(), "3\n");
        assert!(output("let while = 1;").unwrap_err().starts_with("1:5: expected name"));
    }

    #[test]
    fn run_time_errors_show_their_place() {
        let error = output("let x = 0;\nprint 1 + 6 / x ;").unwrap_err();
        assert_eq!(error, "2:11: division by zero\nprint 1 + 6 / x ;\n          ^^^^^");
    }

    #[test]
    fn endless_recursion_is_an_error() {
        assert!(output(r#"fn f(x) { "{f(f(x))}" } f(1)"#).unwrap_err().contains("too deeply"));
    }
}
