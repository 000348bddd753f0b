//! Moves heads through the input side by side, the hindmost first.

use super::lines::Lines;
use super::walker::{Head, Walker};
use crate::support::{Meter, Metered, Set, bytes};
use alloc::vec::Vec;

/// How many terminals past the error a race lasts without credit, and if it is hopeful.
const MAX_READ_WITHOUT_CREDIT: u32 = 16;
const HOPEFUL_READ: u32 = 24;

/// The heads that have yet to go on, the next one last.
#[derive(Default)]
pub(super) struct Field {
    heads: Vec<Head>,
    fresh: Vec<Head>,
}

impl Field {
    #[inline]
    pub fn add(&mut self, head: Head) {
        let order = |head: &Head| (head.at, head.candidate);
        let place = self.heads.partition_point(|other| order(other) >= order(&head));
        self.heads.insert(place, head);
    }

    /// The hindmost head, merged with those that reached its place by other terminals.
    #[inline]
    pub fn take(&mut self, walker: &mut Walker) -> Option<Head> {
        let mut head = self.heads.pop()?;
        let place = (head.at, head.candidate, head.lines);
        while let Some(other) =
            self.heads.pop_if(|other| (other.at, other.candidate, other.lines) == place)
        {
            head.tops = walker.stacks.merge(head.tops, other.tops, head.at);
        }
        Some(head)
    }

    /// Adds what follows `head`, and says whether the input is accepted there.
    #[inline]
    pub fn advance(&mut self, walker: &mut Walker, head: &Head) -> bool {
        let accepts = walker.expand(head, &mut self.fresh);
        while let Some(next) = self.fresh.pop() {
            self.add(next);
        }
        accepts
    }
}

/// Reads on from `head` as far as the grammar allows. Gives the heads on the way, of which it keeps
/// at least the last `kept`, and whether the input is accepted.
#[inline]
pub(super) fn run(
    walker: &mut Walker,
    head: Head,
    kept: usize,
    meter: &mut Meter,
) -> Metered<(Vec<Head>, bool)> {
    let (mut field, mut trail, mut accepts) = (Field::default(), Vec::new(), false);
    field.add(head);
    while let Some(head) = field.take(walker) {
        if trail.len() / 2 > kept {
            trail.drain(..kept);
        }
        trail.push(head);
        accepts |= field.advance(walker, &head);
        walker.charge(meter, bytes(&trail))?;
    }
    Ok((trail, accepts))
}

/// How far a candidate got.
#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    /// The terminals that it read past the error.
    pub read: u32,
    pub is_at_end: bool,
    pub is_accepted: bool,
}

/// Races `heads`, one for each candidate and the best first, past the error at `error`. A head that
/// comes to be like a better one, or like one that `failed`, drops out. While more than one is in
/// the race, it costs `credit`. If it `is_hopeful`, those that get well past the error count as accepted.
#[inline]
pub(super) fn race(
    walker: &mut Walker,
    heads: &[Head],
    (error, failed): (u32, &Set<(u32, u64, Lines)>),
    (credit, is_hopeful): (&mut isize, bool),
    meter: &mut Meter,
) -> Metered<Vec<Progress>> {
    let (mut field, mut progress) =
        (Field::default(), alloc::vec![Progress::default(); heads.len()]);
    let mut order = Vec::from_iter((0..).zip(heads).map(|(candidate, head)| (head.at, candidate)));
    order.sort_unstable();
    let entered =
        |&(_, candidate): &(u32, u32)| Head { candidate, read: 0, ..heads[candidate as usize] };
    field.heads.extend(order.iter().rev().map(entered));
    let (mut seen, mut at) = (Set::default(), 0);
    while let Some(mut head) = field.take(walker) {
        if core::mem::replace(&mut at, head.at) != head.at && !seen.is_empty() {
            seen = Set::default();
        }
        let (key, is_alone) = (walker.key(&head), field.heads.is_empty() && seen.is_empty());
        if at <= error && failed.contains(&key) || !is_alone && !seen.insert(key) {
            continue;
        }
        head.read = if at <= error { 0 } else { head.read };
        let own = &mut progress[head.candidate as usize];
        (own.read, own.is_at_end) = (own.read.max(head.read), at == walker.source.len);
        own.is_accepted |= field.advance(walker, &head);
        *credit -= isize::from(!is_alone);
        walker.charge(meter, bytes(&field.heads))?;
        if is_hopeful && head.read > HOPEFUL_READ {
            field
                .heads
                .iter()
                .for_each(|head| progress[head.candidate as usize].is_accepted = true);
            break;
        } else if *credit < 0 && head.read > MAX_READ_WITHOUT_CREDIT {
            break;
        }
    }
    Ok(progress)
}
