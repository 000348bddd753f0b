//! The search for a sentence with two trees.

use crate::report::{self, counted, how_many};
use rustc_hash::FxHashSet;
use spinney::{Error, ErrorKind, Tree, TreeParser};
use spinney_compiled::CompiledGrammar;
use spinney_compiler::lint::{Sentences, spelled};
use std::io::{self, Write};

/// How many terminals longer than the shortest a sentence may be. Without this bound, a grammar
/// with few sentences of each length would be tried on very long ones.
const MAX_EXTRA_TERMINALS: usize = 50;

const MAX_NESTINGS: usize = 1 << 18;

pub struct Search<'a> {
    pub parser: &'a TreeParser,
    pub grammar: &'a CompiledGrammar,

    pub entry: usize,
    /// The most sentences that each search tries.
    pub max: usize,
}

/// How far a search came.
#[derive(Default)]
struct Progress {
    tried: usize,
    /// In terminals.
    longest: usize,
    end: End,
}

#[derive(Default)]
enum End {
    #[default]
    Bound,
    Limit(Error),
    Ambiguous(String, Error),
}

impl Search<'_> {
    pub fn report(&self, out: &mut dyn Write) -> io::Result<()> {
        let by_length = self.try_each(self.parser.sentences(), MAX_EXTRA_TERMINALS);
        if let End::Ambiguous(sentence, error) = &by_length.end {
            writeln!(
                out,
                "  ambiguous: yes; searching shortest first, sentence {} is",
                by_length.tried
            )?;
            return self.show(sentence, error, out);
        }
        let (grammar, mut seen) = (self.grammar, FxHashSet::default());
        let sentences = Sentences::new(grammar, grammar.entries[self.entry].rule);
        let nested = sentences
            .nested(&grammar.analysis.usable, &grammar.analysis.usable, MAX_NESTINGS)
            .filter_map(|terminals| String::from_utf8(spelled(grammar, &terminals, true)?).ok())
            .filter(|sentence| seen.insert(sentence.clone()));
        let nested = self.try_each(nested.map(Ok), usize::MAX);
        let shortest = format!(
            "the shortest {} (up to {})",
            counted(by_length.tried, "sentence"),
            counted(by_length.longest, "terminal"),
        );
        if let End::Ambiguous(sentence, error) = &nested.end {
            writeln!(out, "  ambiguous: yes; not within {shortest}, but in")?;
            return self.show(sentence, error, out);
        }
        writeln!(out, "  ambiguity: none found, which is no proof")?;
        writeln!(out, "    tried {shortest} and {} that nest two alternatives", nested.tried)?;
        if let (End::Limit(error), _) | (_, End::Limit(error)) = (&by_length.end, &nested.end) {
            writeln!(out, "    the search ended early: {}", report::cause(error))?;
        } else if by_length.tried.max(nested.tried) == self.max {
            writeln!(out, "    raise --max to try more")?;
        }
        Ok(())
    }

    fn try_each(
        &self,
        sentences: impl Iterator<Item = Result<String, Error>>,
        max_extra_terminals: usize,
    ) -> Progress {
        let (mut progress, mut first_length) = (Progress::default(), None);
        for sentence in sentences.take(self.max) {
            let sentence = match sentence {
                Ok(sentence) => sentence,
                Err(error) => return Progress { end: End::Limit(error), ..progress },
            };
            let length = match self.parser.parse(&*sentence) {
                Ok(tree) => terminals_in(tree),
                Err(error) if error.kind() == ErrorKind::Ambiguous => {
                    let (tried, end) = (progress.tried + 1, End::Ambiguous(sentence, error));
                    return Progress { tried, end, ..progress };
                }
                Err(error) if error.kind() == ErrorKind::Limit => {
                    return Progress { end: End::Limit(error), ..progress };
                }
                // A keyword or a guard spoilt this one.
                Err(_) => 0,
            };
            progress.tried += 1;
            progress.longest = progress.longest.max(length);
            if length.saturating_sub(*first_length.get_or_insert(length)) >= max_extra_terminals {
                break;
            }
        }
        progress
    }

    fn show(&self, sentence: &str, error: &Error, out: &mut dyn Write) -> io::Result<()> {
        let forest = self.parser.forest(sentence).ok();
        let count = forest.as_ref().and_then(|forest| forest.try_count().ok());
        let count = count.map_or("several".to_owned(), |count| how_many(&count));
        writeln!(out, "    {sentence:?}, which has {count} trees:")?;
        let trees = forest.iter().flat_map(|forest| forest.try_trees()).flatten();
        match &trees.take(2).collect::<Vec<_>>()[..] {
            [one, other] => {
                writeln!(out, "      1. {one}\n      2. {other}")?;
                if one == other {
                    writeln!(out, "    they look alike, but take different alternatives")?;
                }
                Ok(())
            }
            // No tree on offer goes round a cycle, but the error's readings do.
            _ => writeln!(out, "      {error}"),
        }
    }
}

fn terminals_in(tree: Tree) -> usize {
    let (mut pending, mut count) = (vec![tree], 0);
    while let Some(tree) = pending.pop() {
        count += usize::from(tree.terminal().is_some());
        pending.extend(tree.children());
    }
    count
}
