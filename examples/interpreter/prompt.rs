//! The prompt: an unfinished line goes on in the next, and Tab completes.

use crate::machine::Value;
use crate::session::{Session, is_unfinished};
use rustyline::error::ReadlineError;
use rustyline::{CompletionType, Config, Context, Editor};

#[derive(Default)]
struct Prompt {
    session: Session,
    /// The lines so far of an unfinished program.
    typed: String,
}

impl rustyline::completion::Completer for Prompt {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let (start, words) =
            self.session.completions(&format!("{}{}", self.typed, &line[..cursor]));
        Ok(start.checked_sub(self.typed.len()).map_or((cursor, Vec::new()), |start| (start, words)))
    }
}

impl rustyline::Helper for Prompt {}
impl rustyline::highlight::Highlighter for Prompt {}
impl rustyline::validate::Validator for Prompt {}
impl rustyline::hint::Hinter for Prompt {
    type Hint = String;
}

pub fn run() -> rustyline::Result<()> {
    let config = Config::builder().auto_add_history(true).completion_type(CompletionType::List);
    let mut editor = Editor::<Prompt, _>::with_config(config.build())?;
    editor.set_helper(Some(Prompt::default()));
    loop {
        let is_new = editor.helper().is_some_and(|prompt| prompt.typed.is_empty());
        let line = editor.readline(if is_new { "> " } else { ". " });
        let Prompt { session, typed } = editor.helper_mut().expect("it was set");
        match &line {
            Ok(line) => *typed += &format!("{line}\n"),
            Err(ReadlineError::Interrupted) => typed.clear(),
            Err(ReadlineError::Eof) => {}
            Err(_) => return line.map(drop),
        }
        if line.is_ok() && is_unfinished(typed) {
            continue;
        }
        match session.run("input", &std::mem::take(typed), &mut std::io::stdout()) {
            Ok(Value::Nothing) => {}
            Ok(value) => println!("{value}"),
            Err(errors) => eprintln!("{}", errors.join("\n")),
        }
        if matches!(line, Err(ReadlineError::Eof)) {
            return Ok(());
        }
    }
}
