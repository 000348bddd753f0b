//! A regex's tests of its surroundings, such as `^` and `\b`.

/// A test of the place between two bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    /// The start of the input.
    Start,
    /// The end of the input.
    End,
    /// The start of a line. With `true` a CR ends a line too.
    LineStart(bool),
    /// The end of a line, likewise.
    LineEnd(bool),
    /// Whether words are Unicode's, and the outcomes that pass, as bits. Bit 1 of an outcome says
    /// that a word's character stands before the place, and bit 0 that one stands after it.
    Word(bool, u8),
}

impl Look {
    /// Whether it passes at `at`. `words` are the sorted ranges of Unicode's word characters.
    pub fn passes(self, bytes: &[u8], at: usize, words: &[(char, char)]) -> bool {
        let (before, after) = bytes.split_at(at);
        let splits_crlf = before.ends_with(b"\r") && after.starts_with(b"\n");
        let ends_line = |byte: Option<&u8>, crlf: bool| match byte {
            None => true,
            Some(&byte) => (byte == b'\n' || crlf && byte == b'\r') && !(crlf && splits_crlf),
        };
        match self {
            Self::Start => before.is_empty(),
            Self::End => after.is_empty(),
            Self::LineStart(crlf) => ends_line(before.last(), crlf),
            Self::LineEnd(crlf) => ends_line(after.first(), crlf),
            Self::Word(unicode, outcomes) => {
                let words = if unicode { words } else { &[] };
                let lead = before.iter().rev().take(4).position(|byte| byte & 0xc0 != 0x80);
                let last = lead.map_or(&[][..], |back| &before[at - back - 1..]);
                let outcome = 2 * u8::from(starts_word(last, words));
                outcomes >> (outcome + u8::from(starts_word(after, words))) & 1 != 0
            }
        }
    }
}

fn starts_word(bytes: &[u8], words: &[(char, char)]) -> bool {
    match bytes.first() {
        None => false,
        Some(byte @ ..128) => byte.is_ascii_alphanumeric() || *byte == b'_',
        Some(lead) => {
            let encoded = bytes.get(..lead.leading_ones() as usize).unwrap_or_default();
            str::from_utf8(encoded).ok().and_then(|text| text.chars().next()).is_some_and(|c| {
                words.get(words.partition_point(|range| range.1 < c)).is_some_and(|r| r.0 <= c)
            })
        }
    }
}
