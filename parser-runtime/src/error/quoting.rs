//! Pieces of the input, as messages show them.

use crate::input::Text;
use alloc::format;
use alloc::string::String;
use core::fmt::{self, Write};
use core::ops::Range;
use spinney_compiled::InputKind;

/// Messages cut the input that they quote to this many characters.
const MAX_QUOTED_CHARS: usize = 80;

/// The line and column that follow `before`. A line ends with LF, CRLF or a lone CR.
pub(crate) fn line_and_column(before: &str) -> (usize, usize) {
    let ends = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
    (1 + ends, 1 + before.chars().rev().take_while(|c| !matches!(c, '\n' | '\r')).count())
}

/// What lies at `span`, in the caller's units.
pub(crate) fn quoted_span(kind: InputKind, text: Text, span: Range<usize>) -> String {
    match kind {
        InputKind::Elements => format!("elements {span:?}"),
        InputKind::Bytes => {
            let shown = &text.given.bytes[span.start..span.end.min(span.start + MAX_QUOTED_CHARS)];
            format!(
                "b\"{}\"{}",
                shown.escape_ascii(),
                if shown.len() < span.len() { "…" } else { "" }
            )
        }
        InputKind::Text | InputKind::Words => quoted(text.as_str().get(span).unwrap_or_default()),
    }
}

pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(MAX_QUOTED_CHARS) {
        Some((cut, _)) => format!("{:?}…", &text[..cut]),
        None => format!("{text:?}"),
    }
}

pub(super) fn shortened(value: &impl fmt::Display, chars: usize) -> String {
    /// Fails when it is full, which stops the formatting.
    struct Bounded(String, usize);
    impl Write for Bounded {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            for c in text.chars() {
                self.1 = self.1.checked_sub(1).ok_or(fmt::Error)?;
                self.0.push(c);
            }
            Ok(())
        }
    }
    let mut out = Bounded(String::new(), chars);
    if write!(out, "{value}").is_err() { out.0 + "…" } else { out.0 }
}
