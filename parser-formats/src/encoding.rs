//! Text from the bytes of a file, as editors save it.

use std::fmt;

/// A way to store text as bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// UTF-8.
    Utf8,
    /// UTF-16, low byte first.
    Utf16Le,
    /// UTF-16, high byte first.
    Utf16Be,
    /// Windows-1252, which also reads Latin-1.
    Windows1252,
    /// Each byte is the character of its own value, for grammars that spell out octets.
    Octets,
}

impl Encoding {
    /// The encoding with this name, such as `utf-8`, `utf-16be`, `latin-1` or `cp1252`. Letter
    /// case, `-` and `_` do not count.
    pub fn from_label(label: &str) -> Option<Self> {
        Some(match &*label.trim().to_ascii_lowercase().replace(['-', '_', ' '], "") {
            "utf8" | "utf8sig" | "ascii" | "usascii" => Self::Utf8,
            "utf16" | "utf16le" => Self::Utf16Le,
            "utf16be" => Self::Utf16Be,
            "latin1" | "l1" | "iso88591" | "windows1252" | "cp1252" => Self::Windows1252,
            "octets" => Self::Octets,
            _ => return None,
        })
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16Le => "UTF-16LE",
            Self::Utf16Be => "UTF-16BE",
            Self::Windows1252 => "Windows-1252",
            Self::Octets => "octets",
        })
    }
}

/// Bytes that are not text in the encoding that was given or announced.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeError {
    /// The offset of the first faulty byte.
    pub offset: usize,
    /// The encoding in which it is faulty, or `None` for UTF-32, which is not read.
    pub encoding: Option<Encoding>,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let offset = self.offset;
        match self.encoding {
            Some(encoding) => write!(
                f,
                "byte {offset} is not valid {encoding}; save the file as UTF-8, or name its real encoding"
            ),
            None => write!(f, "byte {offset} starts the mark of UTF-32; save the file as UTF-8"),
        }
    }
}

impl std::error::Error for DecodeError {}

const MARKS: [(&[u8], Encoding); 3] = [
    (b"\xef\xbb\xbf", Encoding::Utf8),
    (b"\xff\xfe", Encoding::Utf16Le),
    (b"\xfe\xff", Encoding::Utf16Be),
];

/// The text of `bytes`, without a byte-order mark.
///
/// Without an `encoding`, a mark decides; else UTF-16 is known by its zero bytes; else the text is
/// UTF-8 if that is valid or nearly so, and Windows-1252 if not. A mark also settles the byte order
/// of UTF-16.
pub fn decode(bytes: &[u8], encoding: Option<Encoding>) -> Result<String, DecodeError> {
    if encoding.is_none()
        && (bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff"))
    {
        return Err(DecodeError { offset: 0, encoding: None });
    }
    let is_utf16 = |encoding| matches!(encoding, Encoding::Utf16Le | Encoding::Utf16Be);
    let agrees = |marked| encoding.is_none_or(|e| e == marked || is_utf16(e) && is_utf16(marked));
    let mark = MARKS.into_iter().find(|&(mark, marked)| bytes.starts_with(mark) && agrees(marked));
    if let (None, None, Some(offset)) = (encoding, mark, stray_byte(bytes)) {
        return Err(DecodeError { offset, encoding: Some(Encoding::Utf8) });
    }
    let (start, encoding) = match mark {
        Some((mark, marked)) => (mark.len(), marked),
        None => (0, encoding.unwrap_or_else(|| guess(bytes))),
    };
    let bytes = &bytes[start..];
    let text = match encoding {
        Encoding::Utf8 => str::from_utf8(bytes).map(str::to_owned).map_err(|e| e.valid_up_to()),
        Encoding::Utf16Le => utf16(bytes, u16::from_le_bytes),
        Encoding::Utf16Be => utf16(bytes, u16::from_be_bytes),
        Encoding::Octets => Ok(bytes.iter().copied().map(char::from).collect()),
        Encoding::Windows1252 => Ok(bytes.iter().copied().map(windows_1252).collect()),
    };
    text.map_err(|offset| DecodeError { offset: start + offset, encoding: Some(encoding) })
}

/// The first faulty byte of text that is mostly UTF-8. Read as Windows-1252, all its other
/// characters beyond ASCII would be garbled without a word.
fn stray_byte(bytes: &[u8]) -> Option<usize> {
    let offset = str::from_utf8(bytes).err()?.valid_up_to();
    let chunks = bytes.utf8_chunks();
    let sound: usize =
        chunks.clone().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    let faulty = chunks.filter(|chunk| !chunk.invalid().is_empty()).count();
    (sound >= faulty && guess(bytes) == Encoding::Windows1252).then_some(offset)
}

fn guess(bytes: &[u8]) -> Encoding {
    let is_utf8 = str::from_utf8(bytes).is_ok();
    let sample = &bytes[..bytes.len().min(4096)];
    let side = |first: usize| sample.iter().skip(first).step_by(2);
    let zeros = |first| side(first).filter(|&&byte| byte == 0).count();
    // In alphabetic scripts most high bytes are control characters; a stray zero is not enough.
    let is_high = |first: usize| {
        let controls = side(first).filter(|&&byte| byte < b'\t').count();
        zeros(first) > 2 * zeros(1 - first)
            && (4 * controls > sample.len() || !is_utf8 && controls > 1)
    };
    match () {
        () if is_high(1) => Encoding::Utf16Le,
        () if is_high(0) => Encoding::Utf16Be,
        () if is_utf8 => Encoding::Utf8,
        () => Encoding::Windows1252,
    }
}

/// The text, or the offset of the first fault.
fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, usize> {
    let (pairs, rest) = bytes.as_chunks();
    let (mut text, mut offset) = (String::with_capacity(pairs.len()), 0);
    for decoded in char::decode_utf16(pairs.iter().copied().map(unit)) {
        let c = decoded.map_err(|_| offset)?;
        text.push(c);
        offset += 2 * c.len_utf16();
    }
    if rest.is_empty() { Ok(text) } else { Err(offset) }
}

fn windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    match byte {
        0x80..=0x9f => FROM_0X80.chars().nth(usize::from(byte - 0x80)).unwrap_or(byte.into()),
        _ => byte.into(),
    }
}
