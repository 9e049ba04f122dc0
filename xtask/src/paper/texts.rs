//! The files that an experiment runs on.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::Paper;
use crate::datasets::{Corpus, sha256};

/// A whole file. It stays on the disk until a step reads it.
#[derive(Debug)]
pub(super) struct Text {
    /// The name to show in tables.
    pub(super) name: String,
    pub(super) path: PathBuf,
    /// Never 0.
    pub(super) len: u64,
    /// Of the content, so that a changed file is measured again.
    pub(super) sha256: String,
}

impl Text {
    pub(super) fn new(name: &str, path: &Path) -> Result<Self> {
        let cannot_read = || format!("cannot read {}", path.display());
        Ok(Self {
            name: name.to_owned(),
            // A relative name could be taken for a flag.
            path: std::path::absolute(path)?,
            len: fs::metadata(path).with_context(cannot_read)?.len(),
            sha256: sha256(path).with_context(cannot_read)?,
        })
    }
}

/// The user's `files`, or else the paper's own, or else its stand-ins; and notes for the report on
/// what is missing.
pub(super) fn choose(
    paper: &Paper,
    files: &[PathBuf],
    skip_own_files: bool,
) -> Result<(Vec<Text>, Vec<String>)> {
    let mut corpus = Corpus::named(files)?;
    if files.is_empty() {
        if let Some(set) = paper.own_files.filter(|_| !skip_own_files) {
            corpus.add_available(set)?;
        }
        if corpus.files.is_empty() {
            corpus.skipped.push("These files are stand-ins, not the paper's own.".to_owned());
            paper.stand_ins.iter().try_for_each(|name| corpus.add_available(name))?;
        }
    }
    ensure!(!corpus.files.is_empty(), "no file could be fetched; name some of your own");
    let texts = corpus.files.iter().map(|file| Text::new(&file.name, &file.path));
    Ok((texts.collect::<Result<_>>()?, corpus.skipped))
}
