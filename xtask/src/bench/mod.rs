//! `cargo xtask bench-all` and `cargo xtask targets`: run the sections, and give them inputs, clocks
//! and programs.

pub(crate) mod baseline;
mod child;
pub(crate) mod codec;
pub(crate) mod comparison;
mod context;
mod files;
mod measure;
mod timing;

use std::path::PathBuf;
use std::time::Instant;
use std::{env, fs, thread};

use anyhow::{Context as _, Result, ensure};
use clap::builder::PossibleValuesParser;

pub use child::{Finished, Program, SUPERVISE, supervise};
pub use context::{Context, Input, Set};
pub(crate) use files::have_same_bytes;
pub(crate) use measure::Method;
pub use timing::{Race, geometric_mean, median, timed};

use crate::datasets::Corpus;
use crate::report::{Report, Section};
use crate::sections::SECTIONS;
use crate::{ask_rustc, target_dir, workspace_root};

/// What to run.
#[derive(Debug, clap::Args)]
pub struct Options {
    /// Run 16 MiB of each file, the slow peers and the multi-GiB inputs.
    #[arg(long)]
    full: bool,
    /// Run only these sections.
    #[arg(long, value_name = "SECTION", value_delimiter = ',', value_parser = section_names())]
    only: Vec<String>,
    /// Replace the sections just run in docs/results.md, and their tables in the README.
    #[arg(long)]
    write_docs: bool,
    /// Files, or names from datasets/manifest.toml, in place of the everyday and reference sets.
    files: Vec<PathBuf>,
}

fn section_names() -> PossibleValuesParser {
    PossibleValuesParser::new(SECTIONS.iter().map(|section| section.name))
}

/// Runs the chosen sections. One that fails does not stop the others, but fails the run.
pub fn run(options: &Options) -> Result<()> {
    all_finished(&run_sections(options, false)?)
}

/// Like [`run`], and then prints the sections' goals. A miss fails the run.
pub fn check_targets(options: &Options) -> Result<()> {
    let report = run_sections(options, true)?;
    report.check_targets().and(all_finished(&report))
}

fn run_sections(options: &Options, checks_targets: bool) -> Result<Report> {
    let folder = target_dir().join("bench");
    fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let corpus = if options.files.is_empty() {
        Corpus::reference(options.full)?
    } else {
        Corpus::named(&options.files)?
    };
    let context = Context::new(options.full, corpus, &folder)?.checking_targets(checks_targets);
    let mut report = Report {
        machine: machine(),
        full: options.full,
        skipped: Vec::new(),
        sections: Vec::new(),
    };
    println!("{}", report.machine);

    let order: Vec<&str> = SECTIONS.iter().map(|entry| entry.name).collect();
    let mut entries = Vec::from_iter(SECTIONS);
    // That section must time the slow peers, and the others can then reuse their archives.
    entries.sort_by_key(|entry| entry.name != "efforts");
    for entry in entries {
        let named = options.only.iter().any(|name| name == entry.name);
        if !(named || options.only.is_empty() && (options.full || entry.quick)) {
            continue;
        }
        let mut section = Section::new(entry.name, entry.title, options.command_for(entry.name));
        let start = Instant::now();
        if let Err(error) = (entry.run)(&context, &mut section) {
            section.error = Some(format!("{error:#}"));
        }
        if let Some(error) = &section.error {
            eprintln!("The section {} failed: {error}", entry.name);
        }
        section.seconds = start.elapsed().as_secs_f64();
        println!("\n({} took {:.0} s)", entry.name, section.seconds);
        context.empty_scratch()?;
        report.sections.push(section);
        report.sections.sort_by_key(|section| order.iter().position(|&name| name == section.name));
        report.skipped = context.skipped();
        // Saved as it grows, so that an interrupted run keeps its finished sections.
        report.save(&folder)?;
    }

    if options.write_docs {
        report.publish(&workspace_root().join("docs"), &order)?;
    }
    println!("\nWrote results.json and report.html in {}", folder.display());
    Ok(report)
}

fn all_finished(report: &Report) -> Result<()> {
    let failed: Vec<&str> =
        report.sections.iter().filter(|it| it.error.is_some()).map(|it| it.name).collect();
    ensure!(failed.is_empty(), "these sections failed: {}", failed.join(", "));
    Ok(())
}

impl Options {
    /// The command that runs one section as these options do, with files by their names alone.
    fn command_for(&self, section: &str) -> String {
        let full = if self.full { " --full" } else { "" };
        let mut command = format!("cargo xtask bench-all{full} --only {section}");
        if !self.files.is_empty() {
            command += " --";
        }
        for file in &self.files {
            command +=
                &format!(" '{}'", crate::datasets::display_name(file).replace('\'', r"'\''"));
        }
        command
    }
}

/// The processor, system and compiler, in a line.
pub(crate) fn machine() -> String {
    let cpu_info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        let mut fields = cpu_info.lines().filter_map(|line| line.split_once(':'));
        fields.find(|field| field.0.trim() == name).map(|field| field.1.trim())
    };
    let processor = match (field("model name"), field("cpu family"), field("model")) {
        (Some(name), Some(family), Some(model)) => {
            format!("{name} (family {family}, model {model}), ")
        }
        _ => String::new(),
    };
    let threads = thread::available_parallelism().map_or(1, usize::from);
    let compiler = ask_rustc(&["--version"]).unwrap_or_default();
    let compiler = compiler.split(" (").next().unwrap_or_default();
    let (arch, os) = (env::consts::ARCH, env::consts::OS);
    format!("{processor}{arch} {os}, hardware threads: {threads}, {compiler}")
}
