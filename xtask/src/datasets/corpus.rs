//! Chooses the files of one benchmark run.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};

use super::source::{matching, sysroot};
use super::{Cache, Provenance, REFERENCE, select};

/// A quick run starts no download after this long.
const QUICK_FETCH_TIME: Duration = Duration::from_secs(45);
/// With fewer reference files than this, stand-ins join them.
const ENOUGH_FILES: usize = 4;
/// Real files that come with a Rust toolchain, as a name and a pattern under its root.
const STAND_INS: [(&str, &str); 3] = [
    ("rust-html", "share/doc/rust/COPYRIGHT.html"),
    ("rust-metadata", "lib/rustlib/*/lib/libcore-*.rmeta"),
    ("rust-library", "lib/rustlib/*/lib/libstd-*.rlib"),
];

/// The files of a run, none of them empty.
#[derive(Debug, Default)]
pub(crate) struct Corpus {
    pub(crate) files: Vec<CorpusFile>,
    /// Whether the user chose the files.
    pub(crate) is_users: bool,
    /// What is missing, and why.
    pub(crate) skipped: Vec<String>,
}

#[derive(Debug)]
pub(crate) struct CorpusFile {
    pub(crate) name: String,
    pub(crate) path: PathBuf,
    /// Whether it has the checksum that the manifest gives for this name.
    pub(crate) verified: bool,
}

impl Corpus {
    /// The reference files that can be had, and the toolchain's files if those are too few.
    pub(crate) fn reference(patient: bool) -> Result<Self> {
        let mut corpus = Self::fetch_set(REFERENCE, patient)?;
        if corpus.files.len() < ENOUGH_FILES {
            corpus.add_stand_ins()?;
        }
        Ok(corpus)
    }

    /// Those files of a set that can be had, which may be none.
    pub(crate) fn fetch_set(name: &str, patient: bool) -> Result<Self> {
        let (cache, start) = (Cache::from_environment(), Instant::now());
        let mut corpus = Self::default();
        for dataset in select(name)? {
            let found = if patient || start.elapsed() < QUICK_FETCH_TIME {
                cache.get(&dataset)
            } else {
                let late = || anyhow!("fetching took too long; `cargo xtask fetch` gets the rest");
                cache.find(&dataset).ok_or_else(late)
            };
            match found {
                Ok((path, provenance)) => {
                    if provenance == Provenance::Variant {
                        let reason = "its source gives other bytes here, which stand in for it";
                        corpus.skip(&dataset.name, reason);
                    }
                    corpus.add(path, provenance);
                }
                Err(error) => corpus.skip(&dataset.name, &format!("{error:#}")),
            }
        }
        Ok(corpus)
    }

    /// The user's files. A name that is no file is looked up in the manifest.
    pub(crate) fn named(paths: &[PathBuf]) -> Result<Self> {
        let mut corpus = Self { is_users: true, ..Self::default() };
        for path in paths {
            if let Ok(metadata) = path.metadata() {
                ensure!(metadata.is_file(), "{path:?} is not a regular file");
                ensure!(metadata.len() > 0, "{path:?} is empty, so it has no ratio or speed");
                corpus.add(path.clone(), Provenance::Unchecked);
                continue;
            }
            let datasets = select(&path.to_string_lossy());
            for dataset in datasets.with_context(|| format!("cannot find the file {path:?}"))? {
                let fetched = Cache::from_environment().get(&dataset);
                let (path, provenance) =
                    fetched.context(format!("cannot fetch {}", dataset.name))?;
                corpus.add(path, provenance);
            }
        }
        Ok(corpus)
    }

    /// Adds those of a dataset or set that can be fetched, and notes why the others cannot.
    pub(crate) fn add_available(&mut self, name: &str) -> Result<()> {
        for dataset in select(name)? {
            match Cache::from_environment().get(&dataset) {
                Ok((path, provenance)) => self.add(path, provenance),
                Err(error) => self.skip(&dataset.name, &format!("{error:#}")),
            }
        }
        Ok(())
    }

    fn add(&mut self, path: PathBuf, provenance: Provenance) {
        let verified = provenance == Provenance::Verified;
        self.files.push(CorpusFile { name: display_name(&path), path, verified });
    }

    fn skip(&mut self, name: &str, reason: &str) {
        let message = format!("Skipped {name}: {reason}");
        eprintln!("{message}");
        self.skipped.push(message);
    }

    fn add_stand_ins(&mut self) -> Result<()> {
        let mut stand_ins = vec![("xtask", std::env::current_exe()?)];
        for (name, pattern) in STAND_INS {
            if let Ok(mut paths) = sysroot().and_then(|root| matching(&root, pattern)) {
                stand_ins.push((name, paths.remove(0)));
            }
        }
        for (name, path) in stand_ins {
            self.files.push(CorpusFile { name: name.into(), path, verified: false });
        }
        Ok(())
    }
}

/// A file's name without its folder, and without characters that could steer a terminal.
pub(crate) fn display_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
    name.replace(char::is_control, "\u{fffd}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_toolchain_has_real_files_to_stand_in() {
        let mut corpus = Corpus::default();
        corpus.add_stand_ins().unwrap();
        assert!(corpus.files.len() >= 3);
        assert!(corpus.files.iter().all(|file| file.path.metadata().unwrap().len() > 100_000));
    }

    #[test]
    fn unusable_files_are_refused_with_the_cause() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("empty"), "").unwrap();
        for (name, cause) in [("empty", "is empty"), ("", "not a regular"), ("no", "cannot find")] {
            let error = Corpus::named(&[folder.path().join(name)]).unwrap_err();
            assert!(error.to_string().contains(cause), "{error}");
        }
    }
}
