//! A scratch folder to run the programs in.

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{fs, thread};

use tempfile::TempDir;

pub(crate) const LZK: &str = env!("CARGO_BIN_EXE_lzk");
pub(crate) const LZKIT: &str = env!("CARGO_BIN_EXE_lzkit");

pub(crate) struct Folder(TempDir);

/// A finished run.
#[must_use]
pub(crate) struct Run {
    command: String,
    pub(crate) output: Output,
}

impl Folder {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A folder that holds one file.
    pub(crate) fn with(name: impl AsRef<Path>, bytes: &[u8]) -> Self {
        let folder = Self::new();
        folder.write(name, bytes);
        folder
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: impl AsRef<Path>, bytes: &[u8]) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub(crate) fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The names of all files, hidden ones too, in order.
    pub(crate) fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap().map(|entry| entry.unwrap().file_name());
        let mut names: Vec<String> = entries.map(|name| name.to_string_lossy().into()).collect();
        names.sort();
        names
    }

    /// `program` in this folder, with the words of `line` as arguments, and its outputs captured.
    pub(crate) fn command(&self, program: impl AsRef<OsStr>, line: &str) -> Command {
        let mut command = Command::new(program);
        command.args(line.split_whitespace()).current_dir(&self.0);
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub(crate) fn lzk(&self, line: &str) -> Run {
        Run::of(&mut self.command(LZK, line))
    }

    pub(crate) fn lzkit(&self, line: &str) -> Run {
        Run::of(&mut self.command(LZKIT, line))
    }

    /// Runs a shell script that has `lzk` on its path.
    #[cfg(unix)]
    pub(crate) fn shell(&self, script: &str) -> Run {
        let script = format!("PATH=\"$0:$PATH\"; {script}");
        Run::of(self.command("sh", "-ec").arg(script).arg(Path::new(LZK).parent().unwrap()))
    }
}

/// Runs `lzk` with `input` coming through a pipe.
pub(crate) fn piped(line: &str, input: &[u8]) -> Run {
    let folder = Folder::new();
    let mut child = folder.command(LZK, line).stdin(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = thread::scope(|scope| {
        // The program may refuse before it has read everything.
        scope.spawn(move || stdin.write_all(input).is_ok());
        child.wait_with_output().unwrap()
    });
    Run { command: format!("lzk {line}"), output }
}

impl Run {
    pub(crate) fn of(command: &mut Command) -> Self {
        Self { command: format!("{command:?}"), output: command.output().unwrap() }
    }

    pub(crate) fn stderr(&self) -> String {
        String::from_utf8_lossy(&self.output.stderr).into()
    }

    /// Requires success, and returns standard output.
    #[track_caller]
    pub(crate) fn succeeds(self) -> Vec<u8> {
        assert!(self.output.status.success(), "{}: {}", self.command, self.stderr());
        self.output.stdout
    }

    #[track_caller]
    pub(crate) fn prints(self, expected: &[u8]) {
        let command = self.command.clone();
        assert!(self.succeeds() == expected, "{command} printed other bytes");
    }

    /// Requires exit status 1 and a message with `cause` in it, and returns the message.
    #[track_caller]
    pub(crate) fn fails(self, cause: &str) -> String {
        let message = self.stderr();
        assert_eq!(self.output.status.code(), Some(1), "{}: {message}", self.command);
        assert!(message.contains(cause), "{}: no {cause:?} in {message:?}", self.command);
        message
    }
}
