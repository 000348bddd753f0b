//! The methods of [`Parser`] that give sentences.

use super::random::Drawer;
use super::shortest::Shortest;
use super::spelling::{Piece, Speller};
use crate::error::{Error, ErrorKind};
use crate::parser::Parser;
use crate::plan::Plan;
use crate::support::{Meter, Set};
use crate::value::{Rule, Untyped};
use alloc::string::String;
use alloc::sync::Arc;

/// How many candidates in a row, and of how many lengths, may fail before enumeration gives up.
const MAX_FAILED_CANDIDATES: usize = 100_000;
const MAX_FAILED_LENGTHS: usize = 64;

/// How many random candidates in a row may fail.
const MAX_FAILED_DRAWS: usize = 2_000;

impl<R: ?Sized + Untyped> Parser<R> {
    /// Distinct sentences that this parser accepts, lazily and the shortest first. No action runs.
    ///
    /// A regex or a range is represented by up to four short texts, and a caseless literal by its
    /// own spelling. Skipped text stands between words, and where terminals would run together.
    /// Length is in characters, except that a word of an NLTK grammar counts as one, and so does
    /// a terminal after which text is skipped, in its shortest spelling.
    ///
    /// The iterator ends if the productions allow no more sentences.
    ///
    /// ```
    /// # use spinney_runtime::Grammar;
    /// let parser = Grammar::from_bnf(r#"s ::= "(" s ")" s | "";"#)?.parser();
    /// let first: Vec<String> = parser.sentences().take(4).collect::<Result<_, _>>()?;
    /// assert_eq!(first, ["", "()", "(())", "()()"]);
    /// # Ok::<(), Box<dyn core::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// A [`Limit`](ErrorKind::Limit) error is the last item. It comes if the search for one
    /// sentence exceeds the parser's limits, or the length 100,000. It also comes if the parser
    /// rejects 100,000 candidates in a row, or all those of 64 lengths, as it may where `!`,
    /// keywords or greedy regexes rule out what the productions allow.
    pub fn sentences<S>(&self) -> impl Iterator<Item = Result<String, Error>> + use<R, S>
    where
        R: for<'i> Rule<&'i str, S>,
    {
        let (parser, mut state) = (self.clone(), None);
        let (mut given, mut given_bytes) = (Set::<String>::default(), 0);
        until_error(move || {
            let (meter, (plan, entry)) = (&mut Meter::new(&parser.limits), parser.sound_entry()?);
            let (shortest, speller) = state
                .get_or_insert_with(|| (Shortest::new(plan, entry), Speller::new(&plan.grammar)));
            meter.hold(given_bytes)?;
            let (mut failed_lengths, mut last_length) = (0, None);
            for _ in 0..MAX_FAILED_CANDIDATES {
                let Some(pieces) = shortest.next(meter)? else { return Ok(None) };
                failed_lengths +=
                    usize::from(last_length.replace(pieces.len()) != Some(pieces.len()));
                if failed_lengths > MAX_FAILED_LENGTHS {
                    break;
                }
                if let Some(sentence) = parser.accepted(speller, &pieces, &given, meter)? {
                    if speller.may_repeat() {
                        given_bytes += 48 + sentence.len();
                        given.insert(sentence.clone());
                    }
                    return Ok(Some(sentence));
                }
            }
            Err(all_rejected())
        })
    }

    /// Random sentences that this parser accepts, without end unless there is none. They may
    /// repeat. One seed gives the same sentences on every platform. No action runs.
    ///
    /// Alternatives are chosen in proportion to their weights, among those that fit a length that
    /// is drawn for each sentence. Regexes, ranges and letter case vary, and prefer printable ASCII.
    ///
    /// [`Parser::sentences`](crate::Parser::sentences) has an example.
    ///
    /// # Errors
    /// A [`Limit`](ErrorKind::Limit) error is the last item. It comes if making one sentence
    /// exceeds the parser's limits, if the shortest has over 100,000 terminals, or if the parser
    /// rejects 2,000 candidates in a row.
    pub fn random_sentences<S>(
        &self,
        seed: u64,
    ) -> impl Iterator<Item = Result<String, Error>> + use<R, S>
    where
        R: for<'i> Rule<&'i str, S>,
    {
        let (parser, mut state) = (self.clone(), None);
        until_error(move || {
            let (meter, (plan, entry)) = (&mut Meter::new(&parser.limits), parser.sound_entry()?);
            let (drawer, speller) = state.get_or_insert_with(|| {
                (Drawer::new(plan, entry, seed), Speller::new(&plan.grammar))
            });
            for _ in 0..MAX_FAILED_DRAWS {
                let Some(pieces) = drawer.draw(meter)? else { return Ok(None) };
                if let Some(sentence) = parser.accepted(speller, &pieces, &Set::default(), meter)? {
                    return Ok(Some(sentence));
                }
            }
            Err(all_rejected())
        })
    }

    fn sound_entry(&self) -> Result<(&Arc<Plan>, usize), Error> {
        match self.rule().fault() {
            Some(fault) => Err(Error::unplaced(ErrorKind::Grammar, fault)),
            None => Ok(self.rule().entry()),
        }
    }

    /// The first spelling of `pieces` that parses and was not `given` before.
    fn accepted<S>(
        &self,
        speller: &Speller,
        pieces: &[Piece],
        given: &Set<String>,
        meter: &mut Meter,
    ) -> Result<Option<String>, Error>
    where
        R: for<'i> Rule<&'i str, S>,
    {
        for text in speller.spellings(pieces, meter)? {
            meter.charge(1000 + 100 * text.len(), || 0)?;
            match (!given.contains(&text)).then(|| self.recognize(&*text)) {
                Some(Ok(())) => return Ok(Some(text)),
                Some(Err(error)) if error.kind() != ErrorKind::Syntax => return Err(error),
                _ => {}
            }
        }
        Ok(None)
    }
}

fn until_error<T>(
    mut next: impl FnMut() -> Result<Option<T>, Error>,
) -> impl Iterator<Item = Result<T, Error>> {
    let mut goes_on = true;
    core::iter::from_fn(move || {
        let item = goes_on.then(&mut next)?.transpose();
        goes_on = matches!(item, Some(Ok(_)));
        item
    })
}

fn all_rejected() -> Error {
    let message = "the search for a sentence gave up, since the parser rejected all that it tried; \
                   a condition, a keyword or a longer terminal may rule out what the rules allow";
    Error::unplaced(ErrorKind::Limit, message)
}
