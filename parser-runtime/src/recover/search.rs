//! Finds the repair for one error.
//!
//! As in Diekmann and Tratt's CPCT+, the least edits are ranked by how far parsing then gets. As in
//! Burke and Fisher's method, they may lie before the place where the error showed. The search
//! spends credit that good input earns, so that all of it together is linear; without credit, input
//! is skipped to where parsing can go on.

use super::candidate::Candidate;
use super::ending::Endings;
use super::likelihood::{Likelihood, word_of};
use super::open_rules::{is_whole_value, may_end_rule};
use super::race::{Progress, race};
use super::walker::{Head, Walker};
use crate::support::{Meter, Metered, Set, sorted_by_keys};
use alloc::vec;
use alloc::vec::Vec;

/// How far back every edit is tried: at first, and if no repair then reaches the end.
const NEAR: usize = 8;
const FAR: usize = 150;

/// Further back, only so many of the oddest places are tried, and so many edits there are raced.
const ODD_PLACES: usize = 5;
const ODD_EDITS: usize = 3;

/// A repair counts if so many terminals can be read after it, and beats a likelier one only by so many.
const ENOUGH: u32 = 3;

const MAX_DELETIONS: usize = 3;
const MAX_ENDING: usize = 8;

/// Credit is in terminals tried on a stack.
const FIRST_CREDIT: isize = 100_000;
const CREDIT_FOR_FAR: isize = 50_000;

/// The odds of each kind of slip against a literal that is left out where the error shows.
const INVENTED: f64 = 0.5;
const DELETED: f64 = 0.2;
const EARLIER: f64 = 0.3;
/// A literal that is a value by itself, such as `true`, is more of a guess than a stand-in is.
const GUESSED: f64 = 0.4;
/// What cannot end a rule, where a line ends and the next one is not indented.
const LEFT_OPEN: f64 = 0.2;

pub(super) struct Search<'a> {
    likelihood: Likelihood,
    endings: Endings<'a>,
    credit: isize,
    /// Whether a repair that gets well past its error is taken to be the last.
    is_hopeful: bool,
}

/// A candidate, and how far it got.
type Outcome = Option<(Candidate, Progress)>;

impl<'a> Search<'a> {
    #[inline]
    pub fn new(walker: &Walker<'a>, is_hopeful: bool) -> Self {
        let credit = FIRST_CREDIT + walker.source.len as isize;
        Self {
            likelihood: Likelihood::default(),
            endings: Endings::new(walker.grammar),
            credit,
            is_hopeful,
        }
    }

    /// The repair for the error at the end of `trail`, and whether the rest is then known to parse.
    #[inline]
    pub fn repair(
        &mut self,
        walker: &mut Walker,
        trail: &[Head],
        meter: &mut Meter,
    ) -> Metered<Option<(Candidate, bool)>> {
        let error = trail[trail.len() - 1].at;
        self.credit += (trail.len().saturating_sub(ENOUGH as usize) * 200).min(4000) as isize;
        if walker.is_wary {
            return Ok(self.skip(walker, trail, meter)?.map(|candidate| (candidate, false)));
        }
        let mut best = None;
        walker.trusts_invented = false;

        if self.credit > 0 {
            self.likelihood.skim(walker, error);
            let near = trail.len().saturating_sub(NEAR);
            let mut candidates = self.odd_edits(walker, &trail[..near], error, meter)?;
            candidates.extend(self.single_edits(walker, &trail[near..], meter)?);
            best = self.best_of(walker, candidates, trail, meter)?;
        }
        if self.credit > CREDIT_FOR_FAR
            && trail.len() > NEAR
            && !best.as_ref().is_some_and(|it| it.1.is_accepted)
        {
            let candidates =
                self.single_edits(walker, &trail[trail.len().saturating_sub(FAR)..], meter)?;
            let other = self.best_of(walker, candidates, trail, meter)?;
            // An edit so far back must do more than to get past the next slip by chance.
            if best.is_none() || other.as_ref().is_some_and(|it| it.1.is_accepted) {
                best = other;
            }
        }
        walker.trusts_invented = best.is_none();
        if self.credit > 0
            && best.is_none()
            && walker.grammar.rules.iter().any(|rule| rule.condition.is_some())
        {
            let candidates =
                self.single_edits(walker, &trail[trail.len().saturating_sub(NEAR)..], meter)?;
            best = self.best_of(walker, candidates, trail, meter)?;
        }
        if self.credit > 0 && best.is_none() {
            let candidates = self.longer_edits(walker, trail, meter)?;
            best = self.best_of(walker, candidates, trail, meter)?;
        }
        match best {
            Some((candidate, progress)) => Ok(Some((candidate, progress.is_accepted))),
            None => Ok(self.skip(walker, trail, meter)?.map(|candidate| (candidate, false))),
        }
    }

    #[inline]
    fn pay(&mut self, walker: &mut Walker, meter: &mut Meter) -> Metered {
        self.credit -= core::mem::take(&mut walker.trials) as isize;
        walker.charge(meter, 0)
    }

    /// Each insertion, deletion and replacement of one terminal at `heads`.
    #[inline]
    fn single_edits(
        &mut self,
        walker: &mut Walker,
        heads: &[Head],
        meter: &mut Meter,
    ) -> Metered<Vec<Candidate>> {
        let mut candidates = Vec::new();
        for &head in heads {
            walker.trials = 0;
            let unedited = Candidate::at(head);
            candidates.extend(unedited.with_each_insertion(walker, true));
            if let Some(deleted) = unedited.and_delete(walker) {
                candidates.extend(deleted.with_each_insertion(walker, true));
                candidates.push(deleted);
            }
            self.pay(walker, meter)?;
        }
        Ok(candidates)
    }

    /// The likeliest edits where the input is least like the rest of it.
    #[inline]
    fn odd_edits(
        &mut self,
        walker: &mut Walker,
        heads: &[Head],
        error: u32,
        meter: &mut Meter,
    ) -> Metered<Vec<Candidate>> {
        let [first, .., last] = heads else { return Ok(Vec::new()) };
        let at = |at: u32| {
            heads[heads.partition_point(|head| head.at < at)..]
                .iter()
                .take_while(move |head| head.at == at)
        };
        let oddest = self.likelihood.oddest(first.at..last.at + 1, ODD_PLACES);
        let places = Vec::from_iter(oddest.into_iter().flat_map(at).copied().take(2 * ODD_PLACES));
        let mut candidates = self.single_edits(walker, &places, meter)?;
        self.rank(walker, &mut candidates, error);
        candidates.truncate(ODD_EDITS);
        Ok(candidates)
    }

    /// At the error: a few deletions, with up to two insertions or the start of an ending.
    #[inline]
    fn longer_edits(
        &mut self,
        walker: &mut Walker,
        trail: &[Head],
        meter: &mut Meter,
    ) -> Metered<Vec<Candidate>> {
        let mut candidates = Vec::new();
        for &head in at_error(trail) {
            let mut base = Some(Candidate::at(head));
            while let Some(shorter) = base.filter(|base| base.deletions <= MAX_DELETIONS) {
                walker.trials = 0;
                let mut seen = Set::default();
                for one in shorter.with_each_insertion(walker, false) {
                    if shorter.deletions <= 1
                        && self.credit > walker.trials as isize
                        && seen.insert(walker.key(&one.head))
                    {
                        candidates.extend(one.with_each_insertion(walker, true));
                    }
                    candidates.push(one);
                }
                candidates.extend(self.along_ending(walker, &shorter, MAX_ENDING));
                base = shorter.and_delete(walker);
                self.pay(walker, meter)?;
            }
        }
        candidates.retain(|candidate| candidate.size() > 1);
        Ok(candidates)
    }

    /// `base`, and then `base` with more and more of an ending.
    #[inline]
    fn along_ending(&self, walker: &mut Walker, base: &Candidate, length: usize) -> Vec<Candidate> {
        let mut all = vec![base.clone()];
        let ending = self.endings.of(&mut walker.stacks, base.head.tops.nodes().start, length);
        for terminal in ending.unwrap_or_default().into_iter().take(length) {
            let Some(longer) = all[all.len() - 1].and_insert(walker, terminal) else { break };
            all.push(longer);
        }
        all
    }

    /// Sorts the least edits first, and of those the likeliest.
    #[inline]
    fn rank(&self, walker: &mut Walker, candidates: &mut Vec<Candidate>, error: u32) {
        // Most cannot read even one terminal, and need no rank.
        let (mut next, mut keys) = (Vec::new(), Vec::new());
        candidates.retain(|candidate| {
            next.clear();
            walker.expand(&candidate.head, &mut next) || !next.is_empty()
        });

        let starts_own_line = self.likelihood.starts_own_line(error);
        for candidate in candidates.iter_mut() {
            let patterns =
                candidate.inserted.iter().map(|&terminal| walker.grammar.pattern_of(terminal));
            let solid =
                candidate.inserted.iter().filter(|&&it| !walker.grammar.pattern_of(it).is_blank());
            let words = Vec::from_iter(solid.map(|&terminal| word_of(walker, terminal)));
            let (mut odds, goes_left) =
                self.likelihood.odds((candidate.origin.at, candidate.deleted_to), &words);
            let is_literal = !words.is_empty() && patterns.clone().all(|it| it.is_literal());
            let tops = candidate.head.tops;
            let parts_lines = !words.is_empty()
                && candidate.deletions == 0
                && candidate.origin.at == error
                && starts_own_line;
            let kinds = [
                (is_literal && is_whole_value(walker, tops), GUESSED),
                (parts_lines && !may_end_rule(walker, tops), LEFT_OPEN),
                (patterns.clone().any(|pattern| !pattern.is_literal()), INVENTED),
                (patterns.clone().any(|pattern| pattern.is_blank()), DELETED * DELETED),
                (candidate.deletions > 0, DELETED),
                (candidate.origin.at < error, EARLIER),
            ];
            let prior: f64 = kinds.iter().filter(|kind| kind.0).map(|kind| kind.1).product();
            odds *= if self.likelihood.knows_little() { prior * prior * prior } else { prior };
            candidate.goes_left = goes_left;
            keys.push((
                candidate.deletions.max(candidate.inserted.len()),
                !odds.to_bits(),
                !candidate.origin.at,
            ));
        }
        *candidates = sorted_by_keys(core::mem::take(candidates), &keys);
    }

    #[inline]
    fn best_of(
        &mut self,
        walker: &mut Walker,
        mut candidates: Vec<Candidate>,
        trail: &[Head],
        meter: &mut Meter,
    ) -> Metered<Outcome> {
        let error = trail[trail.len() - 1].at;
        self.rank(walker, &mut candidates, error);
        let earliest =
            candidates.iter().map(|candidate| candidate.origin.at).min().unwrap_or(error);
        let failed = Set::from_iter(
            trail.iter().filter(|head| head.at >= earliest).map(|head| walker.key(head)),
        );
        let heads = Vec::from_iter(candidates.iter().map(|candidate| candidate.head));
        let progress =
            race(walker, &heads, (error, &failed), (&mut self.credit, self.is_hopeful), meter)?;
        let furthest = progress.iter().map(|it| it.read).max().unwrap_or(0);
        let is_good = |it: &Progress| {
            (it.read >= ENOUGH || it.is_at_end && it.read > 0) && it.read + ENOUGH > furthest
        };
        let best = progress
            .iter()
            .position(|it| it.is_accepted)
            .or_else(|| progress.iter().position(is_good));
        Ok(best.map(|best| (candidates.swap_remove(best), progress[best])))
    }

    /// Skips from the error on, or from further and further back if what is open cannot be finished.
    #[inline]
    fn skip(
        &mut self,
        walker: &mut Walker,
        trail: &[Head],
        meter: &mut Meter,
    ) -> Metered<Option<Candidate>> {
        let (error, mut back) = (trail[trail.len() - 1].at, 1);
        loop {
            let mut base = Candidate::at(trail[trail.len() - back]);
            while base.head.at < error
                && let Some(longer) = base.and_delete(walker)
            {
                base = longer;
                walker.charge(meter, 0)?;
            }
            let is_hopeless =
                walker.is_wary && back < trail.len() && !self.can_finish(walker, &base);
            let found = if is_hopeless { None } else { self.skip_from(walker, base, meter)? };

            if found.is_some() || back == trail.len() {
                return Ok(found);
            }
            back = trail.len().min(2 * back);
        }
    }

    #[inline]
    fn can_finish(&self, walker: &mut Walker, base: &Candidate) -> bool {
        let ending = self.endings.of(&mut walker.stacks, base.head.tops.nodes().start, usize::MAX);
        let end = ending
            .and_then(|all| all.iter().try_fold(base.head, |head, &it| walker.insert(&head, it)));
        end.is_some_and(|head| walker.step(&head, walker.grammar.end_of_input(), false).is_some())
    }

    /// Deletes up to a terminal that can be read somewhere along the ending. At the end of the
    /// input it inserts all of the ending.
    #[inline]
    fn skip_from(
        &mut self,
        walker: &mut Walker,
        mut base: Candidate,
        meter: &mut Meter,
    ) -> Metered<Option<Candidate>> {
        let (mut next, mut after) = (Vec::new(), Vec::new());
        let ending = self
            .along_ending(walker, &base, MAX_ENDING)
            .pop()
            .map(|it| it.inserted)
            .unwrap_or_default();
        while base.head.at < walker.source.len {
            let (size, mut head) = (walker.stacks.size(), Some(base.head));
            for length in 0..=ending.len() {
                let Some(own) = head else { break };
                next.clear();
                walker.expand(&own, &mut next);
                let mut goes_on = |next: &Head| {
                    after.clear();
                    next.at == walker.source.len
                        || walker.expand(next, &mut after)
                        || !after.is_empty()
                };
                if base.deletions + length > 0
                    && next.iter().any(|next| next.at > own.at && goes_on(next))
                {
                    return Ok(Some(Candidate {
                        inserted: ending[..length].to_vec(),
                        head: own,
                        ..base
                    }));
                }
                head = ending.get(length).and_then(|&terminal| walker.insert(&own, terminal));
            }
            walker.charge(meter, 0)?;
            walker.stacks.forget(size);
            let Some(longer) = base.and_delete(walker) else { break };
            base = longer;
        }
        self.finished(walker, &base, meter)
    }

    /// `base`, which is at the end, with all of an ending. A condition may bar the shortest one.
    #[inline]
    fn finished(
        &self,
        walker: &mut Walker,
        base: &Candidate,
        meter: &mut Meter,
    ) -> Metered<Option<Candidate>> {
        let mut starts = vec![base.clone()];
        starts.extend(base.and_delete(walker));
        starts.extend(base.with_each_insertion(walker, false));
        for mut candidate in starts {
            let ending =
                self.endings.of(&mut walker.stacks, candidate.head.tops.nodes().start, usize::MAX);
            walker.charge(meter, 0)?;
            let Some(ending) = ending else { continue };
            let head = ending
                .iter()
                .try_fold(candidate.head, |head, &terminal| walker.insert(&head, terminal));
            walker.charge(meter, 0)?;
            if let Some(head) = head.filter(|head| walker.expand(head, &mut Vec::new())) {
                candidate.inserted.extend(ending);
                return Ok(Some(Candidate { head, ..candidate }));
            }
        }
        Ok(None)
    }
}

/// The last few heads that stand where the error shows.
#[inline]
pub(super) fn at_error(trail: &[Head]) -> &[Head] {
    let error = trail[trail.len() - 1].at;
    &trail
        [trail.len() - trail.iter().rev().take(NEAR).take_while(|head| head.at == error).count()..]
}
