//! The cells behind a shared [`Archive`](crate::Archive). Only with `std` can threads share them.

#[cfg(feature = "std")]
pub(crate) use std::sync::{Mutex as Lock, OnceLock as Once};

#[cfg(not(feature = "std"))]
pub(crate) use core::cell::{OnceCell as Once, RefCell as Lock};

// Some targets have no atomics to count references with.
#[cfg(not(target_has_atomic = "ptr"))]
pub(crate) use alloc::rc::Rc as Shared;
#[cfg(target_has_atomic = "ptr")]
pub(crate) use alloc::sync::Arc as Shared;

/// Takes the lock. What ours guard is valid between any two steps, so a panic poisons nothing.
pub(crate) fn lock<T>(lock: &Lock<T>) -> impl core::ops::DerefMut<Target = T> {
    #[cfg(feature = "std")]
    return lock.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    #[cfg(not(feature = "std"))]
    lock.borrow_mut()
}
