//! Small pieces that generated code is built from.

use super::steps::Stop;
use crate::error::BoxError;
use alloc::vec::Vec;
use core::ops::Range;

/// Notes why direct code stops.
#[cold]
pub fn give_up(place: &mut Option<Stop>, stop: Stop) {
    *place = Some(stop);
}

/// A list with room to grow.
#[inline]
pub fn first_item<T>(item: T) -> Vec<T> {
    let mut list = Vec::with_capacity(if size_of::<T>() <= 1024 { 4 } else { 1 });
    list.push(item);
    list
}

/// The bytes of text, or of bytes.
#[inline(always)]
pub fn bytes_of(input: &(impl AsRef<[u8]> + ?Sized)) -> &[u8] {
    input.as_ref()
}

/// The text of a literal. One that recovery has inserted has no place in the input.
#[inline]
pub fn or_inserted<'a, T: AsRef<[u8]> + ?Sized>(found: &'a T, own: &'a T) -> &'a T {
    if found.as_ref().is_empty() { own } else { found }
}

/// The character that a terminal matched.
#[inline]
pub fn char_at(text: &str, at: usize) -> char {
    text[at..].chars().next().unwrap_or_default()
}

/// The span of what began at `start`, given the end of the last terminal and the position after it.
#[inline]
pub fn span_from(start: usize, last_end: usize, at: usize) -> Range<usize> {
    if start < last_end { start..last_end } else { at..at }
}

/// Moves the starts that lie before a gap to its end.
#[inline]
pub fn pass_gap(starts: &mut [usize], from: usize, to: usize) {
    starts.iter_mut().rev().take_while(|start| **start == from).for_each(|start| *start = to);
}

/// The first place from `at` on with one of the ASCII bytes `stops`, or with a byte under `below`,
/// which is at most 128; else the end. It tests eight bytes at a time.
#[inline]
pub fn run_until<const N: usize>(bytes: &[u8], mut at: usize, stops: [u8; N], below: u8) -> usize {
    const ONES: u64 = u64::MAX / 255;
    while let Some(chunk) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        let word = u64::from_le_bytes(*chunk);
        // A byte's top bit turns on if the subtraction borrows. Only bytes above a real stop can
        // be flagged wrongly.
        let mut borrows = word.wrapping_sub(ONES * u64::from(below));
        for stop in stops {
            borrows |= (word ^ (ONES * u64::from(stop))).wrapping_sub(ONES);
        }
        let found = borrows & !word & ONES << 7;
        if found != 0 {
            return at + found.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    while bytes.get(at).is_some_and(|byte| *byte >= below && !stops.contains(byte)) {
        at += 1;
    }
    at
}

/// Wraps what a failing action gives. If nothing has fixed the error's type, as after `Ok(x)`,
/// method lookup takes the inherent `convert` and so fixes it; else it goes on to the trait's.
pub struct ActionResult<T, E>(pub Result<T, E>);

impl<T> ActionResult<T, BoxError> {
    /// The result as it is.
    #[inline]
    pub fn convert(self) -> Result<T, BoxError> {
        self.0
    }
}

/// The other half of [`ActionResult`].
pub trait ConvertError<T, E> {
    /// The result with its error boxed.
    fn convert(self) -> Result<T, BoxError>
    where
        E: ActionError;
}

impl<T, E> ConvertError<T, E> for ActionResult<T, E> {
    #[inline]
    fn convert(self) -> Result<T, BoxError>
    where
        E: ActionError,
    {
        self.0.map_err(E::boxed)
    }
}

/// `Into<BoxError>`, with a message for when it is missing.
#[diagnostic::on_unimplemented(
    message = "an action cannot fail with `{Self}`",
    label = "this action's error must convert into `Box<dyn Error + Send + Sync>`",
    note = "fail with a `&str`, a `String`, or a type that is `core::error::Error + Send + Sync`"
)]
pub trait ActionError {
    /// The error, boxed.
    fn boxed(self) -> BoxError;
}

#[diagnostic::do_not_recommend]
impl<E: Into<BoxError>> ActionError for E {
    #[inline]
    fn boxed(self) -> BoxError {
        self.into()
    }
}

/// Runs a failing action in a closure of its own, so that its `return` may give any error type.
#[inline]
pub fn call<T>(action: impl FnOnce() -> T) -> T {
    action()
}

/// The first place from `at` on whose byte is not from `low` to `high`, which are ASCII; else the
/// end. It tests eight bytes at a time, so a short run costs no mispredicted branch.
#[inline]
pub fn run_within(bytes: &[u8], mut at: usize, low: u8, high: u8) -> usize {
    const ONES: u64 = u64::MAX / 255;
    while let Some(chunk) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        let word = u64::from_le_bytes(*chunk);
        // A byte's top bit turns on if it is below or above the range. Only a byte that is outside
        // carries into the next.
        let below = word.wrapping_sub(ONES * u64::from(low));
        let above = word.wrapping_add(ONES * u64::from(127 - high));
        let found = (below | above | word) & ONES << 7;
        if found != 0 {
            return at + found.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    while bytes.get(at).is_some_and(|byte| (low..=high).contains(byte)) {
        at += 1;
    }
    at
}
