//! The results of finished steps, on the disk, so that an interrupted run resumes.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};
use tempfile::NamedTempFile;

use super::Text;
use crate::datasets::sha256;

/// A result is reused only for the same step, text, program and machine.
pub(super) struct Journal {
    folder: PathBuf,
    program_and_machine: String,
}

impl Journal {
    pub(super) fn new(folder: &Path, program: &Path, machine: &str) -> Result<Self> {
        let program = sha256(program).with_context(|| format!("cannot read {program:?}"))?;
        let program_and_machine = format!("{program} {machine}");
        Ok(Self { folder: std::path::absolute(folder)?, program_and_machine })
    }

    /// A path that belongs to this step alone. Files that it makes start with it.
    pub(super) fn stem(&self, text: &Text, step: &str) -> PathBuf {
        let key = Sha256::digest([&self.program_and_machine, &text.sha256, step].join("\n"));
        self.folder.join(String::from_iter(key[..12].iter().map(|byte| format!("{byte:02x}"))))
    }

    /// What the step gave earlier. A file that cannot be read counts as missing.
    pub(super) fn load<T: DeserializeOwned>(&self, text: &Text, step: &str) -> Option<T> {
        serde_json::from_slice(&fs::read(self.stem(text, step).with_extension("json")).ok()?).ok()
    }

    /// The result appears whole or not at all.
    pub(super) fn store(&self, text: &Text, step: &str, result: &impl Serialize) -> Result<()> {
        let path = self.stem(text, step).with_extension("json");
        let write = || -> Result<()> {
            let file = NamedTempFile::new_in(&self.folder)?;
            fs::write(file.path(), serde_json::to_vec(result)?)?;
            Ok(file.persist(&path).map(drop)?)
        };
        write().with_context(|| format!("cannot write {}", path.display()))
    }
}
