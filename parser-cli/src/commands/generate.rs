//! `spinney generate`.

use crate::args::{Generate, Shared};
use crate::console::{Console, Sink};
use crate::grammar_file::{self, GrammarFile};
use crate::input::quoting::quoted;
use crate::outcome::{Outcome, Status};
use crate::report;
use spinney::Error;
use spinney_formats::encoding;
use std::hash::{BuildHasher, RandomState};
use std::io::Write;

const SENTENCES_ON_A_TERMINAL: usize = 20;

pub fn run(shared: &Shared, args: &Generate, console: &mut Console) -> Outcome {
    let file = GrammarFile::read(&args.grammar, |bytes| encoding::decode(bytes, shared.encoding))?;
    let (grammar, entry) = file.into_text_grammar(shared, console)?;
    let (_, parser) = grammar_file::parser(grammar, entry, shared);
    let sentences: Box<dyn Iterator<Item = Result<String, Error>>> = if args.random {
        let seed = args.seed.unwrap_or_else(|| RandomState::new().hash_one(()));
        Box::new(parser.random_sentences(seed))
    } else {
        Box::new(parser.sentences())
    };
    let default = console.is_terminal.then_some(SENTENCES_ON_A_TERMINAL);
    let (mut written, mut has_quoted) = (0, false);
    for sentence in sentences.take(args.max.or(default).unwrap_or(usize::MAX)) {
        let sentence = sentence?;
        if let Some(line) = quoted(&sentence) {
            if !std::mem::replace(&mut has_quoted, true) {
                let message = "sentences that hold a line end are written as JSON strings, which --lines reads";
                console.diagnose(&report::note(message))?;
            }
            writeln!(console, "{line}")?;
        } else {
            writeln!(console, "{sentence}")?;
        }
        written += 1;
    }
    if args.max.is_none() && default == Some(written) {
        console
            .diagnose(&report::note(&format!("stopped after {written}; --max sets how many")))?;
    } else if written == 0 && args.max != Some(0) {
        console.diagnose(&report::warning("found no sentence; see `spinney check`"))?;
    }
    Ok(Status::Accepted)
}
