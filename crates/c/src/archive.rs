//! Reading ranges of the original.

use std::ffi::{c_int, c_void};
use std::io;
use std::mem::MaybeUninit;

use lzkit_decode::{Error, ReadAt};

use crate::arguments::{cleared, readable, required, writable};
use crate::decompress::{Decompressor, Settings};
use crate::status::{Result, Status, guard};

/// An archive that is open for reading at any offset of its original.
pub struct Archive(lzkit_decode::Archive<Source<'static>>);

/// Fills all of `buffer` from `offset` in the archive, and returns 0. Any other value is a failure,
/// and appears in the message. It is never asked for bytes beyond the size that was given. It must not
/// throw, `longjmp` or use the same archive, and is called from each thread that reads.
pub type ReadFn = Option<
    unsafe extern "C" fn(user: *mut c_void, offset: u64, buffer: *mut c_void, size: usize) -> c_int,
>;

type Callback = dyn Fn(u64, &mut [u8]) -> c_int;

/// One type for both, so that the library holds the reader's code once.
pub(crate) enum Source<'a> {
    Memory(&'a [u8]),
    Callback { size: u64, read: Box<Callback> },
}

impl ReadAt for Source<'_> {
    fn size(&self) -> io::Result<u64> {
        match self {
            Self::Memory(bytes) => bytes.size(),
            Self::Callback { size, .. } => Ok(*size),
        }
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        match self {
            Self::Memory(bytes) => bytes.read_exact_at(offset, buffer),
            Self::Callback { size, .. } if offset.saturating_add(buffer.len() as u64) > *size => {
                Err(io::ErrorKind::UnexpectedEof.into())
            }
            Self::Callback { read, .. } => match read(offset, buffer) {
                0 => Ok(()),
                code => Err(io::Error::other(format!(
                    "the callback returned {code} at offset {offset}"
                ))),
            },
        }
    }

    fn in_memory(&self) -> Option<&[u8]> {
        if let Self::Memory(bytes) = self { Some(bytes) } else { None }
    }
}

fn open(options: Option<&Decompressor>, source: Source<'static>) -> Result<Box<Archive>> {
    let Settings { dictionary, max_output, max_memory } =
        options.map(|it| it.settings.clone()).unwrap_or_default();
    let archive = lzkit_decode::Archive::new(source)?.memory(max_memory);
    if archive.len() > max_output {
        return Err(Error::OutputLimit { limit: max_output }.into());
    }
    Ok(Box::new(Archive(dictionary.iter().fold(archive, lzkit_decode::Archive::dictionary))))
}

/// Opens an archive of `size` bytes that `read` fetches, and reads its index. `user` must stay valid,
/// and the bytes the same, until the archive is freed.
///
/// The dictionary and the limits are copied from `options`, which may be NULL. LZKIT_MAX_OUTPUT
/// applies to all of the original.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lzkit_archive_open(
    options: Option<&Decompressor>,
    read: ReadFn,
    user: *mut c_void,
    size: u64,
    archive: Option<&mut MaybeUninit<Option<Box<Archive>>>>,
) -> Status {
    guard(|| {
        let (archive, read) = (cleared("archive", archive)?, required("read", read)?);
        let read = Box::new(move |offset, buffer: &mut [u8]| {
            // SAFETY: the caller has promised that it writes only to the buffer, on any thread.
            unsafe { read(user, offset, buffer.as_mut_ptr().cast(), buffer.len()) }
        });
        *archive = Some(open(options, Source::Callback { size, read })?);
        Ok(())
    })
}

/// The same for an archive in memory, which is not copied, and must last until the archive is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lzkit_archive_open_memory(
    options: Option<&Decompressor>,
    input: *const c_void,
    input_size: usize,
    archive: Option<&mut MaybeUninit<Option<Box<Archive>>>>,
) -> Status {
    guard(|| {
        let archive = cleared("archive", archive)?;
        // SAFETY: as the header demands, until the archive is freed.
        let input = unsafe { readable("input", input.cast(), input_size)? };
        *archive = Some(open(options, Source::Memory(input))?);
        Ok(())
    })
}

/// The length of the original. That of NULL is 0.
#[unsafe(no_mangle)]
pub extern "C" fn lzkit_archive_size(archive: Option<&Archive>) -> u64 {
    archive.map_or(0, |it| it.0.len())
}

/// Fills `out` with the original from `offset` on. `out_size` is less than `capacity` only at the end.
/// It decodes the blocks or the seekable chunks that it touches, and keeps the last 32 MiB of them.
/// The archive stays usable after an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lzkit_archive_read(
    archive: Option<&Archive>,
    offset: u64,
    out: *mut c_void,
    capacity: usize,
    out_size: Option<&mut MaybeUninit<usize>>,
) -> Status {
    guard(|| {
        let (out_size, Archive(archive)) =
            (cleared("out_size", out_size)?, required("archive", archive)?);
        // SAFETY: as the header demands.
        let out = unsafe { writable(out, capacity, archive.get_ref().in_memory().unwrap_or(&[]))? };
        *out_size = archive.read_at(offset, out)?;
        Ok(())
    })
}

/// Frees an archive, once no thread reads it.
#[unsafe(no_mangle)]
pub extern "C" fn lzkit_archive_free(archive: Option<Box<Archive>>) {
    drop(archive);
}
