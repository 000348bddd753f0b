//! The kinds of grammar file.

/// The notation of a grammar file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// The macro's notation without Rust code, or textbook BNF.
    Bnf,
    /// NLTK's, with or without weights.
    Cfg,
    /// RFC 5234 and RFC 7405.
    Abnf,
    /// The `grammar!` invocations of a Rust source file.
    Rust,
}

impl Format {
    /// The format for a file name's extension, without the dot and in any letter case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Some(match &*extension.to_ascii_lowercase() {
            "bnf" => Self::Bnf,
            "cfg" | "pcfg" => Self::Cfg,
            "abnf" => Self::Abnf,
            "rs" => Self::Rust,
            _ => return None,
        })
    }
}
