//! The kinds of grammar file.

use std::path::Path;

/// The notation of a grammar file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// The macro's notation without Rust code, textbook BNF, or the W3C's EBNF.
    Bnf,
    /// NLTK's, with or without weights.
    Cfg,
    /// RFC 5234 and RFC 7405.
    Abnf,
    /// The W3C's EBNF, or ISO 14977.
    Ebnf,
    /// ANTLR 4.
    Antlr,
    /// The `grammar!` invocations of a Rust source file.
    Rust,
}

impl Format {
    /// The format that a file's name gives it.
    ///
    /// # Errors
    /// If it gives none.
    pub fn of(path: &Path) -> Result<Self, &'static str> {
        let format =
            path.extension().and_then(|extension| Self::from_extension(extension.to_str()?));
        format.ok_or("a grammar's name must end in .bnf, .cfg, .pcfg, .abnf, .ebnf, .g4 or .rs")
    }

    /// The format for a file name's extension, without the dot and in any letter case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Some(match &*extension.to_ascii_lowercase() {
            "bnf" => Self::Bnf,
            "cfg" | "pcfg" => Self::Cfg,
            "abnf" => Self::Abnf,
            "ebnf" => Self::Ebnf,
            "g4" => Self::Antlr,
            "rs" => Self::Rust,
            _ => return None,
        })
    }
}
