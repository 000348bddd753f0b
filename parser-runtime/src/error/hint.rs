//! Causes of a syntax error that the eye misses.

use super::explanation::Explanation;
use super::quoting::quoted;
use super::syntax::Syntax;
use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use spinney_compiled::{InputKind, Pattern};

/// A way in which two texts can look alike, and what takes the difference away.
type Likeness = (&'static str, fn(&str) -> String);

const LIKENESSES: [Likeness; 3] = [
    ("Unicode normalisation", decomposed),
    ("letter case", |text| text.to_lowercase()),
    ("letter case and Unicode normalisation", |text| decomposed(&text.to_lowercase())),
];

impl Syntax {
    /// For a grammar over words, the first one that it lacks.
    pub(super) fn lacking_word(&self) -> Option<String> {
        let word = self.unknown_word.as_ref()?;
        let lacking = format!("the grammar has no word {}", quoted(word));
        let known = Vec::from_iter(&self.plan.grammar.patterns);
        Some(match look_alike(&known, word, |word, known| word == known) {
            Some((name, cause)) => {
                format!("{lacking}, but it has {name}, which differs only in {cause}")
            }
            None => lacking,
        })
    }

    pub(super) fn hint(&self) -> Option<String> {
        let grammar = &self.plan.grammar;
        match &self.explanation {
            _ if self.unknown_word.is_some() => return self.lacking_word(),
            Explanation::Hint(hint) | Explanation::Note(hint) => return Some(hint.clone()),
            Explanation::Instead(..) => return None,
            Explanation::None => {}
        }
        if self.excerpt.starts_with([' ', '\t']) && !grammar.patterns.iter().any(Pattern::is_gap) {
            return Some("the grammar skips no white space".to_owned());
        }
        let expected = self.terminals.iter().filter(|&&terminal| {
            grammar.input == InputKind::Text && terminal != grammar.end_of_input()
        });
        let expected = Vec::from_iter(expected.map(|&terminal| grammar.pattern_of(terminal)));
        let (name, cause) =
            look_alike(&expected, &self.excerpt, |text, known| text.starts_with(known))?;
        Some(format!("the input differs from {name} only in {cause}"))
    }
}

/// The first literal that `fits` the text once a likeness is allowed for, and that likeness.
fn look_alike<'a>(
    patterns: &[&'a Pattern],
    text: &str,
    fits: fn(&str, &str) -> bool,
) -> Option<(&'a str, &'static str)> {
    LIKENESSES.into_iter().find_map(|(cause, level)| {
        let levelled = level(text);
        let is_alike = |pattern: &&Pattern| {
            let known = pattern.literal().and_then(|known| str::from_utf8(known).ok());
            known.is_some_and(|known| !fits(text, known) && fits(&levelled, &level(known)))
        };
        patterns.iter().copied().find(is_alike).map(|pattern| (pattern.name.as_str(), cause))
    })
}

fn decomposed(text: &str) -> String {
    cfg_select! {
        feature = "normalization" => unicode_normalization::UnicodeNormalization::nfd(text).collect(),
        _ => text.into(),
    }
}
