//! Causes of a syntax error that the eye misses.

use super::explanation::Explanation;
use super::quoting::quoted;
use super::syntax::Syntax;
use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use spinney_compiled::{InputKind, Pattern};

/// The ways in which two texts can look alike: whether by letter case, and by normalisation.
const LIKENESSES: [(&str, bool, bool); 3] = [
    ("Unicode normalisation", false, true),
    ("letter case", true, false),
    ("letter case and Unicode normalisation", true, true),
];

impl Syntax {
    /// For a grammar over words, the first one that it lacks.
    pub(super) fn lacking_word(&self) -> Option<String> {
        let word = self.unknown_word.as_ref()?;
        let lacking = format!("the grammar has no word {}", quoted(word));
        Some(match self.plan.look_alike(word) {
            Some((name, cause)) => {
                format!("{lacking}, but it has {name}, which differs only in {cause}")
            }
            None => lacking,
        })
    }

    #[inline]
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
#[inline]
fn look_alike<'a>(
    patterns: &[&'a Pattern],
    text: &str,
    fits: fn(&str, &str) -> bool,
) -> Option<(&'a str, &'static str)> {
    LIKENESSES.into_iter().find_map(|(cause, by_case, by_normalisation)| {
        let level = |text: &str| {
            let text = if by_case { text.to_lowercase() } else { text.into() };
            if by_normalisation { decomposed(&text) } else { text }
        };
        let levelled = level(text);
        let is_alike = |pattern: &&Pattern| {
            let known = pattern.literal().and_then(|known| str::from_utf8(known).ok());
            known.is_some_and(|known| !fits(text, known) && fits(&levelled, &level(known)))
        };
        patterns.iter().copied().find(is_alike).map(|pattern| (pattern.name.as_str(), cause))
    })
}

/// The grammar's word that looks like `word`, and in what the two differ.
#[cfg(feature = "build")]
pub(crate) fn word_like<'g>(
    grammar: &'g spinney_compiled::CompiledGrammar,
    word: &str,
) -> Option<(&'g str, &'static str)> {
    look_alike(&Vec::from_iter(&grammar.patterns), word, |word, known| word == known)
}

#[inline]
fn decomposed(text: &str) -> String {
    cfg_select! {
        feature = "normalization" => unicode_normalization::UnicodeNormalization::nfd(text).collect(),
        _ => text.into(),
    }
}
