//! Repairs a whole input, error by error.

use super::plain::Plain;
use super::race::run;
use super::search::{Search, at_error};
use super::walker::Walker;
use super::writer::{Repaired, Writer};
use crate::input::Given;
use crate::plan::{Cache, Plan};
use crate::support::{Meter, Metered};

/// How many heads before an error are kept, at least.
const TRAIL: usize = 4096;

/// What a mistake costs to describe and to keep.
const MISTAKE_STEPS: usize = 2000;
const MISTAKE_BYTES: usize = 600;

/// What is taken on trust. The caller checks the result.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Attitude {
    /// That a repair which gets well past its error is the last. An engine reads the rest faster.
    Hopeful,
    /// Only that a condition passes on a text that holds an edit.
    Thorough,
    /// Nothing. It only skips, from places where what is open can be finished.
    Wary,
}

/// The repairs that make `given` a sentence, unless none was found.
#[inline]
pub(crate) fn repair(
    (plan, entry): (&Plan, usize),
    cache: &mut Cache,
    given: Given,
    attitude: Attitude,
    meter: &mut Meter,
) -> Metered<Option<Repaired>> {
    let plain = Plain::new(&plan.grammar, given.text);
    let walker = &mut Walker::new((plan, entry), cache, plain.within(given), false, meter)?;
    walker.source.use_tokens();
    walker.is_wary = attitude == Attitude::Wary;
    let mut writer = Writer::new(&plain);
    let (mut search, mut head) = (Search::new(walker, attitude == Attitude::Hopeful), walker.first);
    loop {
        let (trail, is_accepted) = run(walker, head, TRAIL, meter)?;
        if is_accepted || writer.close_comment(walker, trail[trail.len() - 1].at) {
            break;
        }
        let size = walker.stacks.size();
        let Some((candidate, is_last)) = search.repair(walker, &trail, meter)? else {
            return Ok(None);
        };
        writer.add(walker, &candidate, at_error(&trail));
        walker.stacks.forget(size);
        meter.spend(MISTAKE_STEPS);
        meter.hold(MISTAKE_BYTES)?;
        match candidate.redone(walker) {
            Some(next) if !is_last => head = next,
            _ => break,
        }
        // Each repair gets further, but for those that only finish the last line.
        if writer.mistakes() > 2 * walker.source.len as usize + 8 {
            return Ok(None);
        }
    }
    Ok(Some(writer.finish()))
}
