//! `lzkit bicriteria`.

mod code;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::{Args, Subcommand, ValueEnum};
use lzkit_bicriteria::exact::{Error, Solver};
use lzkit_bicriteria::wcsp::Budget;
use lzkit_cli::progress;
use lzkit_cli::units::parse_duration;
use lzkit_codec::bits::BitWriter;
use lzkit_codec::integer::{self, StreamFile};
use lzkit_cost::model::{Bits, CacheTiers, CostModel, Limited, LogTime, Phrases};
use lzkit_cost::profile::Profile;
use lzkit_index::MAX_TEXT_LEN;

use crate::files::{Files, Output, ParseFiles, ParseOutputs};
use crate::input::{Limit, TextFormat, read_input};
use crate::report::Report;
use crate::sweep::Sweep;
use code::CodeFlags;

const MAX_PROFILE_LEN: usize = 1 << 20;
/// The text and its index, in bytes per byte.
const INDEX_FOOTPRINT: u64 = 13;
/// The paths of one search, in bytes per byte of a text with few repeats.
const SEARCH_FOOTPRINT: u64 = 5;
/// The same for a parse in memory, at 24 bytes for a phrase of three.
const PARSE_FOOTPRINT: u64 = 8;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Find the smallest parse within a decoding time, or the fastest within a size (Farruggia,
    /// Ferragina, Frangioni and Venturini)
    Bicriteria(Bicriteria),
}

#[derive(Args)]
pub(crate) struct Bicriteria {
    /// The text
    file: PathBuf,
    #[command(flatten)]
    format: TextFormat,
    #[command(flatten)]
    code: CodeFlags,
    /// `log` for a unit per bit and ⌈log2 d⌉ per copy; or, in picoseconds, the cache tiers of a
    /// profile from `lzkit calibrate`, or of the `built-in` one
    #[arg(long, value_name = "log|PROFILE")]
    time_model: PathBuf,
    /// What space counts. `phrases` is the paper's "fixed" model, in which each phrase is one bit
    #[arg(long, value_enum, default_value_t = SpaceModel::Bits)]
    space_model: SpaceModel,
    #[command(flatten)]
    goal: Goal,
    /// Run the FPTAS: within 1+E of the optimum, and 1+2E of the budget
    #[arg(long, value_name = "E", allow_negative_numbers = true)]
    epsilon: Option<f64>,
    /// Never exceed the budget. Otherwise it may be passed by two phrases' cost, as in Theorem 5
    #[arg(long, conflicts_with = "epsilon")]
    strict: bool,
    #[command(flatten)]
    sweep: Sweep,
    #[command(flatten)]
    outputs: ParseFiles,
    /// Save the parse's bit stream in the chosen codes, for `lzkit expand` to read
    #[arg(short = 'o', long, visible_alias = "output", value_name = "OUT.lzb", display_order = 92)]
    stream: Option<PathBuf>,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
struct Goal {
    /// A time budget at this fraction of the way from the fastest parse (0) to the smallest (1). A
    /// list, such as 0.2,0.6,1, runs each from one index, and puts the value in the outputs' names
    #[arg(long, value_name = "C", value_delimiter = ',', allow_negative_numbers = true)]
    level: Vec<f64>,
    /// The smallest parse within this time, in the model's units; with a profile, also `20ms`
    #[arg(long, value_name = "T")]
    max_time: Option<String>,
    /// The fastest parse within this many bits
    #[arg(long, value_name = "S")]
    max_bits: Option<u64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum SpaceModel {
    Bits,
    Phrases,
}

/// One budget, and where its parse goes.
struct Job<'a> {
    solver: Solver<'a>,
    target: Target,
    parse_outputs: ParseOutputs,
    stream_output: Option<Output>,
}

#[derive(Clone, Copy)]
enum Target {
    Level(f64),
    Budget(Budget),
}

impl Command {
    pub(crate) fn run(self, files: &Files) -> Result<Report> {
        let Self::Bicriteria(command) = self;
        let tiers = read_tiers(&command.time_model)?;
        let targets = command.targets(tiers.is_some())?;
        let outputs = command.create_outputs(files)?;
        let need = |len| INDEX_FOOTPRINT * len as u64;
        let limit = Limit::bytes(MAX_TEXT_LEN).with_need(need, command.sweep.memory_limit());
        let text = command.format.read(&command.file, limit)?;
        let (code, [window, max_length]) = command.code.resolve(text.len())?;
        let space: &dyn CostModel = match command.space_model {
            SpaceModel::Bits => &code,
            SpaceModel::Phrases => &Phrases::new(code),
        };
        let log_time = LogTime::new(code);
        let time = tiers.as_ref().map_or(&log_time as &dyn CostModel, |tiers| tiers);
        let space = Limited::new(space, window, max_length);

        let bar = progress::spinner("sorting suffixes");
        let solver = Solver::new(&text, &space, time).map_err(explain)?;
        let keeps_parses = outputs.iter().any(|outputs| !outputs.0.is_empty());
        let footprint = SEARCH_FOOTPRINT + if keeps_parses { PARSE_FOOTPRINT } else { 0 };
        // Only the jobs keep the index, so that it is freed before the last one writes its parse.
        let job = move |(target, (parse_outputs, stream_output))| {
            let (mut solver, bar) = (solver.fork(), bar.clone());
            let label = match target {
                Target::Level(level) => format!("level {level}, "),
                Target::Budget(_) => String::new(),
            };
            solver.on_pass(move |pass| bar.set_message(format!("{label}pass {pass}")));
            Job { solver, target, parse_outputs, stream_output }
        };
        let jobs = targets.into_iter().zip(outputs).map(job).collect();

        let limit = |limit: u32| Some(limit).filter(|&limit| limit < u32::MAX);
        let [window, max_length] = [space.max_distance(), space.max_length()].map(limit);
        command.sweep.run(jobs, need(text.len()), footprint * text.len() as u64, |job| {
            let (report, passes) = command.solve(job, &text, code)?;
            Ok(report
                .with("time_unit", if tiers.is_some() { "picoseconds" } else { "steps" })
                .with("window", window)
                .with("max_length", max_length)
                .with("passes", passes))
        })
    }
}

impl Bicriteria {
    /// The levels, or the one budget. Also refuses now what the solver would after its passes.
    fn targets(&self, in_picoseconds: bool) -> Result<Vec<Target>> {
        for &level in &self.goal.level {
            ensure!((0.0..=1.0).contains(&level), Error::Level(level));
        }
        if let Some(epsilon) = self.epsilon {
            ensure!(epsilon > 0.0 && epsilon.is_finite(), Error::Epsilon(epsilon));
        }
        let Some(time) = &self.goal.max_time else {
            let levels = self.goal.level.iter().copied().map(Target::Level);
            return Ok(levels
                .chain(self.goal.max_bits.map(Budget::Space).map(Target::Budget))
                .collect());
        };
        let units = match time.parse() {
            Ok(units) => units,
            Err(_) if in_picoseconds => {
                let duration = parse_duration(time).map_err(|why| anyhow!("--max-time: {why}"))?;
                (duration.as_nanos() * 1000).try_into().unwrap_or(u64::MAX)
            }
            Err(_) => bail!("--max-time takes a whole number with the log model, not {time:?}"),
        };
        Ok(vec![Target::Budget(Budget::Time(units))])
    }

    /// The outputs of each target.
    fn create_outputs(&self, files: &Files) -> Result<Vec<(ParseOutputs, Option<Output>)>> {
        // A lone value is not put in a name, so any stands for a budget.
        let values = if self.goal.level.is_empty() { &[0.0][..] } else { &self.goal.level };
        let mut streams = Vec::new().into_iter();
        if let Some(path) = &self.stream {
            ensure!(!self.outputs.contains(path), "--stream names the same file as another output");
            streams = files.create_each(path, &[&self.file], values)?.into_iter();
        }
        let parses = self.outputs.create_each(files, &self.file, values)?;
        Ok(parses.into_iter().map(|parse| (parse, streams.next())).collect())
    }

    /// Finds and writes one parse. Returns its figures, and how many passes it took.
    fn solve(&self, job: Job, text: &[u8], code: Bits) -> Result<(Report, u32)> {
        let Job { mut solver, target, parse_outputs, stream_output } = job;
        let budget = match target {
            Target::Level(level) => solver.level(level)?,
            Target::Budget(budget) => budget,
        };
        let solution = match self.epsilon {
            Some(epsilon) => solver.approximate(budget, epsilon),
            None if self.strict => solver.solve_strictly(budget),
            None => solver.solve(budget),
        }?;
        let (lower_bound_bits, lower_bound_time, budget_name) = match budget {
            Budget::Time(_) => (solution.lower_bound, None, "max_time"),
            Budget::Space(_) => {
                (solver.smallest().cost().space, Some(solution.lower_bound), "max_bits")
            }
        };
        let (heaviest, passes) = (solver.heaviest_edge(), solver.passes());
        drop(solver);

        let mut stream = BitWriter::new();
        integer::write_phrases(&mut stream, code, solution.path.phrases())?;
        let bits = stream.bit_len();
        if let Some(output) = stream_output {
            let file = StreamFile::write(code, text, &stream.finish())?;
            let decoded = StreamFile::parse(&file)?.decode()?;
            ensure!(decoded == text, "the bit stream does not give the text back");
            output.write(|out| out.write_all(&file))?;
        }
        if !parse_outputs.is_empty() {
            parse_outputs.write(&solution.path.to_parse())?;
        }
        let report = Report::new()
            .with("input_bytes", text.len())
            .with("bits", bits)
            .with("time", solution.cost.time)
            .with("phrases", solution.path.phrases().count())
            .with(budget_name, budget.limit())
            .with("lower_bound_bits", lower_bound_bits)
            .with("lower_bound_time", lower_bound_time)
            .with("s_max", heaviest.space)
            .with("t_max", heaviest.time);
        Ok((report, passes))
    }
}

/// The cache tiers that `--time-model` names, or `None` for the log model.
fn read_tiers(model: &Path) -> Result<Option<CacheTiers>> {
    let profile = match model.to_str() {
        Some("log") => return Ok(None),
        Some("built-in") => Profile::default(),
        _ => {
            let file = read_input(model, Limit::bytes(MAX_PROFILE_LEN))
                .context("--time-model takes log, built-in or a profile's file")?;
            Profile::parse(&file)
                .with_context(|| format!("cannot use the profile {}", model.display()))?
        }
    };
    Ok(Some(CacheTiers::from(&profile)))
}

fn explain(error: Error) -> anyhow::Error {
    const WHY: &str = "this code's words grow linearly, which would make the graph quadratic";
    match error {
        Error::TooManyDistanceSteps { .. } => anyhow!("{WHY}: {error}; set --window"),
        Error::TooManyLengthSteps { .. } => anyhow!("{WHY}: {error}; set --max-length"),
        other => other.into(),
    }
}
