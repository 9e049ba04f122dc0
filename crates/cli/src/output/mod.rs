//! Output files that appear whole or not at all.

mod signals;
mod temporary;

use std::fs::{self, File, FileTimes, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use same_file::Handle;

use temporary::TemporaryFile;

/// A file being written. It takes its name at [`commit`](Self::commit); if it is dropped or the
/// program is interrupted before then, nothing is left and an older file of that name is intact.
///
/// A device, a pipe or standard output under another name is written in place. Writes are not
/// buffered.
pub struct OutputFile {
    path: PathBuf,
    target: Target,
    overwrite: bool,
}

enum Target {
    Temporary(TemporaryFile),
    InPlace(File),
}

impl OutputFile {
    /// Starts a file with the usual permissions. An existing one is refused without `overwrite`.
    pub fn create(path: &Path, overwrite: bool) -> Result<Self> {
        Self::with_mode(path, overwrite, 0o666)
    }

    /// Starts a file that only its owner can read, until [`copy_metadata`](Self::copy_metadata).
    pub fn create_private(path: &Path, overwrite: bool) -> Result<Self> {
        Self::with_mode(path, overwrite, 0o600)
    }

    fn with_mode(path: &Path, overwrite: bool, mode: u32) -> Result<Self> {
        let existing = fs::metadata(path).ok();
        ensure!(!existing.as_ref().is_some_and(Metadata::is_dir), "{} is a folder", path.display());
        let target = if existing.is_some_and(|file| !file.is_file()) || is_standard_output(path) {
            File::options().append(true).open(path).map(Target::InPlace)
        } else if !overwrite && path.symlink_metadata().is_ok() {
            bail!(already_exists(path));
        } else {
            TemporaryFile::create(folder_of(path), mode).map(Target::Temporary)
        };
        let target = target.with_context(|| format!("cannot create {}", path.display()))?;
        Ok(Self { path: path.to_owned(), target, overwrite })
    }

    /// The open file.
    pub fn file(&self) -> &File {
        match &self.target {
            Target::Temporary(temporary) => temporary.file(),
            Target::InPlace(file) => file,
        }
    }

    /// Whether this is a new regular file, which can also be read back.
    pub fn is_new_file(&self) -> bool {
        matches!(self.target, Target::Temporary(_))
    }

    /// Gives a new file the owner, permissions and times of `source`. Call it after the last write.
    pub fn copy_metadata(&self, source: &Metadata) -> io::Result<()> {
        if self.is_new_file() { copy_metadata(source, self.file()) } else { Ok(()) }
    }

    /// Gives the file its name.
    pub fn commit(self) -> Result<()> {
        let Target::Temporary(temporary) = self.target else { return Ok(()) };
        if self.overwrite && self.path.exists() {
            // After a crash the name must hold either the old content or all of the new.
            sync_if_supported(temporary.file()).with_context(|| cannot_write(&self.path))?;
        }
        match temporary.persist(&self.path, self.overwrite) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                bail!(already_exists(&self.path))
            }
            result => result.with_context(|| cannot_write(&self.path)),
        }
    }

    /// Gives a new file its name, and returns once both its content and its name are on the disk.
    pub fn commit_durably(self) -> Result<()> {
        let path = self.path.clone();
        self.file().sync_all().with_context(|| cannot_write(&path))?;
        self.commit()?;
        if cfg!(unix) {
            sync_folder(folder_of(&path))
                .with_context(|| format!("cannot sync the folder of {}", path.display()))?;
        }
        Ok(())
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Whether two paths lead to one regular file, through links of either kind.
pub fn is_same_file(first: &Path, second: &Path) -> bool {
    regular_handle(first).is_some_and(|first| Some(first) == regular_handle(second))
}

/// Whether two paths name one entry of one folder, even if it does not exist yet.
pub fn is_same_name(first: &Path, second: &Path) -> bool {
    let folder = |path: &Path| std::path::absolute(path).ok()?.parent()?.canonicalize().ok();
    first.file_name() == second.file_name() && folder(first) == folder(second)
}

/// Whether `path` leads to the regular file that is open as `file`.
pub fn leads_to(path: &Path, file: &Handle) -> bool {
    regular_handle(path).as_ref() == Some(file)
}

/// Whether `error` comes from a reader that closed its pipe, which calls for a silent stop.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    causes.any(|cause| cause.kind() == ErrorKind::BrokenPipe)
}

fn regular_handle(path: &Path) -> Option<Handle> {
    // Opening a named pipe would block.
    path.is_file().then(|| Handle::from_path(path).ok())?
}

/// Whether `path` is a link such as `/dev/stdout`, which must never be replaced.
fn is_standard_output(path: &Path) -> bool {
    let streams = [Handle::stdout(), Handle::stderr()];
    path.is_symlink() && streams.iter().flatten().any(|stream| leads_to(path, stream))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn sync_folder(path: &Path) -> io::Result<()> {
    match File::open(path) {
        // Whoever may write in a folder but not list it has no way to sync it.
        Err(error) if error.kind() == ErrorKind::PermissionDenied => Ok(()),
        folder => sync_if_supported(&folder?),
    }
}

/// A file system with no way to sync, as some network and FUSE ones are, answers `EINVAL` or
/// `ENOTSUP`. Neither means that a write was lost.
fn sync_if_supported(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| match error.kind() {
        ErrorKind::InvalidInput | ErrorKind::Unsupported => Ok(()),
        _ => Err(error),
    })
}

fn already_exists(path: &Path) -> String {
    format!("{} already exists; use -f to overwrite it", path.display())
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

fn copy_metadata(source: &Metadata, file: &File) -> io::Result<()> {
    let times = FileTimes::new().set_modified(source.modified()?);
    let timed = file.set_times(times.set_accessed(source.accessed()?));
    copy_permissions(source, file).and(timed)
}

#[cfg(unix)]
fn copy_permissions(source: &Metadata, file: &File) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

    let mut mode = source.mode() & 0o777;
    if fchown(file, None, Some(source.gid())).is_err() {
        // The file stays in another group, which must gain nothing over everyone else.
        mode &= 0o707 | (mode & 0o007) << 3;
    }
    file.set_permissions(fs::Permissions::from_mode(mode))?;
    // Only root may give a file away, and everyone else expects to own what they write.
    let _ = fchown(file, Some(source.uid()), None);
    Ok(())
}

#[cfg(not(unix))]
fn copy_permissions(source: &Metadata, file: &File) -> io::Result<()> {
    file.set_permissions(source.permissions())
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_folder_that_cannot_be_synced_is_no_failure() {
        let refusal = File::open("/proc").unwrap().sync_all().unwrap_err();
        assert_eq!(refusal.kind(), ErrorKind::InvalidInput);
        sync_folder(Path::new("/proc")).unwrap();
        assert!(sync_folder(Path::new("/proc/missing")).is_err());
    }
}
