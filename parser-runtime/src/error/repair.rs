//! What recovery did about an error.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;
use spinney_compiled::{RuleId, TerminalId};

/// The deletions and insertions that recovery chose for one error. To apply it, put its
/// [`text`](Self::text) in the place of what is [`deleted`](Self::deleted).
///
/// [`Error::repair`](crate::Error::repair) has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    pub(crate) deleted: Range<usize>,
    pub(crate) inserted: Vec<String>,
    pub(crate) bytes: Vec<u8>,
}

impl Repair {
    /// What is taken out. If nothing is, this is empty and says where the insertions go.
    ///
    /// [`Error::repair`](crate::Error::repair) has an example.
    pub fn deleted(&self) -> Range<usize> {
        self.deleted.clone()
    }

    /// The terminals that are put in, as the grammar spells them.
    ///
    /// [`Error::repair`](crate::Error::repair) has an example.
    pub fn inserted(&self) -> &[String] {
        &self.inserted
    }

    /// Their text, with any white space that they need. It is empty for elements, and for bytes
    /// that are no text.
    ///
    /// [`Error::repair`](crate::Error::repair) has an example.
    pub fn text(&self) -> &str {
        str::from_utf8(&self.bytes).unwrap_or_default()
    }

    /// The same as bytes.
    ///
    /// [`Error::repair`](crate::Error::repair) has an example.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}

/// An error that recovery found, before it has its line and column.
pub(crate) struct Mistake {
    pub span: Range<usize>,
    pub message: String,
    pub found: String,
    pub terminals: Vec<TerminalId>,
    pub labelled: Vec<RuleId>,
    /// The bracket that the repair closes.
    pub opener: Option<(Range<usize>, String)>,
    pub repair: Repair,
}
