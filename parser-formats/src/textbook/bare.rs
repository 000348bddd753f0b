//! Symbols without quotes or brackets, which textbooks often write without spaces too.

use rustc_hash::FxHashSet;
use spinney_compiler::notation::characters::Cursor;

/// The names of the rules, where they have no brackets.
pub struct Names<'a> {
    defined: FxHashSet<&'a str>,
    /// Whether each is one capital letter, with any primes, as in `S → aSb`.
    are_letters: bool,
}

impl<'a> Names<'a> {
    pub fn new(defined: FxHashSet<&'a str>) -> Self {
        let is_letter = |name: &&str| name.starts_with(char::is_uppercase) && letter(name) == *name;
        Self { are_letters: !defined.is_empty() && defined.iter().all(is_letter), defined }
    }

    pub fn contains(&self, symbol: &str) -> bool {
        self.defined.contains(symbol)
    }

    /// The symbols in a run of characters: words, single brackets and runs of other signs.
    pub fn symbols<'t>(&self, run: &'t str) -> Vec<&'t str> {
        let (mut cursor, mut symbols) = (Cursor::new(run), Vec::new());
        let in_word = |c: char| c.is_alphanumeric() || c == '_' || is_prime(c);
        let is_single = |c: char| "()[]{},;".contains(c);
        while let Some(first) = cursor.peek() {
            let start = cursor.at;
            cursor.bump();
            if in_word(first) {
                cursor.take_while(in_word);
                let mut longer = cursor;
                longer.take_while(|c| in_word(c) || c == '-');
                if self.contains(&run[start..longer.at]) {
                    cursor = longer;
                }
                symbols.extend(self.letters(&run[start..cursor.at]));
                continue;
            } else if !is_single(first) {
                cursor.take_while(|c| !in_word(c) && !is_single(c));
            }
            symbols.push(&run[start..cursor.at]);
        }
        symbols
    }

    /// `aSb` as `a`, `S` and `b`, if each capital in it names a rule.
    fn letters<'t>(&self, word: &'t str) -> Vec<&'t str> {
        let (mut rest, mut parts) = (word, Vec::new());
        while let (true, Some(at)) = (self.are_letters, rest.find(char::is_uppercase)) {
            let name = letter(&rest[at..]);
            if !self.contains(name) {
                return vec![word];
            }
            parts.extend([&rest[..at], name]);
            rest = &rest[at + name.len()..];
        }
        parts.push(rest);
        parts.retain(|part| !part.is_empty());
        parts
    }
}

fn is_prime(c: char) -> bool {
    c == '\'' || c == '′'
}

/// The first character and the primes after it.
fn letter(text: &str) -> &str {
    let mut cursor = Cursor::new(text);
    cursor.bump();
    cursor.take_while(is_prime);
    &text[..cursor.at]
}
