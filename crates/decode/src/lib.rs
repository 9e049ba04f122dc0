//! Decodes `.lzk` archives.

#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

pub mod fast;

// Hidden items join this crate to the compressor. They are not for other use, and may change.
#[doc(hidden)]
pub mod bits;
#[doc(hidden)]
pub mod memory;
#[doc(hidden)]
pub mod varint;
