//! The stacks of generated code. They start on the native stack and move to the heap when they
//! outgrow it, since for a short input allocating would take as long as parsing.
#![allow(unsafe_code, reason = "a safe small vector tests where its items are at every access")]

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::mem::{ManuallyDrop, MaybeUninit};
use core::ptr::{self, NonNull};

/// What stacks start in. It is aligned for all common types.
pub type Room<'room> = &'room mut [MaybeUninit<u128>];

/// Enough for the stacks of most short inputs.
pub const ROOM: [MaybeUninit<u128>; 96] = [MaybeUninit::uninit(); 96];

/// The most items, and the most bytes, that one stack starts with.
const FIRST: (usize, usize) = (16, 384);

/// A vector that is only pushed and popped.
// Invariant: `items` is aligned, has room for `capacity` items that nothing else uses, and the first
// `len` are initialised. If `is_on_heap`, the three are the parts of a `Vec<T>`.
pub struct Stack<'room, T> {
    items: NonNull<T>,
    len: usize,
    capacity: usize,
    is_on_heap: bool,
    owns: PhantomData<(Room<'room>, T)>,
}

impl<'room, T> Stack<'room, T> {
    /// An empty stack, which takes a part of `room`.
    #[inline]
    pub fn within(room: &mut Room<'room>) -> Self {
        let fits = FIRST.1.min(size_of_val(*room)).checked_div(size_of::<T>());
        let capacity =
            fits.filter(|_| align_of::<T>() <= align_of::<u128>()).unwrap_or(0).min(FIRST.0);
        let units = (capacity * size_of::<T>()).div_ceil(size_of::<u128>());
        let own;
        (own, *room) = core::mem::take(room).split_at_mut(units);
        let items = if capacity == 0 { NonNull::dangling() } else { NonNull::from(own).cast() };
        Self { items, len: 0, capacity, is_on_heap: false, owns: PhantomData }
    }

    /// The items, the lowest first.
    #[inline]
    pub fn items(&self) -> &[T] {
        // SAFETY: by the invariant.
        unsafe { core::slice::from_raw_parts(self.items.as_ptr(), self.len) }
    }

    /// The same, to change.
    #[inline]
    pub fn items_mut(&mut self) -> &mut [T] {
        // SAFETY: by the invariant.
        unsafe { core::slice::from_raw_parts_mut(self.items.as_ptr(), self.len) }
    }

    /// It takes the value, so that its callers need no code to drop that if growing panics.
    #[cold]
    #[inline(never)]
    fn grow_and_push(&mut self, value: T) {
        let mut all = self.take_heap().unwrap_or_else(|| {
            let mut all = Vec::with_capacity(2 * FIRST.0);
            // SAFETY: `capacity` is at most `FIRST.0` here. The items move, since `len` becomes 0.
            unsafe {
                ptr::copy_nonoverlapping(self.items.as_ptr(), all.as_mut_ptr(), self.len);
                all.set_len(core::mem::take(&mut self.len));
            }
            all
        });
        all.push(value);
        let mut all = ManuallyDrop::new(all);
        (self.len, self.capacity, self.is_on_heap) = (all.len(), all.capacity(), true);
        self.items = NonNull::new(all.as_mut_ptr()).unwrap_or(NonNull::dangling());
    }

    /// If the items are on the heap, their vector. The stack is then left empty.
    #[inline]
    fn take_heap(&mut self) -> Option<Vec<T>> {
        core::mem::take(&mut self.is_on_heap).then(|| {
            let items = core::mem::replace(&mut self.items, NonNull::dangling());
            let (len, capacity) =
                (core::mem::take(&mut self.len), core::mem::take(&mut self.capacity));
            // SAFETY: by the invariant these are a vector's parts, and the stack has given them up.
            unsafe { Vec::from_raw_parts(items.as_ptr(), len, capacity) }
        })
    }
}

impl<T> Drop for Stack<'_, T> {
    #[inline]
    fn drop(&mut self) {
        if self.take_heap().is_none() {
            // SAFETY: the items are initialised, and never used again.
            unsafe { ptr::drop_in_place(self.items_mut()) }
        }
    }
}

/// Puts a value on top.
#[inline]
pub fn push<T>(stack: &mut Stack<T>, value: T) {
    let len = stack.len;
    if len == stack.capacity {
        return stack.grow_and_push(value);
    }
    // SAFETY: there is room for this item, and it is the first that is not initialised.
    unsafe { stack.items.add(len).write(value) };
    stack.len = len + 1;
}

/// Pops what the parser has pushed.
#[inline]
pub fn pop<T>(stack: &mut Stack<T>) -> T {
    let Some(len) = stack.len.checked_sub(1) else { underflow() };
    stack.len = len;
    // SAFETY: the item is initialised, and no longer counted.
    unsafe { stack.items.add(len).read() }
}

/// The top of what the parser has pushed.
#[inline]
pub fn top<'a, T>(stack: &'a mut Stack<T>) -> &'a mut T {
    match stack.items_mut().last_mut() {
        Some(value) => value,
        None => underflow(),
    }
}

#[cold]
fn underflow() -> ! {
    unreachable!("a reduction takes only what was pushed")
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::rc::Rc;

    fn check<T: PartialEq + core::fmt::Debug>(make: impl Fn(usize) -> T) {
        for count in [0, 1, 16, 17, 100] {
            let mut room = ROOM;
            let room = &mut &mut room[..];
            let mut stacks = Vec::from_iter((0..20).map(|_| Stack::within(room)));
            for number in 0..count {
                stacks.iter_mut().enumerate().for_each(|(own, it)| push(it, make(own + number)));
            }
            for (own, stack) in stacks.iter_mut().enumerate() {
                assert!(stack.items().as_ptr().is_aligned());
                assert_eq!(stack.items(), Vec::from_iter((own..own + count).map(&make)));
                (count / 2..count).rev().for_each(|it| assert_eq!(pop(stack), make(own + it)));
            }
        }
    }

    #[test]
    fn stacks_keep_items_of_any_layout_apart() {
        #[derive(Debug, PartialEq)]
        #[repr(align(64))]
        struct Aligned(usize);

        check(|_| ());
        check(|number| [number as u8; 3]);
        check(|number| [number; 100]);
        check(Aligned);
    }

    #[test]
    fn each_item_is_dropped_once() {
        let shared = Rc::new(());
        check(|number| (number, Rc::clone(&shared)));
        assert_eq!(Rc::strong_count(&shared), 1);
    }
}
