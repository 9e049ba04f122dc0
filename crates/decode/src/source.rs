//! Archives that are read at any offset.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::io::{self, Read};

/// Bytes that can be read at any offset: a slice, a file, flash memory, an object in a store.
///
/// They must not change while they are in use.
///
/// ```
/// use lzkit_decode::{ReadAt, io};
///
/// struct Flash(&'static [u8]);
///
/// impl ReadAt for Flash {
///     fn size(&self) -> io::Result<u64> {
///         Ok(self.0.len() as u64)
///     }
///
///     fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
///         let bytes = self.0.get(offset as usize..offset as usize + buffer.len());
///         buffer.copy_from_slice(bytes.ok_or_else(|| io::Error::other("no such address"))?);
///         Ok(())
///     }
/// }
///
/// assert!(lzkit_decode::Archive::new(Flash(b"not an archive")).is_err());
/// ```
pub trait ReadAt {
    /// The number of bytes.
    fn size(&self) -> io::Result<u64>;

    /// Fills `buffer` with the bytes from `offset` on. If they end first, it fails with
    /// [`UnexpectedEof`](io::ErrorKind::UnexpectedEof).
    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()>;

    /// All the bytes, if they always lie in memory. Blocks are then decoded without being copied.
    fn in_memory(&self) -> Option<&[u8]> {
        None
    }
}

impl ReadAt for [u8] {
    fn size(&self) -> io::Result<u64> {
        Ok(self.len() as u64)
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let tail = usize::try_from(offset).ok().and_then(|offset| self.get(offset..));
        tail.ok_or(io::ErrorKind::UnexpectedEof)?.read_exact(buffer)
    }

    #[inline]
    fn in_memory(&self) -> Option<&[u8]> {
        Some(self)
    }
}

/// Implements the trait for a type that dereferences to a reader.
macro_rules! read_through {
    ($($header:tt)*) => {
        $($header)* {
            fn size(&self) -> io::Result<u64> {
                (**self).size()
            }

            fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
                (**self).read_exact_at(offset, buffer)
            }

            #[inline]
            fn in_memory(&self) -> Option<&[u8]> {
                (**self).in_memory()
            }
        }
    };
}

read_through!(impl ReadAt for Vec<u8>);
read_through!(impl<R: ReadAt + ?Sized> ReadAt for &R);
read_through!(impl<R: ReadAt + ?Sized> ReadAt for Box<R>);
#[cfg(target_has_atomic = "ptr")]
read_through!(impl<R: ReadAt + ?Sized> ReadAt for alloc::sync::Arc<R>);

#[cfg(feature = "std")]
pub use seek::SeekReader;

#[cfg(feature = "std")]
mod seek {
    use core::ops::Deref;
    use std::io::{self, Read, Seek, SeekFrom};
    use std::sync::{Mutex, PoisonError};

    use crate::sync::lock;

    /// Makes a [`ReadAt`](super::ReadAt) of all of any `Read + Seek`. Threads take turns to read it.
    #[derive(Debug)]
    pub struct SeekReader<R>(Mutex<R>);

    impl<R> SeekReader<R> {
        /// Wraps `reader`, wherever its cursor is.
        pub fn new(reader: R) -> Self {
            Self(Mutex::new(reader))
        }

        /// The reader. Reads wait for as long as it is held.
        pub fn get_ref(&self) -> impl Deref<Target = R> {
            lock(&self.0)
        }

        /// Gives the reader back, with its cursor anywhere.
        pub fn into_inner(self) -> R {
            self.0.into_inner().unwrap_or_else(PoisonError::into_inner)
        }
    }

    impl<R: Read + Seek> super::ReadAt for SeekReader<R> {
        fn size(&self) -> io::Result<u64> {
            lock(&self.0).seek(SeekFrom::End(0))
        }

        fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
            let mut reader = lock(&self.0);
            reader.seek(SeekFrom::Start(offset))?;
            reader.read_exact(buffer)
        }
    }
}
