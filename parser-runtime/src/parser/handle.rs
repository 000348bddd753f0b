//! What a parser holds: a rule, an engine and limits.

use super::linked::{ALL, AUTO, DIRECT, Linked, PLAIN};
use crate::engine::Engine;
use crate::support::Limits;
#[cfg(feature = "build")]
use alloc::{sync::Arc, vec::Vec};
use core::fmt;
use core::panic::{RefUnwindSafe, UnwindSafe};

/// A rule of a grammar, ready to parse.
///
/// It comes from a function that `grammar!` made, from combinators, or from a
/// `Grammar`. `R` is a [`Rule`](crate::Rule), which names its input, state and value. A
/// parser is cheap to clone, can be shared between threads, and borrows no input.
///
/// Every method that takes an input gives a [`Limit`](crate::ErrorKind::Limit) error if it
/// exceeds the parser's [`Limits`], and all but [`prefixes`](Self::prefixes) give a
/// [`Syntax`](crate::ErrorKind::Syntax) error if the input has no tree.
///
/// # Example
///
/// ```
/// use spinney::{Engine, Limits};
///
/// spinney::grammar! {
///     pub minus -> i64 ::= a:minus "-" b:minus => { a - b } | n:r"[0-9]" =>? { n.parse() };
/// }
/// assert_eq!(minus().parse("8-4")?, 4);
/// assert_eq!(minus().parse_first("8-4-2")?, 2);
/// assert_eq!(minus().parse_all("8-4-2")?.collect::<Result<Vec<_>, _>>()?, [2, 6]);
/// assert!(minus().recognize("8-").is_err());
/// assert_eq!(minus().prefixes("8-4-")?, [1, 3]);
///
/// let last = minus().forest("8-4-2")?.trees().last().unwrap();
/// assert_eq!(minus().evaluate("8-4-2", &last)?, 6);
///
/// assert_eq!(minus().auto_engine(), Engine::Glr);
/// let careful = minus().engine(Engine::Curtail).limits(Limits::default().steps(100_000));
/// careful.trace("8-4", |event| println!("{event}"))?;
///
/// // A grammar with `state` has a `_with` form of each call that runs actions.
/// spinney::grammar! {
///     state seen: usize;
///     pub letters ::= letter+;
///     letter ::= 'a'..='z' => { *seen += 1 };
/// }
/// let mut seen = 0;
/// letters().parse_with("abc", &mut seen)?;
/// assert_eq!(seen, 3);
/// # Ok::<(), spinney::Error>(())
/// ```
#[must_use]
pub struct Parser<R: ?Sized + 'static> {
    rule: Handle<R>,
    pub(super) engine: Engine,
    pub(super) linked: &'static Linked,
    pub(crate) limits: Limits,
}

enum Handle<R: ?Sized + 'static> {
    Static(&'static R),
    #[cfg(feature = "build")]
    Shared(Arc<R>, Vec<KeptAlive>),
}

/// Something that a shared rule refers to only weakly.
#[cfg(feature = "build")]
pub(crate) type KeptAlive = Arc<dyn core::any::Any + Send + Sync>;

impl<R: ?Sized> Parser<R> {
    #[doc(hidden)]
    #[inline]
    pub const fn __from_static(rule: &'static R) -> Self {
        Self {
            rule: Handle::Static(rule),
            engine: Engine::Auto,
            linked: &AUTO,
            limits: Limits::DEFAULT,
        }
    }

    /// For a rule whose direct code has no conflict.
    #[doc(hidden)]
    #[inline]
    pub const fn __from_direct(rule: &'static R) -> Self {
        Self {
            rule: Handle::Static(rule),
            engine: Engine::Auto,
            linked: &DIRECT,
            limits: Limits::DEFAULT,
        }
    }

    /// For one of those in which the next byte tells the terminal, and that has no guard or condition,
    /// and no terminal that can lose to another or stay unclosed.
    #[doc(hidden)]
    #[inline]
    pub const fn __from_plain(rule: &'static R) -> Self {
        Self {
            rule: Handle::Static(rule),
            engine: Engine::Auto,
            linked: &PLAIN,
            limits: Limits::DEFAULT,
        }
    }

    #[inline]
    pub(crate) fn rule(&self) -> &R {
        match &self.rule {
            Handle::Static(rule) => rule,
            #[cfg(feature = "build")]
            Handle::Shared(rule, _) => rule,
        }
    }

    /// The same parser on another engine.
    ///
    /// [`Parser`] has an example.
    pub fn engine(&self, engine: Engine) -> Self {
        Self { engine, linked: ALL, ..self.clone() }
    }

    /// The same parser with other limits.
    ///
    /// [`Parser`] has an example.
    pub fn limits(&self, limits: Limits) -> Self {
        Self { limits, ..self.clone() }
    }
}

#[cfg(feature = "build")]
impl<R: ?Sized> Parser<R> {
    pub(crate) fn from_shared(rule: Arc<R>) -> Self {
        Self::from_owned(rule, Vec::new())
    }

    pub(crate) fn from_owned(rule: Arc<R>, owners: Vec<KeptAlive>) -> Self {
        Self {
            rule: Handle::Shared(rule, owners),
            engine: Engine::Auto,
            linked: &AUTO,
            limits: Limits::DEFAULT,
        }
    }

    pub(crate) fn without_owners(mut self) -> (Self, Vec<KeptAlive>) {
        let owners = match &mut self.rule {
            Handle::Static(_) => Vec::new(),
            Handle::Shared(_, owners) => core::mem::take(owners),
        };
        (self, owners)
    }

    pub(crate) fn configured_as<O: ?Sized>(self, other: &Parser<O>) -> Self {
        let linked = if other.engine == Engine::Auto { self.linked } else { other.linked };
        Self { engine: other.engine, linked, limits: other.limits.clone(), ..self }
    }
}

impl<R: ?Sized> Clone for Parser<R> {
    fn clone(&self) -> Self {
        let rule = match &self.rule {
            Handle::Static(rule) => Handle::Static(*rule),
            #[cfg(feature = "build")]
            Handle::Shared(rule, owners) => Handle::Shared(Arc::clone(rule), owners.clone()),
        };
        Self { rule, engine: self.engine, linked: self.linked, limits: self.limits.clone() }
    }
}

impl<R: ?Sized> fmt::Debug for Parser<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser")
            .field("engine", &self.engine)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}

// A call that panics takes all that it was changing with it.
impl<R: ?Sized> UnwindSafe for Parser<R> {}
impl<R: ?Sized> RefUnwindSafe for Parser<R> {}
