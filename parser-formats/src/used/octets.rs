//! A file's terminals in a grammar of bytes.

use crate::dialect::Dialect;
use crate::rules::class_range;
use spinney_compiler::surface::TerminalExpr;

/// ABNF's values up to 255 are octets there. All else is UTF-8.
pub fn fit_to_bytes(terminal: &mut TerminalExpr, dialect: Dialect) {
    let octet = |c: char| u8::try_from(c).ok().filter(|_| dialect == Dialect::Abnf);
    let spelling = Some(terminal.spelling());
    *terminal = match &*terminal {
        &TerminalExpr::Range(low, high) => match (octet(low), octet(high)) {
            (Some(low), Some(high)) => {
                TerminalExpr::ByteRegex { source: format!(r"[\x{low:02x}-\x{high:02x}]"), spelling }
            }
            _ => TerminalExpr::Regex {
                source: format!("[{}]", class_range(low.into(), high.into())),
                spelling,
            },
        },
        TerminalExpr::Literal(text) if let Some(octets) = text.chars().map(octet).collect() => {
            TerminalExpr::Bytes(octets)
        }
        _ => return,
    };
}
