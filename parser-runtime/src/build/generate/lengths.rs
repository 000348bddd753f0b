//! The lengths that each rule, and each rest of a production, can derive.

use super::atoms::{Atoms, Dot, Slot};
use crate::error::{Error, ErrorKind};
use crate::support::{Meter, Metered};
use alloc::vec::Vec;
use alloc::{format, vec};

/// The longest sentence that is looked for.
pub(super) const MAX_LENGTH: usize = 100_000;

pub(super) fn too_long() -> Error {
    let message = format!("the next sentence is longer than the limit of {MAX_LENGTH}");
    Error::unplaced(ErrorKind::Limit, message)
}

/// Each list is ascending, and complete below [`known`](Self::known).
pub(super) struct Lengths {
    of_rules: Vec<Vec<u32>>,
    of_rests: Vec<Vec<u32>>,
    /// For each rule, the dots before its calls.
    callers: Vec<Vec<Dot>>,
    /// For the first dot of each production, its rule.
    starts: Vec<Option<u32>>,
    pub known: u32,
    /// The greatest length in any list.
    longest: u32,
    entries: usize,
}

impl Lengths {
    pub fn new(atoms: &Atoms) -> Self {
        let (rules, dots) = (atoms.productions.len(), atoms.slots.len());
        let (mut callers, mut starts) = (vec![Vec::new(); rules], vec![None; dots]);
        for (dot, slot) in atoms.slots.iter().enumerate() {
            if let Slot::Call(rule) = *slot {
                callers[rule as usize].push(dot as Dot);
            }
        }
        for (rule, firsts) in atoms.productions.iter().enumerate() {
            firsts.iter().for_each(|&first| starts[first as usize] = Some(rule as u32));
        }
        let (of_rules, of_rests) = (vec![Vec::new(); rules], vec![Vec::new(); dots]);
        Self { of_rules, of_rests, callers, starts, known: 0, longest: 0, entries: 0 }
    }

    pub fn bytes(&self) -> usize {
        4 * self.entries + 48 * (self.of_rules.len() + self.of_rests.len())
    }

    /// Whether no greater length will ever be found. A new one is an atom, or the sum of two
    /// that are known.
    pub fn is_complete(&self) -> bool {
        self.known > 2 * self.longest + 1
    }

    pub fn rule_has(&self, rule: u32, length: u32) -> bool {
        self.of_rules[rule as usize].binary_search(&length).is_ok()
    }

    pub fn rest_has(&self, dot: Dot, length: u32) -> bool {
        self.of_rests[dot as usize].binary_search(&length).is_ok()
    }

    /// The lengths that the call of `rule` at `dot` can take, if with its rest it takes `total`.
    /// Each length tried adds to `steps`.
    pub fn shares(
        &self,
        (dot, rule): (Dot, u32),
        total: u32,
        steps: &mut usize,
    ) -> impl Iterator<Item = u32> {
        let (own, rest) = (&self.of_rules[rule as usize], &self.of_rests[dot as usize + 1]);
        let by_own = own.len() <= rest.len();
        let (few, many) = if by_own { (own, rest) } else { (rest, own) };
        few.iter().take_while(move |&&length| length <= total).filter_map(move |&length| {
            *steps += 10;
            many.binary_search(&(total - length)).ok()?;
            Some(if by_own { length } else { total - length })
        })
    }

    /// Finds what derives the length `known`, and moves on.
    pub fn grow(&mut self, atoms: &Atoms, meter: &mut Meter) -> Metered {
        let (length, mut found) = (self.known, Vec::new());
        for (dot, slot) in (0..).zip(&atoms.slots) {
            let mut steps = 10;
            let is_made_of_shorter = match *slot {
                Slot::End(_) => length == 0,
                Slot::Atom(_) => length > 0 && self.rest_has(dot + 1, length - 1),
                Slot::Call(rule) => self.shares((dot, rule), length, &mut steps).next().is_some(),
            };
            found.extend(is_made_of_shorter.then_some(dot));
            meter.charge(steps, || self.bytes())?;
        }
        // The rest have a part of this very length, beside an empty one.
        while let Some(dot) = found.pop() {
            if !add(&mut self.of_rests[dot as usize], length) {
                continue;
            }
            (self.longest, self.entries) = (length, self.entries + 1);
            match self.starts[dot as usize] {
                Some(rule) if add(&mut self.of_rules[rule as usize], length) => {
                    let callers = self.callers[rule as usize].iter();
                    found.extend(callers.filter(|&&caller| self.rest_has(caller + 1, 0)));
                }
                Some(_) => {}
                None => {
                    let before = atoms.slots[dot as usize - 1];
                    let is_nullable = matches!(before, Slot::Call(rule) if self.rule_has(rule, 0));
                    found.extend(is_nullable.then_some(dot - 1));
                }
            }
            meter.charge(30, || self.bytes())?;
        }
        self.known += 1;
        Ok(())
    }
}

/// Adds the greatest length so far, and says whether it is new.
fn add(lengths: &mut Vec<u32>, length: u32) -> bool {
    let is_new = lengths.last() != Some(&length);
    lengths.extend(is_new.then_some(length));
    is_new
}
