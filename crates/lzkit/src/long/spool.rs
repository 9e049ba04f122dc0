//! The member so far, kept on disk when it cannot be read again from where it came or went.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use lzkit_approx::Source;

use super::LongError;

/// A growing text in a private temporary file, which vanishes however the program ends.
pub(crate) struct Spool {
    folder: PathBuf,
    /// Made by the first append. The lock keeps a seek and its read together.
    file: Option<Mutex<File>>,
    len: u64,
}

impl Spool {
    pub(crate) fn new() -> Self {
        Self::in_folder(tempfile::env::temp_dir())
    }

    pub(super) fn in_folder(folder: PathBuf) -> Self {
        Self { folder, file: None, len: 0 }
    }

    pub(crate) fn append(&mut self, bytes: &[u8]) -> Result<(), LongError> {
        self.write(bytes).map_err(|cause| LongError::Spool {
            folder: self.folder.clone(),
            written: self.len,
            cause,
        })?;
        self.len += bytes.len() as u64;
        Ok(())
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(Mutex::new(tempfile::tempfile_in(&self.folder)?)),
        };
        let file = file.get_mut().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.len))?;
        file.write_all(bytes)
    }
}

impl Source for Spool {
    fn len(&self) -> u64 {
        self.len
    }

    fn read_exact_at(&self, position: u64, buffer: &mut [u8]) -> io::Result<()> {
        let file = self.file.as_ref().ok_or(io::ErrorKind::UnexpectedEof)?;
        let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(position))?;
        file.read_exact(buffer)
    }
}
