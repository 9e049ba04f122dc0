//! Benchmarks, datasets and regression tables for lzkit. `docs/benchmarks.md` gives the method.

#![forbid(unsafe_code)]

pub mod bench;
pub mod datasets;
pub mod generate;
pub mod habits;
pub mod paper;
pub mod regression;
pub mod report;
pub mod samples;
pub mod sections;

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

/// One kibibyte.
pub const KIB: usize = 1 << 10;
/// One mebibyte.
pub const MIB: usize = 1 << 20;

/// The folder that holds the workspace's manifest.
fn workspace_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the workspace")
}

/// Cargo's output folder.
fn target_dir() -> PathBuf {
    env::var_os("CARGO_TARGET_DIR").map_or_else(|| workspace_root().join("target"), PathBuf::from)
}

/// The Cargo that started this program, so that children use the same toolchain.
fn cargo() -> Command {
    Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

/// Runs `command` to its end and returns its standard output. A failure carries its last complaint.
fn output_of(command: &mut Command) -> Result<Vec<u8>> {
    let program = Path::new(command.get_program()).file_name().unwrap_or_default().to_owned();
    let program = program.display();
    let output =
        command.stdin(Stdio::null()).output().with_context(|| format!("cannot run {program}"))?;
    let complaints = String::from_utf8_lossy(&output.stderr);
    let complaint = complaints.lines().map(str::trim).rfind(|line| !line.is_empty());
    ensure!(output.status.success(), "{program} failed: {}", complaint.unwrap_or("no message"));
    Ok(output.stdout)
}

/// What the workspace's compiler prints when given `args`.
fn ask_rustc(args: &[&str]) -> Result<String> {
    let answer = output_of(Command::new("rustc").args(args).current_dir(workspace_root()))?;
    Ok(String::from_utf8(answer)?.trim().to_owned())
}
