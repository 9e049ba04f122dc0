//! The few items of `std::io` that readers need. Without the `std` feature they are stand-ins with
//! a subset of the same interface, so code that compiles without it also compiles with it.

#[cfg(feature = "std")]
pub use std::io::{Error, ErrorKind, Read, Result};

#[cfg(not(feature = "std"))]
pub use stand_ins::{Error, ErrorKind, Read, Result};

#[cfg(not(feature = "std"))]
mod stand_ins {
    use alloc::boxed::Box;
    use core::fmt;

    type Cause = Box<dyn core::error::Error + Send + Sync>;

    /// The result of a read.
    pub type Result<T> = core::result::Result<T, Error>;

    /// The class of an [`Error`].
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    #[non_exhaustive]
    pub enum ErrorKind {
        /// The input ended too soon.
        UnexpectedEof,
        /// Anything else.
        Other,
    }

    /// Why a read failed.
    #[derive(Debug)]
    pub struct Error {
        kind: ErrorKind,
        cause: Option<Cause>,
    }

    impl Error {
        /// Wraps a reader's own error, or a message.
        pub fn other(cause: impl Into<Cause>) -> Self {
            Self { kind: ErrorKind::Other, cause: Some(cause.into()) }
        }

        /// The error's class.
        pub fn kind(&self) -> ErrorKind {
            self.kind
        }

        /// What [`other`](Self::other) was given.
        pub fn into_inner(self) -> Option<Cause> {
            self.cause
        }
    }

    impl From<ErrorKind> for Error {
        fn from(kind: ErrorKind) -> Self {
            Self { kind, cause: None }
        }
    }

    impl fmt::Display for Error {
        fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
            match (&self.cause, self.kind) {
                (Some(cause), _) => cause.fmt(out),
                (None, ErrorKind::UnexpectedEof) => out.write_str("unexpected end of file"),
                (None, ErrorKind::Other) => out.write_str("other error"),
            }
        }
    }

    impl core::error::Error for Error {}

    /// Bytes that are read in order.
    pub trait Read {
        /// Fills the start of `buffer`, and returns how many bytes that was: 0 only at the end.
        fn read(&mut self, buffer: &mut [u8]) -> Result<usize>;

        /// Fills all of `buffer`.
        fn read_exact(&mut self, mut buffer: &mut [u8]) -> Result<()> {
            while !buffer.is_empty() {
                match self.read(buffer)? {
                    0 => return Err(ErrorKind::UnexpectedEof.into()),
                    count => buffer = &mut buffer[count..],
                }
            }
            Ok(())
        }
    }

    impl Read for &[u8] {
        #[inline]
        fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
            let (bytes, rest) = self.split_at(buffer.len().min(self.len()));
            buffer[..bytes.len()].copy_from_slice(bytes);
            *self = rest;
            Ok(bytes.len())
        }
    }
}
