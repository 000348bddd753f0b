//! Bounds on the work of one call, and the meter that enforces them.

use super::sync::Once;
use alloc::sync::Arc;
use core::sync::atomic::{AtomicBool, Ordering};

/// Bounds on the work of one call: the engine, the error report and the evaluation together.
///
/// Steps and memory are counted, not timed, so one call on one input always ends the same way.
/// Exceeding a bound gives an error of kind [`Limit`](crate::ErrorKind::Limit).
///
/// # Example
///
/// ```
/// use spinney::{Cancel, ErrorKind, Limits};
///
/// spinney::grammar! { pub s ::= s s | "a"; }
///
/// let small = Limits::none().steps(1_000_000).memory(1 << 20);
/// assert_eq!(s().limits(small).recognize(&"a".repeat(10_000)).unwrap_err().kind(), ErrorKind::Limit);
///
/// let cancel = Cancel::new();
/// let parser = s().limits(Limits::default().cancelled_by(&cancel));
/// cancel.cancel();
/// assert!(parser.recognize("a").is_err());
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Limits {
    steps: u64,
    memory: usize,
    cancel: Option<Cancel>,
}

impl Limits {
    pub(crate) const DEFAULT: Self = Self { steps: 8_000_000_000, memory: 1 << 30, cancel: None };

    /// No bounds at all.
    ///
    /// [`Limits`] has an example.
    pub const fn none() -> Self {
        Self { steps: u64::MAX, memory: usize::MAX, cancel: None }
    }

    /// Allows this many steps. A step is roughly a nanosecond's work in an optimised build.
    ///
    /// [`Limits`] has an example.
    pub const fn steps(mut self, steps: u64) -> Self {
        self.steps = steps;
        self
    }

    /// Allows this many bytes in the parser's own tables. The input and the values that actions
    /// make are not counted.
    ///
    /// [`Limits`] has an example.
    pub const fn memory(mut self, bytes: usize) -> Self {
        self.memory = bytes;
        self
    }

    /// Stops soon after `cancel` is triggered, from any thread.
    ///
    /// [`Limits`] has an example.
    pub fn cancelled_by(mut self, cancel: &Cancel) -> Self {
        self.cancel = Some(cancel.clone());
        self
    }
}

impl Default for Limits {
    /// 8,000,000,000 steps and 1 GiB.
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// A switch that stops every call whose [`Limits`] were given it or one of its clones.
///
/// [`Limits`](crate::Limits) has an example.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A switch that is not yet triggered.
    ///
    /// [`Limits`](crate::Limits) has an example.
    pub fn new() -> Self {
        Self::default()
    }

    /// Triggers the switch, for good.
    ///
    /// [`Limits`](crate::Limits) has an example.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// The limit that a call ran into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exceeded {
    Steps(u64),
    Memory(usize),
    Cancelled,
    /// The input, or a table made from it, is too long for 32-bit indices.
    Size,
    /// The reference engine's calls nest too deeply.
    Depth(usize),
    /// A count does not fit 128 bits, and the feature for greater ones is off.
    Count,
}

pub(crate) type Metered<T = ()> = Result<T, Exceeded>;

/// Memory and cancellation are looked at after this many steps.
const STEPS_BETWEEN_CHECKS: u64 = 1 << 14;

/// No table has entries under four bytes, so none outgrows its indices below this.
const MAX_INDEXED_BYTES: u64 = 15 << 30;

/// What one call has used of its [`Limits`].
#[derive(Clone, Debug)]
pub struct Meter {
    limits: Limits,
    /// Steps until the next check; below zero one is due.
    fuel: i64,
    /// Steps spent, counting all the fuel handed out.
    granted: u64,
    /// Bytes that earlier phases of the call still hold.
    held: usize,
    /// The most bytes that a check has seen.
    peak: usize,
}

/// The result of work that several calls share. Each is charged as if it had done that work, so
/// that whether it exceeds a limit does not depend on the calls before it.
pub(crate) struct Cached<T>(Once<(T, Cost)>);

struct Cost {
    steps: u64,
    bytes: usize,
}

impl<T> Default for Cached<T> {
    fn default() -> Self {
        Self(Once::new())
    }
}

impl<T> Cached<T> {
    pub fn get(&self) -> Option<&T> {
        self.0.get().map(|(value, _)| value)
    }

    /// A failure is not kept, since a later call may have higher limits.
    pub fn get_or_make(
        &self,
        meter: &mut Meter,
        make: impl FnOnce(&mut Meter) -> Metered<T>,
    ) -> Metered<&T> {
        let (spent, held) = (meter.spent(), meter.held);
        let (value, cost) = match self.0.get() {
            Some(known) => known,
            None => {
                meter.peak = 0;
                meter.check(0)?;
                let value = make(meter)?;
                let cost = Cost { steps: meter.spent() - spent, bytes: meter.peak - held };
                self.0.get_or_init(|| (value, cost))
            }
        };
        (meter.fuel, meter.granted, meter.held) = (0, spent + cost.steps, held);
        meter.check(cost.bytes).map(|()| value)
    }
}

impl Meter {
    #[inline]
    pub(crate) fn new(limits: &Limits) -> Self {
        Self { limits: limits.clone(), fuel: 0, granted: 0, held: 0, peak: 0 }
    }

    fn spent(&self) -> u64 {
        self.granted.saturating_add_signed(-self.fuel)
    }

    /// Spends `steps`, and says whether [`check`](Self::check) is due.
    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> bool {
        self.fuel -= steps as i64;
        self.fuel < 0
    }

    /// Spends `steps`, and checks the limits if that is due.
    #[inline]
    pub(crate) fn charge(&mut self, steps: usize, bytes: impl FnOnce() -> usize) -> Metered {
        if self.spend(steps) { self.check(bytes()) } else { Ok(()) }
    }

    /// Checks every limit, given the bytes that the current phase uses.
    pub(crate) fn check(&mut self, bytes: usize) -> Metered {
        let (spent, bytes) = (self.spent(), bytes.saturating_add(self.held));
        self.peak = self.peak.max(bytes);
        if self.limits.cancel.as_ref().is_some_and(|cancel| cancel.0.load(Ordering::Relaxed)) {
            return Err(Exceeded::Cancelled);
        } else if spent > self.limits.steps {
            return Err(Exceeded::Steps(self.limits.steps));
        } else if bytes > self.limits.memory {
            return Err(Exceeded::Memory(self.limits.memory));
        } else if bytes as u64 > MAX_INDEXED_BYTES {
            return Err(Exceeded::Size);
        }
        let fuel = STEPS_BETWEEN_CHECKS.min(self.limits.steps - spent);
        (self.fuel, self.granted) = (fuel as i64, spent + fuel);
        Ok(())
    }

    /// Fails now if `steps` that are sure to be spent exceed the limit.
    pub(crate) fn foresee(&self, steps: u64) -> Metered {
        let fits = self.spent().saturating_add(steps) <= self.limits.steps;
        if fits { Ok(()) } else { Err(Exceeded::Steps(self.limits.steps)) }
    }

    /// Counts `bytes` against all later phases too.
    pub(crate) fn hold(&mut self, bytes: usize) -> Metered {
        self.held = self.held.saturating_add(bytes);
        self.check(0)
    }

    /// The inverse of [`hold`](Self::hold).
    pub(crate) fn release(&mut self, bytes: usize) {
        self.held = self.held.saturating_sub(bytes);
    }

    /// For generated parsers: the position at which to call [`checkpoint`](Self::checkpoint) first.
    #[inline]
    pub fn first_checkpoint(&self) -> usize {
        let is_fresh = self.granted == 0 && self.limits.cancel.is_none();
        if is_fresh { STEPS_BETWEEN_CHECKS.min(self.limits.steps) as usize } else { 0 }
    }

    /// For generated parsers, which spend a step a byte: charges the input from `*charged` to
    /// `at`, and gives the position from which to call again.
    #[inline]
    pub fn checkpoint(
        &mut self,
        charged: &mut usize,
        at: usize,
        bytes: usize,
    ) -> Result<usize, Exceeded> {
        self.spend(at - core::mem::replace(charged, at));
        self.check(bytes)?;
        Ok(at.saturating_add(self.fuel as usize + 1))
    }
}

/// The bytes that a table's entries take. Spare capacity is left out, since it depends on history.
#[inline]
pub(crate) fn bytes<T>(table: &[T]) -> usize {
    size_of_val(table)
}
