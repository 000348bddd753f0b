//! `spinney convert`.

use crate::args::{Convert, Shared};
use crate::console::Console;
use crate::grammar_file::GrammarFile;
use crate::outcome::{Outcome, Status, Stop};
use spinney_formats::{Target, encoding, write};
use std::io::Write;

pub fn run(shared: &Shared, args: &Convert, console: &mut Console) -> Outcome {
    let file = GrammarFile::read(&args.grammar, |bytes| encoding::decode(bytes, shared.encoding))?;
    let start = file.text_grammar(shared, console)?;
    let target = if args.rust { Target::Macro } else { Target::File };
    let text = write(&file.text, &file.loaded, start, target)
        .map_err(|cause| Stop::unusable(format!("{}: {cause}", file.name)))?;
    console.write_all(text.as_bytes())?;
    Ok(Status::Accepted)
}
