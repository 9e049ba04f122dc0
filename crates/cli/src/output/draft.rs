//! A temporary file that outlives neither an error nor an interrupt.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use tempfile::{Builder, NamedTempFile, TempPath};

/// The exit status that shells give to a program stopped by Ctrl-C.
const INTERRUPTED: i32 = 130;

pub(super) enum Draft {
    /// A file with no name, which the kernel reclaims however the program ends.
    #[cfg(target_os = "linux")]
    Anonymous(File),
    /// A hidden file, which a signal handler removes.
    Named(NamedTempFile),
}

impl Draft {
    pub(super) fn create(folder: &Path, mode: u32) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        if let Some(file) = anonymous::create(folder, mode) {
            return Ok(Self::Anonymous(file));
        }
        Self::create_named(folder, mode)
    }

    #[cfg_attr(not(unix), expect(unused_variables, unused_mut))]
    fn create_named(folder: &Path, mode: u32) -> io::Result<Self> {
        let mut builder = Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(mode));
        let mut drafts = drafts_to_remove();
        let file = builder.tempfile_in(folder)?;
        drafts.retain(|path| path.exists());
        drafts.push(file.path().to_owned());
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
    pub(super) fn publish(self, path: &Path, overwrite: bool) -> io::Result<()> {
        match self {
            #[cfg(target_os = "linux")]
            Self::Anonymous(file) => match anonymous::link(&file, path) {
                Err(error) if overwrite && error.kind() == io::ErrorKind::AlreadyExists => {
                    let link = |name: &Path| anonymous::link(&file, name);
                    let named = Builder::new().make_in(super::folder_of(path), link)?;
                    rename(named.into_temp_path(), path, overwrite)
                }
                result => result,
            },
            Self::Named(file) => {
                // Network file systems report a failed write only now.
                file.as_file().sync_all()?;
                rename(file.into_temp_path(), path, overwrite)
            }
        }
    }
}

fn rename(draft: TempPath, path: &Path, overwrite: bool) -> io::Result<()> {
    Ok(if overwrite { draft.persist(path) } else { draft.persist_noclobber(path) }?)
}

/// The files that an interrupt removes. The first call installs the handler.
fn drafts_to_remove() -> MutexGuard<'static, Vec<PathBuf>> {
    static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        // This fails if the caller chose to ignore signals, as `nohup` does; that choice stands.
        let _ = ctrlc::try_set_handler(|| {
            let drafts = drafts_to_remove();
            for path in drafts.iter() {
                let _ = fs::remove_file(path);
            }
            std::process::exit(INTERRUPTED);
        });
    });
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(target_os = "linux")]
mod anonymous {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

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

    fn descriptor_path(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn both_kinds_of_draft_appear_only_when_published() {
        for create in [Draft::create, Draft::create_named] {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("out");
            let draft = |content: &[u8]| {
                let draft = create(folder.path(), 0o600).unwrap();
                draft.file().write_all(content).unwrap();
                #[cfg(unix)]
                {
                    use std::os::unix::fs::MetadataExt;
                    assert_eq!(draft.file().metadata().unwrap().mode() & 0o077, 0);
                }
                draft
            };
            drop(draft(b"dropped"));
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);

            draft(b"first").publish(&path, false).unwrap();
            let refusal = draft(b"second").publish(&path, false).unwrap_err();
            assert_eq!(refusal.kind(), io::ErrorKind::AlreadyExists);
            assert_eq!(fs::read(&path).unwrap(), b"first");

            draft(b"third").publish(&path, true).unwrap();
            assert_eq!(fs::read(&path).unwrap(), b"third");
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        }
    }
}
