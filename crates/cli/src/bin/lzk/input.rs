//! One input: a named file or standard input.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Seek};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use lzkit::{Archive, Error, Format};
use same_file::Handle;

use crate::console::shown;

pub(crate) struct Input {
    pub(crate) name: String,
    /// `None` for standard input.
    pub(crate) path: Option<PathBuf>,
    pub(crate) file: File,
    /// The metadata at opening, if the input is all of a regular file.
    pub(crate) regular: Option<Metadata>,
}

impl Input {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let path = (!is_standard_stream(path)).then(|| path.to_owned());
        let name = path.as_deref().map_or_else(|| "standard input".to_owned(), shown);
        let cannot_open = || format!("cannot open {name}");
        let file = path.as_ref().map_or_else(|| duplicate(io::stdin()), File::open);
        let mut file = file.with_context(cannot_open)?;
        let metadata = file.metadata().with_context(cannot_open)?;
        ensure!(!metadata.is_dir(), "{name} is a folder; use -r for its files, or `tar -I lzk`");
        let is_whole = metadata.is_file() && file.stream_position().is_ok_and(|at| at == 0);
        Ok(Self { name, path, file, regular: is_whole.then_some(metadata) })
    }

    /// Like [`open`](Self::open), but refuses a terminal without `force`: nobody types an archive.
    pub(crate) fn open_archive(path: &Path, force: bool) -> Result<Self> {
        let input = Self::open(path)?;
        ensure!(
            force || !input.file.is_terminal(),
            "compressed data is not read from a terminal; name a file, or use -f"
        );
        Ok(input)
    }

    /// Opens the rest of the input for reading at any offset.
    pub(crate) fn archive(&self) -> Result<Archive<'static>> {
        self.unread_part().and_then(Archive::from_file).with_context(|| self.name.clone())
    }

    /// Another program may have read the start of a standard input. The rest is then copied to a
    /// temporary file, as a pipe is, because an [`Archive`] takes all of a file.
    fn unread_part(&self) -> lzkit::Result<File> {
        let mut file = &self.file;
        if !file.stream_position().is_ok_and(|at| at > 0) {
            return file.try_clone().map_err(Error::Read);
        }
        let mut rest = tempfile::tempfile().map_err(Error::Spool)?;
        io::copy(&mut file, &mut rest).map_err(Error::Spool)?;
        Ok(rest)
    }

    /// What tells this input from other files, if writing to it could destroy data.
    pub(crate) fn identity(&self) -> Option<Handle> {
        identity(&self.file)
    }

    /// Removes the source, unless it now holds anything that was not read.
    pub(crate) fn remove(self, path: &Path) -> Result<()> {
        let cannot_remove = || format!("cannot remove {}", self.name);
        let state = |metadata: &Metadata| (metadata.len(), metadata.modified().ok());
        let now = fs::symlink_metadata(path).with_context(cannot_remove)?;
        ensure!(
            self.regular.as_ref().map(state) == Some(state(&now))
                && self.identity() == Handle::from_path(path).ok(),
            "{} changed while it was read, so it is kept",
            self.name
        );
        drop(self.file);
        fs::remove_file(path).with_context(cannot_remove)
    }
}

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The format that the extension of `path` stands for.
pub(crate) fn format_by_extension(path: &Path) -> Option<Format> {
    let extension = path.extension()?;
    [Format::Lzk, Format::Lz4, Format::Zstd]
        .into_iter()
        .find(|format| extension == format.extension())
}

/// What tells `file` from others, unless it is a pipe, a socket or a character device, which a
/// program may well both read and write.
pub(crate) fn identity(file: &File) -> Option<Handle> {
    let kind = file.metadata().ok()?.file_type();
    #[cfg(unix)]
    let holds_data = kind.is_file() || std::os::unix::fs::FileTypeExt::is_block_device(&kind);
    #[cfg(not(unix))]
    let holds_data = kind.is_file();
    holds_data.then(|| file.try_clone().and_then(Handle::from_file).ok())?
}

/// A standard stream as a file, without the buffer that would split binary data at line ends.
#[cfg(not(windows))]
pub(crate) fn duplicate(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
pub(crate) fn duplicate(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_source_that_changed_after_it_was_opened_is_not_removed() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("log");
        fs::write(&path, "one line").unwrap();
        let input = Input::open(&path).unwrap();
        fs::write(&path, "one line, and another").unwrap();
        assert!(input.remove(&path).is_err() && path.exists());
        Input::open(&path).unwrap().remove(&path).unwrap();
        assert!(!path.exists());
    }
}
