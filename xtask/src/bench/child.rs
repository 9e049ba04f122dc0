//! Runs a program, and measures its time and peak memory.
//!
//! Linux starts a child's peak at its parent's, and the benchmarks hold whole files in memory. So a
//! fresh, small copy of xtask starts the program and reports back.

use std::env;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;
use wait4::Wait4;

use super::timed;

/// The hidden subcommand that calls [`supervise`].
pub const SUPERVISE: &str = "supervise";

/// A program and its arguments. No shell sees them.
#[derive(Clone, Debug)]
pub struct Program {
    path: PathBuf,
    args: Vec<OsString>,
    stdout: Option<PathBuf>,
}

/// A run that ended with success.
#[derive(Clone, Debug)]
pub struct Finished {
    /// The time by the clock, from start to exit.
    pub time: Duration,
    /// The peak resident memory, mapped pages included.
    pub peak_bytes: u64,
    /// What the program printed, unless that went to a file.
    pub stdout: Vec<u8>,
}

impl Program {
    /// A program with no arguments yet.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), args: Vec::new(), stdout: None }
    }

    /// Where the program is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The arguments so far.
    pub fn arguments(&self) -> &[OsString] {
        &self.args
    }

    /// Adds an argument.
    pub fn arg(self, arg: impl AsRef<OsStr>) -> Self {
        self.args([arg])
    }

    /// Adds several arguments.
    pub fn args(mut self, args: impl IntoIterator<Item: AsRef<OsStr>>) -> Self {
        self.args.extend(args.into_iter().map(|arg| arg.as_ref().to_owned()));
        self
    }

    /// Sends standard output to a file.
    pub fn stdout_to(mut self, path: impl Into<PathBuf>) -> Self {
        self.stdout = Some(path.into());
        self
    }

    /// Runs the program to its end. Any exit but 0 is an error that carries the program's message.
    pub fn run(&self) -> Result<Finished> {
        let usage = NamedTempFile::new()?.into_temp_path();
        let mut command = Command::new(env::current_exe()?);
        command.args([SUPERVISE, "--"]).arg(&usage).arg(&self.path).args(&self.args);
        if let Some(path) = &self.stdout {
            command.stdout(File::create(path)?);
        }
        let output = command.output().context("cannot start a copy of xtask")?;
        let message = String::from_utf8_lossy(&output.stderr);
        ensure!(output.status.success(), "{:?} {:?}: {}", self.path, self.args, message.trim());
        let (time, peak_bytes) = serde_json::from_slice(&fs::read(&usage)?)?;
        Ok(Finished { time, peak_bytes, stdout: output.stdout })
    }
}

impl Finished {
    /// What the program printed, read as JSON.
    pub fn json(&self) -> Result<serde_json::Value> {
        serde_json::from_slice(&self.stdout).context("the program did not print JSON")
    }
}

/// Runs `program`, and writes its time and peak memory to the file `usage`.
pub fn supervise(usage: &Path, program: &OsStr, args: &[OsString]) -> Result<()> {
    let (ended, time) = timed(|| Command::new(program).args(args).spawn()?.wait4());
    let ended = ended.with_context(|| format!("cannot run {}", program.display()))?;
    ensure!(ended.status.success(), "{}", ended.status);
    Ok(fs::write(usage, serde_json::to_vec(&(time, ended.rusage.maxrss))?)?)
}
