//! Who owns the body of a recursive parser.
//!
//! A body refers to itself only weakly. It belongs to a [`Group`], with all the bodies that were
//! defined in terms of it before it was finished. While a group is open, only the parsers in the
//! user's hands hold it, since any combinator may yet become a part of one of its bodies. Once it
//! is closed that cannot happen, so combinators hold it themselves, and no cycle is ever strong.

use super::flat::Flat;
use crate::parser::KeptAlive;
use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Makes a merge of groups one step for other threads.
static MERGING: Mutex<()> = Mutex::new(());

/// The groups that a parser keeps alive.
#[derive(Clone, Default)]
pub(super) struct Owners(Vec<Arc<Group>>);

struct Group(Mutex<Members>);

#[derive(Default)]
struct Members {
    /// How many bodies are still being defined.
    unfinished: usize,
    bodies: Vec<Box<dyn Send>>,
    /// The group that has taken this one's members over.
    merged_into: Option<Arc<Group>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn root(group: &Arc<Group>) -> Arc<Group> {
    let next = |group: &Arc<Group>| lock(&group.0).merged_into.clone();
    core::iter::successors(next(group), next).last().unwrap_or_else(|| Arc::clone(group))
}

impl Owners {
    /// A new group, for one body that is about to be defined.
    pub(super) fn open() -> Self {
        Self(vec![Arc::new(Group(Mutex::new(Members { unfinished: 1, ..Members::default() })))])
    }

    /// Takes over what a parser kept alive.
    pub(super) fn add(&mut self, kept: Vec<KeptAlive>) {
        self.0.extend(kept.into_iter().filter_map(|group| group.downcast().ok()));
    }

    pub(super) fn into_kept(self) -> Vec<KeptAlive> {
        self.0.into_iter().map(|group| group as KeptAlive).collect()
    }

    /// The open groups and the closed ones.
    pub(super) fn split(self) -> (Self, Self) {
        let _merging = (!self.0.is_empty()).then(|| lock(&MERGING));
        self.partition()
    }

    fn partition(&self) -> (Self, Self) {
        let mut roots: Vec<_> = self.0.iter().map(root).collect();
        roots.sort_unstable_by_key(Arc::as_ptr);
        roots.dedup_by_key(|group| Arc::as_ptr(group));
        let (open, closed) = roots.into_iter().partition(|group| lock(&group.0).unfinished > 0);
        (Self(open), Self(closed))
    }

    /// Hands over the body for which `self` was opened, and which needs the groups `used`.
    pub(super) fn finish(&self, body: impl Send + 'static, used: &Self) {
        let _merging = lock(&MERGING);
        let (open, closed) = used.partition();
        let mut group = root(&self.0[0]);
        for other in open.0.iter().map(root) {
            if !Arc::ptr_eq(&group, &other) {
                let forward =
                    Members { merged_into: Some(Arc::clone(&other)), ..Members::default() };
                let moved = core::mem::replace(&mut *lock(&group.0), forward);
                group = other;
                let mut members = lock(&group.0);
                members.unfinished += moved.unfinished;
                members.bodies.extend(moved.bodies);
            }
        }
        let mut members = lock(&group.0);
        members.bodies.push(Box::new(Flat::new((body, closed))));
        members.unfinished -= 1;
    }
}
