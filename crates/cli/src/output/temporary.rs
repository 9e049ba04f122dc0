//! A temporary file that outlives neither an error nor a signal.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::Path;

use tempfile::{Builder, NamedTempFile, TempPath};

use super::signals::files_to_remove;

pub(super) enum TemporaryFile {
    /// A file with no name, which the kernel reclaims however the program ends.
    #[cfg(target_os = "linux")]
    Anonymous(File),
    /// A hidden file, which a signal handler removes.
    Named(NamedTempFile),
}

impl TemporaryFile {
    pub(super) fn create(folder: &Path, mode: u32) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        if let Some(file) = anonymous::create(folder, mode) {
            return Ok(Self::Anonymous(file));
        }
        Self::create_named(folder, mode)
    }

    #[cfg_attr(not(unix), expect(unused_variables))]
    fn create_named(folder: &Path, mode: u32) -> io::Result<Self> {
        let mut options = File::options();
        options.read(true).write(true).create_new(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
        let mut to_remove = files_to_remove();
        // `tempfile_in` would put the temporary name, which means nothing to a user, in its errors.
        let file = Builder::new().make_in(folder, |name| options.open(name))?;
        to_remove.retain(|path| path.exists());
        to_remove.push(file.path().to_owned());
        Ok(Self::Named(file))
    }

    pub(super) fn file(&self) -> &File {
        match self {
            #[cfg(target_os = "linux")]
            Self::Anonymous(file) => file,
            Self::Named(file) => file.as_file(),
        }
    }

    /// Moves the file to `path` in one step.
    pub(super) fn persist(self, path: &Path, overwrite: bool) -> io::Result<()> {
        match self {
            #[cfg(target_os = "linux")]
            Self::Anonymous(file) => match anonymous::link(&file, path) {
                Err(error) if error.kind() != ErrorKind::AlreadyExists => {
                    // The file system has no hard links. Any other cause fails the copy as well.
                    let copy = Self::create_named(super::folder_of(path), 0o600)?;
                    anonymous::copy(&file, copy.file())?;
                    copy.persist(path, overwrite)
                }
                Err(_) if overwrite => {
                    let link = |name: &Path| anonymous::link(&file, name);
                    let named = Builder::new().make_in(super::folder_of(path), link)?;
                    rename(named.into_temp_path(), path, overwrite)
                }
                result => result,
            },
            Self::Named(file) => {
                // Network file systems report a failed write only now.
                super::sync_if_supported(file.as_file())?;
                rename(file.into_temp_path(), path, overwrite)
            }
        }
    }
}

fn rename(temporary: TempPath, path: &Path, overwrite: bool) -> io::Result<()> {
    if overwrite {
        return Ok(temporary.persist(path)?);
    }
    match temporary.persist_noclobber(path) {
        Err(failure) if failure.error.kind() != ErrorKind::AlreadyExists => {
            // With neither `RENAME_NOREPLACE` nor hard links, an empty file claims the name first.
            // While the list is locked, no signal ends the program between the two steps.
            let _lock = files_to_remove();
            File::create_new(path)?;
            Ok(failure.path.persist(path).inspect_err(|_| drop(fs::remove_file(path)))?)
        }
        result => Ok(result?),
    }
}

#[cfg(target_os = "linux")]
mod anonymous {
    use std::fs::File;
    use std::io::{self, BufReader, Seek};
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use lzkit::SparseWriter;
    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// Returns `None` if the file system has no such files, or `/proc` is not there to name them.
    pub(super) fn create(folder: &Path, mode: u32) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(mode)).ok()?);
        descriptor_path(&file).exists().then_some(file)
    }

    pub(super) fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, descriptor_path(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }

    /// Copies the content, and as much of the metadata as the file system keeps.
    pub(super) fn copy(mut from: &File, to: &File) -> io::Result<()> {
        let metadata = from.metadata()?;
        from.rewind()?;
        io::copy(&mut BufReader::with_capacity(1 << 20, from), &mut SparseWriter::new(to))?;
        // A failure here was reported when the metadata was first set.
        let _ = crate::output::copy_metadata(&metadata, to);
        Ok(())
    }

    fn descriptor_path(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn both_kinds_appear_only_when_persisted() {
        for create in [TemporaryFile::create, TemporaryFile::create_named] {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("out");
            let temporary = |content: &[u8]| {
                let temporary = create(folder.path(), 0o600).unwrap();
                temporary.file().write_all(content).unwrap();
                #[cfg(unix)]
                {
                    use std::os::unix::fs::MetadataExt;
                    assert_eq!(temporary.file().metadata().unwrap().mode() & 0o077, 0);
                }
                temporary
            };
            drop(temporary(b"dropped"));
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);

            temporary(b"first").persist(&path, false).unwrap();
            let refusal = temporary(b"second").persist(&path, false).unwrap_err();
            assert_eq!(refusal.kind(), io::ErrorKind::AlreadyExists);
            assert_eq!(fs::read(&path).unwrap(), b"first");

            temporary(b"third").persist(&path, true).unwrap();
            assert_eq!(fs::read(&path).unwrap(), b"third");
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        }
    }
}
