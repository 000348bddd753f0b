//! Causes of a syntax error that the eye misses.

use super::{Syntax, quoted};
use spinney_grammar::cfg::InputKind;
use spinney_grammar::pattern::{Pattern, PatternKind};
use unicode_normalization::UnicodeNormalization;

/// A way in which two texts can look alike, and what takes the difference away.
type Likeness = (&'static str, fn(&str) -> String);

const LIKENESSES: [Likeness; 3] = [
    ("Unicode normalisation", |text| text.nfd().collect()),
    ("letter case", |text| text.to_lowercase()),
    ("letter case and Unicode normalisation", |text| text.to_lowercase().nfd().collect()),
];

impl Syntax {
    pub(super) fn hint(&self) -> Option<String> {
        let cfg = &self.plan.cfg;
        if let Some(word) = &self.unknown_word {
            let lacking = format!("the grammar has no word {}", quoted(word));
            return Some(
                match look_alike(cfg.patterns.iter(), word, |word, known| word == known) {
                    Some((name, cause)) => {
                        format!("{lacking}, but it has {name}, which differs only in {cause}")
                    }
                    None => lacking,
                },
            );
        }
        if self.excerpt.starts_with([' ', '\t']) && !cfg.patterns.iter().any(Pattern::is_gap) {
            return Some("the grammar skips no white space".to_owned());
        }
        let expected = self
            .terminals
            .iter()
            .filter(|&&terminal| cfg.input == InputKind::Text && terminal != cfg.end_of_input());
        let expected = expected.map(|&terminal| cfg.pattern_of(terminal));
        let (name, cause) =
            look_alike(expected, &self.excerpt, |text, known| text.starts_with(known))?;
        Some(format!("the input differs from {name} only in {cause}"))
    }
}

/// The first literal that `fits` the text once a likeness is allowed for, and that likeness.
fn look_alike<'a>(
    patterns: impl Iterator<Item = &'a Pattern> + Clone,
    text: &str,
    fits: fn(&str, &str) -> bool,
) -> Option<(&'a str, &'static str)> {
    LIKENESSES.into_iter().find_map(|(cause, level)| {
        let levelled = level(text);
        let is_alike = |pattern: &&Pattern| {
            matches!(&pattern.kind, PatternKind::Literal(known) if !fits(text, known) && fits(&levelled, &level(known)))
        };
        patterns.clone().find(is_alike).map(|pattern| (pattern.name.as_str(), cause))
    })
}
