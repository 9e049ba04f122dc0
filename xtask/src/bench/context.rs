//! What a section runs on.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use anyhow::{Context as _, Result, ensure};
use tempfile::TempDir;

use super::measure::PeerArchives;
use super::{Program, baseline};
use crate::datasets::{Corpus, CorpusFile, EVERYDAY};
use crate::{cargo, target_dir, workspace_root};

/// Named bytes to measure on.
#[derive(Clone, Debug)]
pub struct Input {
    /// The name to show in tables.
    pub name: String,
    /// The start of the file. Never empty.
    pub bytes: Vec<u8>,
}

/// Files that are averaged together.
#[derive(Clone, Debug)]
pub struct Set {
    /// The name for the middle of a sentence, such as "the everyday set".
    pub name: &'static str,
    /// At least one.
    pub inputs: Vec<Input>,
}

impl Set {
    /// The name of the set of whole, ordinary files.
    pub const EVERYDAY: &str = "the everyday set";
    /// The name of the set of large files, some of them highly repetitive.
    pub const REFERENCE: &str = "the reference set";
}

/// The extent of the run, its files, its scratch folder and our programs.
#[derive(Debug)]
pub struct Context {
    full: bool,
    corpus: Corpus,
    /// Fetched when a section first asks for it.
    everyday: OnceLock<Corpus>,
    scratch: TempDir,
    programs_built: OnceLock<()>,
    checks_targets: bool,
    last_release: OnceLock<PathBuf>,
    peer_archives: PeerArchives,
}

impl Context {
    pub(crate) fn new(full: bool, corpus: Corpus, folder: &Path) -> Result<Self> {
        // Not the system's temporary folder, which is often held in memory.
        let scratch = TempDir::with_prefix_in("scratch-", std::path::absolute(folder)?)?;
        Ok(Self {
            full,
            corpus,
            everyday: OnceLock::new(),
            scratch,
            programs_built: OnceLock::new(),
            checks_targets: false,
            last_release: OnceLock::new(),
            peer_archives: PeerArchives::default(),
        })
    }

    pub(super) fn checking_targets(self, checks_targets: bool) -> Self {
        Self { checks_targets, ..self }
    }

    /// Whether this is `cargo xtask targets`. Other runs skip work that only a goal needs.
    pub fn checks_targets(&self) -> bool {
        self.checks_targets
    }

    pub(super) fn peer_archives(&self) -> &PeerArchives {
        &self.peer_archives
    }

    /// The driver of the last release, which is built when a section first asks for it.
    pub(super) fn last_release(&self) -> Result<&Path> {
        if self.last_release.get().is_none() {
            let driver = baseline::build()?;
            self.last_release.get_or_init(|| driver);
        }
        Ok(self.last_release.wait())
    }

    /// Whether this is a `--full` run.
    pub fn is_full(&self) -> bool {
        self.full
    }

    /// One value for a quick run, another for a full one.
    pub fn pick<T>(&self, quick: T, full: T) -> T {
        if self.full { full } else { quick }
    }

    /// The first `limit` bytes of each file of this run: the user's, or else the reference files
    /// and any stand-ins for them. There is at least one.
    pub fn inputs(&self, limit: usize) -> Result<Vec<Input>> {
        self.corpus.files.iter().map(|file| read(file, limit)).collect()
    }

    /// The first `limit` bytes of each file of the everyday set, if any can be had, and then of the
    /// reference set. The user's own files are one set, in place of both.
    pub fn sets(&self, limit: usize) -> Result<Vec<Set>> {
        if self.corpus.is_users {
            return Ok(vec![Set { name: "the given files", inputs: self.inputs(limit)? }]);
        }
        if self.everyday.get().is_none() {
            let fetched = Corpus::fetch_set(EVERYDAY, self.full)?;
            self.everyday.get_or_init(|| fetched);
        }
        let everyday = self.everyday.wait().files.iter().map(|file| read(file, limit));
        let mut sets = vec![
            Set { name: Set::EVERYDAY, inputs: everyday.collect::<Result<_>>()? },
            Set { name: Set::REFERENCE, inputs: self.inputs(limit)? },
        ];
        sets.retain(|set| !set.inputs.is_empty());
        Ok(sets)
    }

    /// What could not be fetched so far, and why.
    pub(crate) fn skipped(&self) -> Vec<String> {
        let corpora = self.everyday.get().into_iter().chain([&self.corpus]);
        corpora.flat_map(|corpus| corpus.skipped.clone()).collect()
    }

    /// Like [`inputs`](Self::inputs), for a section that suits a few of the reference files.
    /// Other files stand in for missing ones. The user's own files are all returned.
    pub fn inputs_like(&self, names: &[&str], limit: usize) -> Result<Vec<Input>> {
        let mut files: Vec<&CorpusFile> = self.corpus.files.iter().collect();
        if !self.corpus.is_users {
            let rank = |file: &CorpusFile| names.iter().position(|&name| name == file.name);
            files.sort_by_key(|file| rank(file).unwrap_or(names.len()));
            files.truncate(names.len());
        }
        files.into_iter().map(|file| read(file, limit)).collect()
    }

    /// The first `limit` bytes of a reference file, for a target that holds for those bytes alone.
    /// `None` if this run does not have the file with the manifest's checksum.
    pub fn reference(&self, name: &str, limit: usize) -> Result<Option<Input>> {
        let file = self.corpus.files.iter().find(|file| file.verified && file.name == name);
        file.map(|file| read(file, limit)).transpose()
    }

    /// A path in a folder on disk that is emptied after each section.
    pub fn scratch(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    /// Writes `bytes` to [`scratch(name)`](Self::scratch), for a program to read.
    pub fn scratch_file(&self, name: &str, bytes: &[u8]) -> Result<PathBuf> {
        let path = self.scratch(name);
        fs::write(&path, bytes).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(path)
    }

    pub(super) fn empty_scratch(&self) -> Result<()> {
        fs::remove_dir_all(&self.scratch)?;
        Ok(fs::create_dir(&self.scratch)?)
    }

    /// The `lzk` program, from a release build of this workspace.
    pub fn lzk(&self) -> Result<Program> {
        self.program("lzk")
    }

    /// The `lzkit` program, from a release build of this workspace.
    pub fn lzkit(&self) -> Result<Program> {
        self.program("lzkit")
    }

    fn program(&self, name: &str) -> Result<Program> {
        if self.programs_built.get().is_none() {
            // Naming xtask too keeps the features of shared dependencies, and so their builds.
            let status = cargo()
                .args(["build", "--release", "--package", "lzkit-cli", "--package", "xtask"])
                .args(["--bin", "lzk", "--bin", "lzkit", "--manifest-path"])
                .arg(workspace_root().join("Cargo.toml"))
                .status()
                .context("cannot run cargo")?;
            ensure!(status.success(), "lzk and lzkit did not build");
            self.programs_built.get_or_init(|| ());
        }
        let file_name = format!("{name}{}", std::env::consts::EXE_SUFFIX);
        Ok(Program::new(target_dir().join("release").join(file_name)))
    }
}

fn read(file: &CorpusFile, limit: usize) -> Result<Input> {
    let mut bytes = Vec::new();
    File::open(&file.path)
        .and_then(|opened| opened.take(limit as u64).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {}", file.path.display()))?;
    Ok(Input { name: file.name.clone(), bytes })
}
