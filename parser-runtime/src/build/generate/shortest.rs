//! Every sequence of atoms that the productions derive, once, and the shortest first.
//!
//! For each length this is a depth-first search over prefixes, with a set of Earley items after
//! each. An item knows where it must end and is made only if it can, so the search meets no dead
//! end, and a sentence takes polynomial time however many trees it has.

use super::atoms::{Atoms, Dot, Slot};
use super::lengths::{Lengths, MAX_LENGTH, too_long};
use super::spelling::Piece;
use crate::error::Error;
use crate::plan::Plan;
use crate::support::{Map, Meter, Metered, Set};
use alloc::vec::Vec;
use spinney_compiled::PatternId;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    dot: Dot,
    start: u32,
    end: u32,
}

impl Item {
    fn advanced(self) -> Self {
        Self { dot: self.dot + 1, ..self }
    }
}

/// The items after one prefix.
#[derive(Default)]
struct Level {
    /// By a rule that is called here and its end, the items that go on from there.
    waiting: Map<(u32, u32), Vec<Item>>,
    /// The atoms yet to try, the last first, each with an item that goes on after it.
    untried: Vec<(u32, Item)>,
    /// The atom that is being tried.
    atom: u32,
    /// What some item allows to be skipped here.
    gap: Option<PatternId>,
    /// Those of this level and all before it.
    bytes: usize,
}

pub(super) struct Shortest {
    atoms: Atoms,
    lengths: Lengths,
    start: u32,
    levels: Vec<Level>,
}

impl Shortest {
    pub fn new(plan: &Plan, entry: usize) -> Self {
        let start = plan.grammar.entries[entry].rule;
        let atoms = Atoms::new(plan, start);
        Self { lengths: Lengths::new(&atoms), atoms, start: start.0, levels: Vec::new() }
    }

    /// The next sequence, with one piece for each atom.
    pub fn next(&mut self, meter: &mut Meter) -> Result<Option<Vec<Piece>>, Error> {
        loop {
            let Some(level) = self.levels.last_mut() else {
                match self.next_length(meter)? {
                    None => return Ok(None),
                    Some(0) => return Ok(Some(Vec::new())),
                    Some(length) => {
                        self.push_level(self.predicted(self.start, 0, length).collect(), meter)?
                    }
                }
                continue;
            };
            let Some(&(atom, _)) = level.untried.last() else {
                self.levels.pop();
                continue;
            };
            level.atom = atom;
            let scanned = core::iter::from_fn(|| level.untried.pop_if(|next| next.0 == atom));
            let items = scanned.map(|(_, item)| item).collect();
            if self.levels.len() + 1 == self.lengths.known as usize {
                return Ok(Some(self.pieces()));
            }
            self.push_level(items, meter)?;
        }
    }

    fn next_length(&mut self, meter: &mut Meter) -> Result<Option<u32>, Error> {
        while !self.lengths.is_complete() {
            let length = self.lengths.known;
            self.lengths.grow(&self.atoms, meter)?;
            if length as usize > MAX_LENGTH {
                return Err(too_long());
            } else if self.lengths.rule_has(self.start, length) {
                return Ok(Some(length));
            }
        }
        Ok(None)
    }

    fn predicted(&self, rule: u32, start: u32, end: u32) -> impl Iterator<Item = Item> {
        let firsts = self.atoms.productions[rule as usize].iter();
        firsts.filter(move |&&dot| self.lengths.rest_has(dot, end - start)).map(move |&dot| Item {
            dot,
            start,
            end,
        })
    }

    /// Adds the level that `pending` and all that follows from it make.
    fn push_level(&mut self, mut pending: Vec<Item>, meter: &mut Meter) -> Metered {
        let (at, mut seen) = (self.levels.len() as u32, Set::default());
        let bytes = self.levels.last().map_or_else(|| self.lengths.bytes(), |last| last.bytes);
        let mut level = Level { bytes: bytes + size_of::<Level>(), ..Level::default() };
        while let Some(item) = pending.pop() {
            let mut steps = 20;
            match self.atoms.slots[item.dot as usize] {
                _ if !seen.insert(item) => {}
                Slot::Atom(atom) => {
                    level.untried.push((atom, item.advanced()));
                    level.bytes += 16;
                }
                Slot::End(rule) => {
                    let origin = self.levels.get(item.start as usize);
                    pending.extend(
                        origin
                            .and_then(|origin| origin.waiting.get(&(rule, at)))
                            .into_iter()
                            .flatten(),
                    );
                }
                Slot::Call(rule) => {
                    level.gap = level.gap.or(self.atoms.gaps.get(&rule).copied());
                    for share in self.lengths.shares((item.dot, rule), item.end - at, &mut steps) {
                        let waiting =
                            level.waiting.entry((rule, at + share)).or_insert_with(|| {
                                pending.extend(self.predicted(rule, at, at + share));
                                meter.spend(50 + 5 * self.atoms.productions[rule as usize].len());
                                level.bytes += 80;
                                Vec::new()
                            });
                        // What derives nothing here is passed over at once.
                        if share == 0 { &mut pending } else { waiting }.push(item.advanced());
                        level.bytes += size_of::<Item>();
                    }
                }
            }
            meter.charge(steps, || level.bytes + 16 * (seen.len() + pending.len()))?;
        }
        level.untried.sort_unstable_by_key(|&(atom, _)| core::cmp::Reverse(atom));
        self.levels.push(level);
        Ok(())
    }

    fn pieces(&self) -> Vec<Piece> {
        let gaps = self.levels[1..].iter().map(|next| next.gap).chain([None]);
        let pieces = self.levels.iter().map(|level| &self.atoms.pieces[level.atom as usize]);
        pieces
            .zip(gaps)
            .map(|(piece, gap)| Piece { gap: piece.gap.or(gap), ..piece.clone() })
            .collect()
    }
}
