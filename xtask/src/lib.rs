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

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use xtask_launcher::{cargo, target_dir, workspace_root};

/// One kibibyte.
pub const KIB: usize = 1 << 10;
/// One mebibyte.
pub const MIB: usize = 1 << 20;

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
