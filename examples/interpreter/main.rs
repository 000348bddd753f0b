//! A small language with keywords, comments and string interpolation. At its prompt an unfinished
//! line goes on and Tab completes. Given a file or a program, it reports every error, or runs it.
//!
//!     cargo run --example interpreter
//!     cargo run --example interpreter -- examples/interpreter/sample.txt
//!     cargo run --example interpreter -- 'let x = (6; print x *;'

mod machine;
mod prompt;
mod report;
mod session;
mod syntax;

use std::path::Path;
use std::process::ExitCode;

fn run(argument: Option<String>) -> Result<(), String> {
    let (path, text) = match argument {
        None => return prompt::run().map_err(|error| error.to_string()),
        Some(path) if Path::new(&path).is_file() => {
            let text =
                std::fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?;
            (path, text)
        }
        Some(text) => ("input".to_owned(), text),
    };
    let outcome = session::Session::default().run(&path, &text, &mut std::io::stdout());
    outcome.map(drop).map_err(|errors| errors.join("\n"))
}

fn main() -> ExitCode {
    let Err(message) = run(std::env::args().nth(1)) else { return ExitCode::SUCCESS };
    eprintln!("{message}");
    ExitCode::FAILURE
}

#[cfg(test)]
mod tests {
    use crate::session::{Session, is_unfinished};

    fn output_in(session: &mut Session, source: &str) -> Result<String, String> {
        let mut out = Vec::new();
        session.run("input", source, &mut out).map_err(|errors| errors.join("\n"))?;
        Ok(String::from_utf8(out).unwrap())
    }

    fn output(source: &str) -> Result<String, String> {
        output_in(&mut Session::default(), source)
    }

    #[test]
    fn every_error_is_reported() {
        let report = output("let x = (1 + 2;\nprint x\nprint 3 *;").unwrap_err();
        let titles = Vec::from_iter(report.lines().filter_map(|line| line.strip_prefix("error: ")));
        assert_eq!(titles[1..], [r#"missing ";""#, "missing an expression"]);
        assert!(
            titles[0].starts_with(r#"missing ")""#) && report.contains(r#"this "(" is not closed"#)
        );
    }

    #[test]
    fn a_session_keeps_names_and_completes_them() {
        let mut session = Session::default();
        output_in(&mut session, "let width = 6; fn twice(n) { 2 * n }").unwrap();
        assert_eq!(output_in(&mut session, "print twice(width);").unwrap(), "12\n");
        assert_eq!(session.completions("1; w"), (3, vec!["while".into(), "width".into()]));
        assert_eq!(session.completions("1 + t"), (4, vec!["true".into(), "twice".into()]));
    }

    #[test]
    fn only_a_line_that_can_be_finished_goes_on() {
        assert_eq!(
            ["fn f() {\n", "\"a\n", "1 +\n", "1\n", "1 )\n"].map(is_unfinished),
            [true, true, true, false, false]
        );
    }

    #[test]
    fn runs_the_sample() {
        assert_eq!(
            output(include_str!("sample.txt")).unwrap().lines().last(),
            Some("5! = 120, which is even")
        );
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
        assert!(output("let while = 1;").unwrap_err().contains("input:1:5"));
    }

    #[test]
    fn run_time_errors_show_their_place() {
        let error = output("let x = 0;\nprint 1 + 6 / x ;").unwrap_err();
        assert!(error.starts_with("error: division by zero\n --> input:2:11"), "{error}");
        assert!(error.ends_with("print 1 + 6 / x ;\n  |           ^^^^^"), "{error}");
    }

    #[test]
    fn endless_recursion_is_an_error() {
        assert!(output(r#"fn f(x) { "{f(f(x))}" } f(1)"#).unwrap_err().contains("too deeply"));
    }
}
