//! What threads share: with `std` they sleep while they wait, and without it they spin.

use alloc::vec::Vec;
#[cfg(feature = "std")]
pub(crate) use std::sync::OnceLock as Once;

/// A value that is made at its first use.
#[cfg(not(feature = "std"))]
pub(crate) struct Once<T>(spin::Once<T>);

#[cfg(not(feature = "std"))]
impl<T> Once<T> {
    pub const fn new() -> Self {
        Self(spin::Once::new())
    }

    pub fn get(&self) -> Option<&T> {
        self.0.get()
    }

    pub fn get_or_init(&self, make: impl FnOnce() -> T) -> &T {
        self.0.call_once(make)
    }
}

#[cfg(not(feature = "std"))]
impl<T> Default for Once<T> {
    fn default() -> Self {
        Self::new()
    }
}

#[cfg(feature = "std")]
type Mutex<T> = std::sync::Mutex<T>;
#[cfg(not(feature = "std"))]
type Mutex<T> = spin::mutex::SpinMutex<T>;

/// Spare values. It may lose one, so they must be such as can be made again.
pub(crate) struct Pool<T>(Mutex<Vec<T>>);

impl<T> Pool<T> {
    pub fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    pub fn take(&self) -> Option<T> {
        self.lock()?.pop()
    }

    pub fn put(&self, value: T) {
        if let Some(mut values) = self.lock() {
            values.push(value);
        }
    }

    fn lock(&self) -> Option<impl core::ops::DerefMut<Target = Vec<T>>> {
        // An interrupt that waited for the code that it interrupts would wait for ever.
        cfg_select! {
            feature = "std" => self.0.lock().ok(),
            _ => self.0.try_lock(),
        }
    }
}
