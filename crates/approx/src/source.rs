//! Texts that are read in place.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

/// A text that several threads can read at any position. It must not change while it is in use.
pub trait Source: Sync {
    /// The text's length in bytes.
    fn len(&self) -> u64;

    /// Fills `buffer` with the bytes from `position` on, or fails if the text ends first.
    fn read_exact_at(&self, position: u64, buffer: &mut [u8]) -> io::Result<()>;

    /// Whether the text has no bytes.
    fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl Source for [u8] {
    fn len(&self) -> u64 {
        self.len() as u64
    }

    fn read_exact_at(&self, position: u64, buffer: &mut [u8]) -> io::Result<()> {
        let tail = usize::try_from(position).ok().and_then(|position| self.get(position..));
        tail.ok_or(io::ErrorKind::UnexpectedEof)?.read_exact(buffer)
    }
}

impl<S: Source + ?Sized> Source for &S {
    fn len(&self) -> u64 {
        (**self).len()
    }

    fn read_exact_at(&self, position: u64, buffer: &mut [u8]) -> io::Result<()> {
        (**self).read_exact_at(position, buffer)
    }
}

/// Another source, and how many bytes have been read from it.
pub(crate) struct CountingSource<'a> {
    source: &'a dyn Source,
    bytes_read: AtomicU64,
}

impl<'a> CountingSource<'a> {
    pub(crate) fn new(source: &'a dyn Source) -> Self {
        Self { source, bytes_read: AtomicU64::new(0) }
    }

    pub(crate) fn bytes_read(&self) -> u64 {
        self.bytes_read.load(Ordering::Relaxed)
    }
}

impl Source for CountingSource<'_> {
    fn len(&self) -> u64 {
        self.source.len()
    }

    fn read_exact_at(&self, position: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.bytes_read.fetch_add(buffer.len() as u64, Ordering::Relaxed);
        self.source.read_exact_at(position, buffer)
    }
}

/// A file, read without mapping it, so that its pages never count as the program's memory.
#[derive(Debug)]
pub struct FileSource {
    #[cfg(unix)]
    file: File,
    #[cfg(not(unix))]
    file: Mutex<File>,
    len: u64,
}

impl FileSource {
    /// Takes the whole of `file`, and leaves its cursor where it was. Fails on a pipe.
    pub fn new(mut file: File) -> io::Result<Self> {
        // The metadata of a block device has no length.
        let cursor = file.stream_position()?;
        let len = file.seek(SeekFrom::End(0))?;
        file.seek(SeekFrom::Start(cursor))?;
        #[cfg(not(unix))]
        let file = Mutex::new(file);
        Ok(Self { file, len })
    }
}

impl Source for FileSource {
    fn len(&self) -> u64 {
        self.len
    }

    fn read_exact_at(&self, position: u64, buffer: &mut [u8]) -> io::Result<()> {
        #[cfg(unix)]
        return std::os::unix::fs::FileExt::read_exact_at(&self.file, buffer, position);
        #[cfg(not(unix))]
        {
            // A clone of the file shares its cursor, and may be reading in order.
            let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
            let cursor = file.stream_position()?;
            file.seek(SeekFrom::Start(position))?;
            let outcome = file.read_exact(buffer);
            file.seek(SeekFrom::Start(cursor)).and(outcome)
        }
    }
}

/// Any seekable reader. Threads take turns to read it.
#[derive(Debug)]
pub struct ReaderSource<R> {
    reader: Mutex<R>,
    len: u64,
}

impl<R: Read + Seek> ReaderSource<R> {
    /// Takes the whole of `reader`.
    pub fn new(mut reader: R) -> io::Result<Self> {
        let len = reader.seek(SeekFrom::End(0))?;
        Ok(Self { reader: Mutex::new(reader), len })
    }
}

impl<R: Read + Seek + Send> Source for ReaderSource<R> {
    fn len(&self) -> u64 {
        self.len
    }

    fn read_exact_at(&self, position: u64, buffer: &mut [u8]) -> io::Result<()> {
        // Every read seeks first, so a panic in another leaves nothing to repair.
        let mut reader = self.reader.lock().unwrap_or_else(PoisonError::into_inner);
        reader.seek(SeekFrom::Start(position))?;
        reader.read_exact(buffer)
    }
}
