//! `cargo xtask paper`: one paper's experiments on whole files. `docs/papers.md` describes them.
//!
//! An experiment is a plain function that asks a `Run` for each measurement, and builds tables
//! from the answers. It is called twice: first to collect the estimates, with nothing measured, and
//! then for real.

mod bat_lz;
mod bicriteria;
mod journal;
mod partitioning;
mod run;
mod small_space;
mod texts;

use std::fs;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context as _, Result, anyhow, ensure};
use clap::builder::PossibleValuesParser;
use lzkit_cli::units::{parse_duration, parse_size};

use crate::bench::{Context, machine};
use crate::datasets::Corpus;
use crate::report::Section;
use crate::target_dir;
use journal::Journal;
use run::{Estimate, Limits, Run};
use texts::Text;

struct Paper {
    name: &'static str,
    title: &'static str,
    /// The set of `datasets/manifest.toml` that holds the paper's own files, if they are published.
    own_files: Option<&'static str>,
    /// The datasets that are used if none of those can be fetched.
    stand_ins: &'static [&'static str],
    experiment: fn(&mut Run, &[Text]) -> Result<()>,
}

const PAPERS: &[Paper] =
    &[bat_lz::PAPER, bicriteria::PAPER, partitioning::PAPER, small_space::PAPER];

/// Which paper to run, and on what.
#[derive(Debug, clap::Args)]
pub struct Options {
    /// The paper.
    #[arg(value_parser = PossibleValuesParser::new(PAPERS.iter().map(|paper| paper.name)))]
    name: String,
    /// Files, or names from datasets/manifest.toml. Default: the paper's own, or stand-ins.
    files: Vec<PathBuf>,
    /// Take the stand-ins, without trying to fetch the paper's own files.
    #[arg(long, conflicts_with = "files")]
    stand_ins: bool,
    /// Print the estimates of time and memory, and stop.
    #[arg(long)]
    plan: bool,
    /// Skip the steps that need more memory than this. Default: the machine's.
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    memory: Option<u64>,
    /// Skip the steps that would take longer than this, such as 600s.
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    max_step_time: Option<Duration>,
    /// Measure everything again, and forget what earlier runs of this paper measured.
    #[arg(long, conflicts_with = "plan")]
    fresh: bool,
}

/// Runs the paper's experiment. A step that fails does not stop the others, but fails the run.
pub fn run(options: &Options) -> Result<()> {
    let paper = PAPERS.iter().find(|paper| paper.name == options.name);
    let paper = paper.ok_or_else(|| anyhow!("no paper is named {:?}", options.name))?;
    let folder = target_dir().join("paper").join(paper.name);
    let steps = folder.join("steps");
    if options.fresh && steps.exists() {
        fs::remove_dir_all(&steps).with_context(|| format!("cannot empty {}", steps.display()))?;
    }
    fs::create_dir_all(&steps).with_context(|| format!("cannot create {}", steps.display()))?;

    let (texts, mut notes) = texts::choose(paper, &options.files, options.stand_ins)?;
    let lzkit = Context::new(true, Corpus::default(), &folder)?.lzkit()?;
    let machine = machine();
    let journal = Journal::new(&steps, lzkit.path(), &machine)?;
    let memory = options.memory.or_else(lzkit::installed_memory).unwrap_or(u64::MAX);
    let limits = Limits { memory, step_time: options.max_step_time };
    let mut run = Run::new(lzkit, journal, limits);

    (paper.experiment)(&mut run, &texts)?;
    println!("{machine}\n\n{}", run.plan());
    if options.plan {
        return Ok(());
    }

    let start = Instant::now();
    run.start(Section::new(paper.name, paper.title, options.command(&texts)));
    let outcome = (paper.experiment)(&mut run, &texts);
    let (mut section, failures) = run.finish();
    section.seconds = start.elapsed().as_secs_f64();
    section.error = outcome.as_ref().err().map(|error| format!("{error:#}"));
    notes.insert(0, format!("{machine}. Compare speeds only within a run."));
    section.save_alone(&folder, &notes)?;
    println!("\nWrote report.html, and its tables as CSV, in {}", folder.display());
    outcome?;
    ensure!(failures == 0, "{failures} of the steps failed; the report gives the causes");
    Ok(())
}

impl Options {
    /// The command that repeats this run, with files by their names alone.
    fn command(&self, texts: &[Text]) -> String {
        let quoted = |text: &Text| format!(" '{}'", text.name.replace('\'', r"'\''"));
        format!("cargo xtask paper {} --{}", self.name, String::from_iter(texts.iter().map(quoted)))
    }
}
