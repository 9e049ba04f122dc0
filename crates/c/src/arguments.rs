//! Turning what C passes into references and slices.

use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::{ptr, slice};

use crate::status::{Failure, LZKIT_ERROR_ARGUMENT, Result};

/// A run of bytes that belongs to someone else.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Bytes {
    /// In a result, this is never NULL after a success.
    pub data: *const c_void,
    /// The number of bytes.
    pub size: usize,
}

impl Default for Bytes {
    fn default() -> Self {
        Self { data: ptr::null(), size: 0 }
    }
}

impl From<&[u8]> for Bytes {
    fn from(bytes: &[u8]) -> Self {
        Self { data: bytes.as_ptr().cast(), size: bytes.len() }
    }
}

pub(crate) fn misuse(message: impl Into<String>) -> Failure {
    Failure(LZKIT_ERROR_ARGUMENT, message.into())
}

pub(crate) fn required<T>(name: &str, pointer: Option<T>) -> Result<T> {
    pointer.ok_or_else(|| misuse(format!("{name} is NULL")))
}

/// The place for a result, which is cleared first so that a failure leaves no garbage there.
pub(crate) fn cleared<'a, T: Default>(
    name: &str,
    place: Option<&'a mut MaybeUninit<T>>,
) -> Result<&'a mut T> {
    Ok(required(name, place)?.write(T::default()))
}

fn checked<T>(name: &str, start: *const T, len: usize) -> Result<*const T> {
    match len {
        0 => Ok(ptr::dangling()),
        _ if start.is_null() => Err(misuse(format!("{name} is NULL, and its length is {len}"))),
        _ if len > isize::MAX as usize / size_of::<T>() => {
            Err(misuse(format!("{name} cannot have a length of {len}")))
        }
        _ => Ok(start),
    }
}

/// `start` must be null, or valid for reading `len` items for as long as the slice is used.
pub(crate) unsafe fn readable<'a, T>(name: &str, start: *const T, len: usize) -> Result<&'a [T]> {
    // SAFETY: as the caller promises, and as checked.
    Ok(unsafe { slice::from_raw_parts(checked(name, start, len)?, len) })
}

/// Like [`readable`], for writing. It refuses a buffer that overlaps the call's `input`.
pub(crate) unsafe fn writable<'a>(
    start: *mut c_void,
    len: usize,
    input: &[u8],
) -> Result<&'a mut [u8]> {
    let (start, input) = (checked("out", start.cast::<u8>(), len)?, input.as_ptr_range());
    if start.max(input.start) < start.wrapping_add(len).min(input.end) {
        return Err(misuse("out overlaps the input"));
    }
    // SAFETY: as the caller promises, and as checked.
    Ok(unsafe { slice::from_raw_parts_mut(start.cast_mut(), len) })
}
