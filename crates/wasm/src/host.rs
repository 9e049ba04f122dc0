//! The functions that JavaScript lends to the module. All bytes come and go through them, so
//! JavaScript never holds a pointer into a memory that can move.

use alloc::format;
use alloc::vec::Vec;

use lzkit_decode::container::Error as ContainerError;
use lzkit_decode::{DictionaryError, Error, Result, memory};

mod imports {
    #[link(wasm_import_module = "host")]
    unsafe extern "C" {
        pub(super) fn read(offset: f64, to: *mut u8, len: usize) -> bool;
        pub(super) fn write(from: *const u8, len: usize);
        pub(super) fn fail(text: *const u8, len: usize);
        pub(crate) safe fn plan(start: f64, end: f64) -> bool;
    }
}

/// Tells JavaScript the whole range that a call needs to read, or is going to write.
/// It returns false if there is no room for that.
pub(crate) use imports::plan;

/// Fills `buffer` from `offset` in the call's input, unless JavaScript does not have those bytes yet.
pub(crate) fn read(offset: u64, buffer: &mut [u8]) -> bool {
    // SAFETY: the host writes only these bytes.
    unsafe { imports::read(offset as f64, buffer.as_mut_ptr(), buffer.len()) }
}

/// All of the call's input, which has `len` bytes.
pub(crate) fn input(len: usize) -> Result<Vec<u8>> {
    let mut bytes = memory::zeroed(len)?;
    if read(0, &mut bytes) { Ok(bytes) } else { Err(Error::Truncated) }
}

/// Gives the call its output, which JavaScript copies.
pub(crate) fn write(bytes: &[u8]) {
    // SAFETY: the host only reads these bytes, before it returns.
    unsafe { imports::write(bytes.as_ptr(), bytes.len()) }
}

/// Runs `work`. If it fails, the call throws once it has returned.
pub(crate) fn attempt<T>(work: impl FnOnce() -> Result<T>) -> Option<T> {
    work().inspect_err(fail).ok()
}

fn fail(error: &Error) {
    let text = format!("{} {error}", code(error));
    // SAFETY: the host only reads these bytes, before it returns.
    unsafe { imports::fail(text.as_ptr(), text.len()) }
}

/// An `ErrorCode` of `js/error.ts`.
fn code(error: &Error) -> &'static str {
    match error {
        Error::Read(_) => "READ",
        Error::Allocation(_) => "OUT_OF_MEMORY",
        Error::Memory { .. } => "MEMORY_LIMIT",
        Error::OutputLimit { .. } => "OUTPUT_LIMIT",
        Error::Empty | Error::NotAnArchive | Error::Foreign(_) => "NOT_AN_ARCHIVE",
        Error::Truncated => "TRUNCATED",
        Error::Dictionary(DictionaryError::Version(_))
        | Error::Container(
            ContainerError::Version(_) | ContainerError::Flags(_) | ContainerError::Kind(_),
        ) => "UNSUPPORTED",
        Error::Dictionary(_) => "DICTIONARY",
        _ => "DAMAGED",
    }
}
