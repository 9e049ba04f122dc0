//! The last release, built from the git history, so that it is measured in the same run.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result};

use crate::{cargo, output_of, target_dir, workspace_root};

/// The commit of the release.
pub(crate) const RELEASE: &str = "2070baf";

const DRIVER: &str = include_str!("../../baseline/driver.rs");

/// Why the release cannot be built here, as in a shallow clone or an unpacked archive.
pub(crate) fn missing_history() -> Option<String> {
    let error = output_of(git().args(["cat-file", "-t", RELEASE])).err()?;
    Some(format!("release {RELEASE} is not in this checkout's history: {error:#}"))
}

/// Builds `baseline/driver.rs` against the release, and returns the program's path.
pub(super) fn build() -> Result<PathBuf> {
    let root = std::path::absolute(target_dir().join(format!("release-{RELEASE}")))?;
    let driver = root.join("crates/lzkit/examples/driver.rs");
    // The driver is written last, so it also shows that the sources are whole.
    if !fs::read_to_string(&driver).is_ok_and(|source| source == DRIVER) {
        fs::create_dir_all(&root)?;
        let sources = root.join("sources.tar");
        output_of(git().args(["archive", RELEASE, "--output"]).arg(&sources))?;
        output_of(Command::new("tar").arg("-xf").arg(&sources).current_dir(&root))?;
        fs::write(&driver, DRIVER)?;
        eprintln!("Building release {RELEASE}");
    }
    let build = "build --release --locked --package lzkit --example driver --target-dir target";
    output_of(cargo().args(build.split(' ')).current_dir(&root))?;
    Ok(root.join("target/release/examples/driver"))
}

fn git() -> Command {
    let mut git = Command::new("git");
    git.current_dir(workspace_root());
    git
}

/// A running driver, which holds one archive.
pub(super) struct Driver {
    child: Child,
    requests: ChildStdin,
    answers: BufReader<ChildStdout>,
    pub(super) archive_bytes: usize,
    pub(super) compress_time: Duration,
}

impl Driver {
    /// Starts `program`, and waits until it has compressed `file`.
    pub(super) fn compress(program: &Path, file: &Path, preset: u8) -> Result<Self> {
        let mut command = Command::new(program);
        command.arg(file).arg(preset.to_string()).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().with_context(|| format!("cannot run {program:?}"))?;
        let requests = child.stdin.take().expect("standard input is piped");
        let mut answers = BufReader::new(child.stdout.take().expect("standard output is piped"));
        let archive_bytes = read_number(&mut answers)? as usize;
        let compress_time = Duration::from_nanos(read_number(&mut answers)?);
        Ok(Self { child, requests, answers, archive_bytes, compress_time })
    }

    /// Decodes once, and returns the time by the driver's own clock.
    pub(super) fn decode(&mut self) -> Result<Duration> {
        self.requests.write_all(b"\n")?;
        read_number(&mut self.answers).map(Duration::from_nanos)
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        // It may have ended already, and then there is nothing to report.
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn read_number(answers: &mut impl BufRead) -> Result<u64> {
    let mut line = String::new();
    answers.read_line(&mut line)?;
    line.trim().parse().with_context(|| format!("release {RELEASE} gave no measurement"))
}
