//! lzkit as a C library. `include/lzkit.h` is generated from these items, so their comments speak
//! of C. What holds for all of them stands once, in `cbindgen.toml`.

#![allow(unsafe_code, reason = "C passes raw pointers")]
#![allow(clippy::missing_safety_doc, reason = "the start of the header has the conditions")]

pub mod status;

pub mod options;

pub mod dictionary;

pub mod decompress;

pub mod archive;

#[cfg(feature = "compress")]
pub mod compress;

pub mod arguments;

use std::ffi::c_char;

/// The version of the library, such as "0.1.1".
#[unsafe(no_mangle)]
pub extern "C" fn lzkit_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
