//! Where skipped text lies. Positions lie after it, but `#[when]` sees a rule's text without it.

use crate::support::{Map, bytes};
use alloc::vec::Vec;
use spinney_compiled::{Bits, TerminalId};

/// A terminal after which text was skipped, or which is blank itself.
#[derive(Clone, Copy)]
struct Skip {
    terminal: TerminalId,
    /// Where the terminal's own text ends, and the position after it.
    from: u32,
    to: u32,
    is_blank: bool,
    /// The previous one under the same key.
    link: u32,
}

/// The skipped text that an engine has passed, found by either of its edges.
#[derive(Default)]
pub(super) struct Skipped {
    skips: Vec<Skip>,
    /// By twice the position at which it ends, or one more than twice that at which it starts.
    latest: Map<u64, u32>,
}

impl Skipped {
    pub fn bytes(&self) -> usize {
        bytes(&self.skips) + 24 * self.latest.len()
    }

    pub fn add(&mut self, terminal: TerminalId, (from, to): (u32, u32), is_blank: bool) {
        let keys = [2 * u64::from(to), 2 * u64::from(from) + 1];
        for &key in &keys[..1 + usize::from(is_blank)] {
            if self.under(key).all(|known| (known.terminal, known.from) != (terminal, from)) {
                let link = self.latest.insert(key, self.skips.len() as u32).unwrap_or(u32::MAX);
                self.skips.push(Skip { terminal, from, to, is_blank, link });
            }
        }
    }

    fn under(&self, key: u64) -> impl Iterator<Item = &Skip> {
        let first = self.latest.get(&key).map(|&place| &self.skips[place as usize]);
        core::iter::successors(first, |skip| self.skips.get(skip.link as usize))
    }

    /// The span without what any of `terminals` skipped at its edges.
    pub fn trim(&self, terminals: &Bits, (mut start, mut end): (u32, u32)) -> (u32, u32) {
        let within = |skip: &Skip, start, end| {
            terminals.contains(skip.terminal.index()) && start <= skip.from && skip.to <= end
        };
        while let Some(skip) = self.under(2 * u64::from(start) + 1).find(|s| within(s, start, end))
        {
            start = skip.to;
        }
        loop {
            let skips = self.under(2 * u64::from(end)).filter(|skip| within(skip, start, end));
            let Some(skip) = skips.max_by_key(|skip| (skip.from, skip.is_blank)) else { break };
            end = skip.from;
            if !skip.is_blank {
                break;
            }
        }
        (start, end)
    }
}
