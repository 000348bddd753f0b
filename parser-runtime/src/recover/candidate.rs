//! One way to repair an error.

use super::walker::{Head, Walker};
use alloc::vec::Vec;
use spinney_compiled::TerminalId;

/// Deletions at one place, and then insertions.
#[derive(Clone)]
pub(super) struct Candidate {
    pub origin: Head,
    pub deletions: usize,
    /// The end of what is deleted.
    pub deleted_to: u32,
    pub inserted: Vec<TerminalId>,
    /// Whether a mere insertion goes right after the last terminal, and not before the next.
    pub goes_left: bool,
    pub head: Head,
}

impl Candidate {
    /// No edit yet.
    #[inline]
    pub fn at(origin: Head) -> Self {
        Self {
            origin,
            deletions: 0,
            deleted_to: origin.at,
            inserted: Vec::new(),
            goes_left: true,
            head: origin,
        }
    }

    #[inline]
    pub fn size(&self) -> usize {
        self.deletions + self.inserted.len()
    }

    /// It must have no insertion yet.
    #[inline]
    pub fn and_delete(&self, walker: &mut Walker) -> Option<Self> {
        let head = walker.delete(&self.head)?;
        let deleted_to = self.deleted_to.max(head.last.1);
        Some(Self {
            deletions: self.deletions + 1,
            deleted_to,
            inserted: Vec::new(),
            head,
            ..*self
        })
    }

    #[inline]
    pub fn and_insert(&self, walker: &mut Walker, terminal: TerminalId) -> Option<Self> {
        let head = walker.insert(&self.head, terminal)?;
        Some(Self { inserted: [&self.inserted[..], &[terminal]].concat(), head, ..*self })
    }

    /// With each terminal that the grammar allows next. If that is to be the last insertion, some
    /// are left out after which the input plainly cannot go on.
    #[inline]
    pub fn with_each_insertion(&self, walker: &mut Walker, is_last: bool) -> Vec<Self> {
        let mut found = Vec::new();
        let next = walker.next_token(&self.head).filter(|_| is_last);
        for terminal in walker.grammar.terminal_ids() {
            if next.is_some_and(|next| walker.cannot_precede(&self.head, terminal, next))
                || walker.stacks.refuses(self.head.tops, terminal)
            {
                walker.trials += 1;
            } else if let Some(longer) = self.and_insert(walker, terminal) {
                found.push(longer);
            }
        }
        found
    }

    /// The same edit, on stacks that were made anew.
    #[inline]
    pub fn redone(&self, walker: &mut Walker) -> Option<Head> {
        let head = (0..self.deletions).try_fold(self.origin, |head, _| walker.delete(&head))?;
        self.inserted.iter().try_fold(head, |head, &terminal| walker.insert(&head, terminal))
    }
}
