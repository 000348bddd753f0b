//! Runs one program after another, and knows what can be typed next.

use crate::machine::{Memory, Value};
use crate::report;
use crate::syntax::{Ast, program};
use std::collections::BTreeSet;
use std::io::Write;

/// A function outlives the program that defines it, so programs are never freed.
#[derive(Default)]
pub struct Session(Memory<'static>);

impl Session {
    /// The program's value, or else every syntax error in it, or the error that stopped it.
    pub fn run(
        &mut self,
        path: &str,
        text: &str,
        out: &mut (dyn Write + Send),
    ) -> Result<Value, Vec<String>> {
        let origin = (&*path.to_owned().leak(), &*text.to_owned().leak());
        let ast = Box::leak(Box::new(Ast { origin, nodes: Vec::new() }));
        let found = program().parse_recovering_with(origin.1, ast);
        match found.value {
            Some(root) if found.errors.is_empty() => {
                self.0.run((ast, root), out).map_err(|fault| vec![report::fault(fault)])
            }
            _ => {
                Err(found.errors.iter().map(|error| report::syntax_error(origin, error)).collect())
            }
        }
    }

    /// Where the last word of `typed` starts, and the keywords and names that can stand there.
    pub fn completions(&self, typed: &str) -> (usize, Vec<String>) {
        let found = program().completions(typed).unwrap_or_default();
        let start = found.first().map_or(typed.len(), |first| first.start());
        let mut words = BTreeSet::new();
        for completion in found.iter().filter(|completion| completion.start() == start) {
            words.extend(completion.text());
            if completion.terminal() == "name" {
                words.extend(self.0.names().filter(|name| name.starts_with(&typed[start..])));
            }
        }
        (start, words.into_iter().map(str::to_owned).collect())
    }
}

/// Whether to ask for another line before running `typed`.
pub fn is_unfinished(typed: &str) -> bool {
    program().recognize(typed).is_err_and(|error| error.is_incomplete())
}
