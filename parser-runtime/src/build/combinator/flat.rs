//! Drops a chain of any length without native recursion.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::mem::ManuallyDrop;
use core::ops::Deref;

type Queue = Option<Vec<Box<dyn Send>>>;

std::thread_local! {
    /// What the outermost drop has yet to drop. It is `None` between drops, so it needs no
    /// destructor and still works while the thread's other locals are dropped.
    static QUEUE: ManuallyDrop<RefCell<Queue>> = const { ManuallyDrop::new(RefCell::new(None)) };
}

/// A link of a chain. If it is dropped within the drop of another, it waits for that to finish.
pub(super) struct Flat<T: Send + 'static>(Option<T>);

impl<T: Send> Flat<T> {
    pub fn new(value: T) -> Self {
        Self(Some(value))
    }
}

impl<T: Send> Deref for Flat<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect("only `drop` takes the value")
    }
}

impl<T: Send> Drop for Flat<T> {
    fn drop(&mut self) {
        enqueue(Box::new(self.0.take()));
    }
}

fn enqueue(value: Box<dyn Send>) {
    let is_outermost = QUEUE.with(|queue| {
        let mut queue = queue.borrow_mut();
        let is_outermost = queue.is_none();
        queue.get_or_insert_default().push(value);
        is_outermost
    });
    if is_outermost {
        let _close = Close;
        while let Some(next) = QUEUE.with(|queue| queue.borrow_mut().as_mut()?.pop()) {
            drop(next);
        }
    }
}

/// Closes the queue, also if a user's destructor panics.
struct Close;

impl Drop for Close {
    fn drop(&mut self) {
        drop(QUEUE.with(|queue| queue.take()));
    }
}
