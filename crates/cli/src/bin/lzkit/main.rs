//! `lzkit`, the research tool: each paper's algorithms, run on a file.

#![forbid(unsafe_code)]

mod approx;
mod batlz;
mod bicriteria;
mod calibrate;
mod expand;
mod fasta;
mod files;
mod input;
mod measures;
mod partition;
mod repair;
mod report;
mod sweep;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{CommandFactory, Parser, Subcommand};
use lzkit_cli::generate::Document;
use lzkit_cli::output::is_closed_pipe;

use files::Files;

/// Run LZ77 parsers and text partitioners on a file, and report what they find
#[derive(Parser)]
#[command(name = "lzkit", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object in place of the table
    #[arg(long, global = true, display_order = 100)]
    json: bool,
    #[command(flatten)]
    files: Files,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Batlz(batlz::Command),
    /// Build the balanced RePair grammar, with the rules that are used once inlined
    Repair(repair::Repair),
    /// Measure how compressible a text is: σ, entropies, z and its chains, BWT runs and δ
    Measures(measures::Measures),
    #[command(flatten)]
    Bicriteria(bicriteria::Command),
    #[command(flatten)]
    Approx(approx::Command),
    #[command(flatten)]
    Partition(partition::Command),
    #[command(flatten)]
    Calibrate(calibrate::Command),
    /// Rebuild the text from a phrase list, a saved parse or grammar, or a file of coded pieces
    Expand(expand::Expand),
    /// Print the manual page or a shell's completions
    Generate {
        /// What to print
        document: Document,
    },
}

fn main() -> ExitCode {
    match run(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            if !is_closed_pipe(&error) {
                // There is nowhere left to report a failure of standard error itself.
                let _ = writeln!(io::stderr(), "lzkit: {error:#}");
            }
            ExitCode::FAILURE
        }
    }
}

fn run(Cli { command, json, files }: Cli) -> Result<()> {
    let report = match command {
        Command::Batlz(command) => command.run(&files),
        Command::Repair(command) => command.run(&files),
        Command::Measures(command) => command.run(),
        Command::Bicriteria(command) => command.run(&files),
        Command::Approx(command) => command.run(&files),
        Command::Partition(command) => command.run(&files),
        Command::Calibrate(command) => command.run(&files),
        Command::Expand(command) => command.run(&files),
        Command::Generate { document } => {
            return Ok(document.write(Cli::command(), &mut io::stdout().lock())?);
        }
    }?;
    let text = if json { report.json() } else { report.table() };
    if files.took_standard_output() {
        io::stderr().write_all(text.as_bytes())
    } else {
        io::stdout().write_all(text.as_bytes())
    }
    .context("cannot print the report")
}
