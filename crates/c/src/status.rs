//! Errors, and the guard that every call runs in.

use std::cell::Cell;
use std::ffi::c_char;
use std::panic::{AssertUnwindSafe, catch_unwind};

use lzkit_decode::container::Error as ContainerError;
use lzkit_decode::{DictionaryError, Error};

/// LZKIT_OK, or one of LZKIT_ERROR_*. Their values never change, and later versions may add more.
pub type Status = i32;

/// The call succeeded.
pub const LZKIT_OK: Status = 0;
/// A pointer is NULL, an offset is beyond the end, or a call is out of its order.
pub const LZKIT_ERROR_ARGUMENT: Status = 1;
/// An option is unknown or out of range, or does not combine with another.
pub const LZKIT_ERROR_OPTION: Status = 2;
/// The input is empty, or in another format.
pub const LZKIT_ERROR_NOT_AN_ARCHIVE: Status = 3;
/// The archive ends too soon.
pub const LZKIT_ERROR_TRUNCATED: Status = 4;
/// The archive is malformed, fails a checksum, or has junk after it.
pub const LZKIT_ERROR_DAMAGED: Status = 5;
/// The archive or the dictionary needs a newer version.
pub const LZKIT_ERROR_UNSUPPORTED: Status = 6;
/// A dictionary is missing, wrong or damaged, or the samples cannot train one.
pub const LZKIT_ERROR_DICTIONARY: Status = 7;
/// The output does not fit the buffer.
pub const LZKIT_ERROR_BUFFER_TOO_SMALL: Status = 8;
/// The original is longer than LZKIT_MAX_OUTPUT.
pub const LZKIT_ERROR_OUTPUT_LIMIT: Status = 9;
/// The work needs more than LZKIT_MAX_MEMORY.
pub const LZKIT_ERROR_MEMORY_LIMIT: Status = 10;
/// The system refused memory.
pub const LZKIT_ERROR_OUT_OF_MEMORY: Status = 11;
/// No archive meets the budget. The message gives the best that one can.
pub const LZKIT_ERROR_BUDGET: Status = 12;
/// Your callback failed, or a temporary file did.
pub const LZKIT_ERROR_IO: Status = 13;
/// lzkit or the machine is at fault. Free the object that was in use.
pub const LZKIT_ERROR_INTERNAL: Status = 14;

/// A few words for any status. They are static.
#[unsafe(no_mangle)]
pub extern "C" fn lzkit_status_message(status: Status) -> *const c_char {
    let message = match status {
        LZKIT_OK => c"success",
        LZKIT_ERROR_ARGUMENT => c"an argument is wrong",
        LZKIT_ERROR_OPTION => c"the options cannot be served",
        LZKIT_ERROR_NOT_AN_ARCHIVE => c"not an lzk archive",
        LZKIT_ERROR_TRUNCATED => c"the archive is truncated",
        LZKIT_ERROR_DAMAGED => c"the archive is damaged",
        LZKIT_ERROR_UNSUPPORTED => c"this needs a newer lzkit",
        LZKIT_ERROR_DICTIONARY => c"there is no suitable dictionary",
        LZKIT_ERROR_BUFFER_TOO_SMALL => c"the output buffer is too small",
        LZKIT_ERROR_OUTPUT_LIMIT => c"the original is longer than the limit",
        LZKIT_ERROR_MEMORY_LIMIT => c"this needs more memory than the limit",
        LZKIT_ERROR_OUT_OF_MEMORY => c"out of memory",
        LZKIT_ERROR_BUDGET => c"the budget cannot be met",
        LZKIT_ERROR_IO => c"reading or writing failed",
        LZKIT_ERROR_INTERNAL => c"internal error",
        _ => c"unknown status",
    };
    message.as_ptr()
}

/// The cause of this thread's last failure, with its numbers, or "". It is UTF-8, and lasts until
/// the thread fails again or ends.
#[unsafe(no_mangle)]
pub extern "C" fn lzkit_last_error() -> *const c_char {
    LAST_ERROR.with(Cell::as_ptr).cast()
}

const MESSAGE_ROOM: usize = 512;

thread_local! {
    /// Ends in NUL. An array needs no destructor, which would outlive an unloaded library.
    static LAST_ERROR: Cell<[u8; MESSAGE_ROOM]> = const { Cell::new([0; MESSAGE_ROOM]) };
}

/// A status other than success, and its cause.
pub(crate) struct Failure(pub(crate) Status, pub(crate) String);

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

/// Runs the body of a call. A panic ends here, and leaves what it touched safe to free.
pub(crate) fn guard(body: impl FnOnce() -> Result) -> Status {
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref().copied()).unwrap_or("a panic");
        Err(Failure(LZKIT_ERROR_INTERNAL, format!("lzkit is at fault: {cause}")))
    });
    outcome.map_or_else(record, |()| LZKIT_OK)
}

fn record(Failure(status, message): Failure) -> Status {
    let (mut bytes, len) = ([0; MESSAGE_ROOM], message.floor_char_boundary(MESSAGE_ROOM - 1));
    bytes[..len].copy_from_slice(&message.as_bytes()[..len]);
    LAST_ERROR.set(bytes);
    status
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::Offset { .. } | Error::Failed => LZKIT_ERROR_ARGUMENT,
            Error::Empty | Error::NotAnArchive | Error::Foreign(_) => LZKIT_ERROR_NOT_AN_ARCHIVE,
            Error::Truncated => LZKIT_ERROR_TRUNCATED,
            Error::Container(
                ContainerError::Version(_) | ContainerError::Flags(_) | ContainerError::Kind(_),
            )
            | Error::Dictionary(DictionaryError::Version(_)) => LZKIT_ERROR_UNSUPPORTED,
            Error::Dictionary(_) => LZKIT_ERROR_DICTIONARY,
            Error::OutputTooSmall { .. } => LZKIT_ERROR_BUFFER_TOO_SMALL,
            Error::OutputLimit { .. } => LZKIT_ERROR_OUTPUT_LIMIT,
            Error::Memory { .. } => LZKIT_ERROR_MEMORY_LIMIT,
            Error::Allocation(_) => LZKIT_ERROR_OUT_OF_MEMORY,
            Error::Read(_) => LZKIT_ERROR_IO,
            _ => LZKIT_ERROR_DAMAGED,
        };
        Self(status, error.to_string())
    }
}

#[cfg(feature = "compress")]
impl From<lzkit::Error> for Failure {
    fn from(error: lzkit::Error) -> Self {
        use lzkit::Error::*;
        let status = match error {
            Dictionary(cause) => return Error::Dictionary(cause).into(),
            Failed => LZKIT_ERROR_ARGUMENT,
            Preset(_) | Effort(_) | FormatVersion(_) | Level(_) | Unsupported(_) => {
                LZKIT_ERROR_OPTION
            }
            BlockSize { .. } | DictionarySize { .. } => LZKIT_ERROR_OPTION,
            TooFewSamples { .. } | NothingShared => LZKIT_ERROR_DICTIONARY,
            OutputTooSmall { .. } => LZKIT_ERROR_BUFFER_TOO_SMALL,
            Memory { .. } => LZKIT_ERROR_MEMORY_LIMIT,
            // The only writer here is a growing buffer.
            Allocation(_) | Write(_) => LZKIT_ERROR_OUT_OF_MEMORY,
            SizeUnattainable { .. } | TimeUnattainable { .. } | SpeedUnattainable { .. } => {
                LZKIT_ERROR_BUDGET
            }
            Read(_) | Spool(_) | Long(_) => LZKIT_ERROR_IO,
            _ => LZKIT_ERROR_INTERNAL,
        };
        Self(status, error.to_string())
    }
}

#[test]
fn a_panic_becomes_a_status_and_a_message_that_fits() {
    let check = |status, start: &str| {
        let bytes = LAST_ERROR.get();
        let message = std::ffi::CStr::from_bytes_until_nul(&bytes).unwrap().to_str().unwrap();
        assert_eq!(status, LZKIT_ERROR_INTERNAL);
        assert!(message.starts_with(&format!("lzkit is at fault: {start}")), "{message}");
    };
    check(guard(|| panic!("plain")), "plain");
    check(guard(|| panic!("x{}", "é".repeat(MESSAGE_ROOM))), "xééé");
}
