//! `lzkit bicriteria`.

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::{Args, Subcommand, ValueEnum};
use lzkit_bicriteria::exact::{Error, Solver};
use lzkit_bicriteria::wcsp::Budget;
use lzkit_cli::progress;
use lzkit_cli::units::{parse_duration, parse_size};
use lzkit_codec::bits::BitWriter;
use lzkit_codec::integer;
use lzkit_cost::model::{Bits, CacheTiers, CostModel, IntegerCode, Limited, LogTime, Phrases};
use lzkit_cost::profile::Profile;
use lzkit_index::MAX_TEXT_LEN;

use crate::files::{Files, ParseFiles};
use crate::input::{Limit, TextFormat, read_input};
use crate::report::Report;

/// The default window and longest copy of the codes that grow linearly. It is LZ4's own window.
const LINEAR_LIMIT: u32 = 65_535;
const DEFAULT_DIVISOR: NonZeroU32 = NonZeroU32::new(1024).unwrap();
const MAX_PROFILE_LEN: usize = 1 << 20;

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
    code: Code,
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
    outputs: ParseFiles,
}

#[derive(Args)]
struct Code {
    /// The integer code for distances and lengths
    #[arg(long, value_enum)]
    encoder: Encoder,
    /// Golomb's parameter [default: 1024]
    #[arg(long, value_name = "M", value_parser = parse_positive)]
    golomb_parameter: Option<NonZeroU32>,
    /// Truncated binary's range, which limits distances and lengths [default: the text's length]
    #[arg(long, value_name = "R", value_parser = parse_positive)]
    range: Option<NonZeroU32>,
    /// The farthest that a copy may reach [default: 65535 for golomb and lz4, else no limit]
    #[arg(long, value_name = "N", value_parser = parse_positive)]
    window: Option<NonZeroU32>,
    /// The longest that a copy may be [default: 65535 for golomb and lz4, else no limit]
    #[arg(long, value_name = "N", value_parser = parse_positive)]
    max_length: Option<NonZeroU32>,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
struct Goal {
    /// A time budget at this fraction of the way from the fastest parse (0) to the smallest (1)
    #[arg(long, value_name = "C", allow_negative_numbers = true)]
    level: Option<f64>,
    /// The smallest parse within this time, in the model's units; with a profile, also `20ms`
    #[arg(long, value_name = "T")]
    max_time: Option<String>,
    /// The fastest parse within this many bits
    #[arg(long, value_name = "S")]
    max_bits: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Encoder {
    /// Elias gamma
    Gamma,
    /// Elias delta
    Delta,
    /// Golomb
    Golomb,
    /// Truncated binary
    Truncated,
    /// LZ4's: bytes that add up, with 255 as the continuation
    Lz4,
    /// Seven bits in each byte
    Bytes,
}

#[derive(Clone, Copy, ValueEnum)]
enum SpaceModel {
    Bits,
    Phrases,
}

impl Command {
    pub(crate) fn run(self, files: &Files) -> Result<Report> {
        let Self::Bicriteria(command) = self;
        let tiers = read_tiers(&command.time_model)?;
        let fixed_budget = command.fixed_budget(tiers.is_some())?;
        let outputs = command.outputs.create(files, &command.file)?;
        let text =
            command.format.read(&command.file, Limit::bytes(MAX_TEXT_LEN).with_footprint(13))?;
        let code = Bits::new(command.code.integer_code(text.len())?);
        let (window, max_length) = command.code.limits();
        let space: &dyn CostModel = match command.space_model {
            SpaceModel::Bits => &code,
            SpaceModel::Phrases => &Phrases::new(code),
        };
        let log_time = LogTime::new(code);
        let time = tiers.as_ref().map_or(&log_time as &dyn CostModel, |tiers| tiers);
        let space = Limited::new(space, window, max_length);

        let bar = progress::spinner("sorting suffixes");
        let mut solver = Solver::new(&text, &space, time).map_err(explain)?;
        solver.on_pass(move |pass| bar.set_message(format!("pass {pass}")));
        let budget = match fixed_budget {
            Some(budget) => budget,
            None => solver.level(command.goal.level.context("give a level or a budget")?)?,
        };
        let solution = match command.epsilon {
            Some(epsilon) => solver.approximate(budget, epsilon),
            None if command.strict => solver.solve_strictly(budget),
            None => solver.solve(budget),
        }?;
        let (lower_bound_bits, lower_bound_time, budget_name) = match budget {
            Budget::Time(_) => (solution.lower_bound, None, "max_time"),
            Budget::Space(_) => {
                (solver.smallest().cost().space, Some(solution.lower_bound), "max_bits")
            }
        };
        let (heaviest, passes) = (solver.heaviest_edge(), solver.passes());
        // The index goes before the phrases come, so that their memory does not add up.
        drop(solver);
        let parse = solution.path.to_parse();
        let mut stream = BitWriter::new();
        integer::write_parse(&mut stream, code, &parse)?;
        outputs.write(&parse)?;
        let limit = |limit: u32| Some(limit).filter(|&limit| limit < u32::MAX);
        Ok(Report::new()
            .with("input_bytes", text.len())
            .with("bits", stream.bit_len())
            .with("time", solution.cost.time)
            .with("phrases", parse.len())
            .with(budget_name, budget.limit())
            .with("lower_bound_bits", lower_bound_bits)
            .with("lower_bound_time", lower_bound_time)
            .with("s_max", heaviest.space)
            .with("t_max", heaviest.time)
            .with("time_unit", if tiers.is_some() { "picoseconds" } else { "steps" })
            .with("window", limit(space.max_distance()))
            .with("max_length", limit(space.max_length()))
            .with("passes", passes))
    }
}

impl Bicriteria {
    /// The budget, unless it is a level. Also refuses now what the solver would after its passes.
    fn fixed_budget(&self, in_picoseconds: bool) -> Result<Option<Budget>> {
        if let Some(level) = self.goal.level {
            ensure!((0.0..=1.0).contains(&level), Error::Level(level));
        }
        if let Some(epsilon) = self.epsilon {
            ensure!(epsilon > 0.0 && epsilon.is_finite(), Error::Epsilon(epsilon));
        }
        let Some(time) = &self.goal.max_time else {
            return Ok(self.goal.max_bits.map(Budget::Space));
        };
        let units = match time.parse() {
            Ok(units) => units,
            Err(_) if in_picoseconds => {
                let duration = parse_duration(time).map_err(|why| anyhow!("--max-time: {why}"))?;
                (duration.as_nanos() * 1000).try_into().unwrap_or(u64::MAX)
            }
            Err(_) => bail!("--max-time takes a whole number with the log model, not {time:?}"),
        };
        Ok(Some(Budget::Time(units)))
    }
}

impl Code {
    fn integer_code(&self, text_len: usize) -> Result<IntegerCode> {
        ensure!(
            self.golomb_parameter.is_none() || self.encoder == Encoder::Golomb,
            "--golomb-parameter needs --encoder golomb"
        );
        ensure!(
            self.range.is_none() || self.encoder == Encoder::Truncated,
            "--range needs --encoder truncated"
        );
        let whole_text = NonZeroU32::new(text_len as u32).unwrap_or(NonZeroU32::MIN);
        Ok(match self.encoder {
            Encoder::Gamma => IntegerCode::Gamma,
            Encoder::Delta => IntegerCode::Delta,
            Encoder::Golomb => {
                IntegerCode::Golomb(self.golomb_parameter.unwrap_or(DEFAULT_DIVISOR))
            }
            Encoder::Truncated => IntegerCode::Truncated(self.range.unwrap_or(whole_text)),
            Encoder::Lz4 => IntegerCode::Lz4,
            Encoder::Bytes => IntegerCode::Bytes,
        })
    }

    /// The window and the longest copy.
    fn limits(&self) -> (u32, u32) {
        let is_linear = matches!(self.encoder, Encoder::Golomb | Encoder::Lz4);
        let default = if is_linear { LINEAR_LIMIT } else { u32::MAX };
        [self.window, self.max_length].map(|limit| limit.map_or(default, NonZeroU32::get)).into()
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

fn parse_positive(text: &str) -> Result<NonZeroU32, String> {
    let number = u32::try_from(parse_size(text)?).ok().and_then(NonZeroU32::new);
    number.ok_or_else(|| format!("it must be from 1 to {}", u32::MAX))
}

fn explain(error: Error) -> anyhow::Error {
    const WHY: &str = "this code's words grow linearly, which would make the graph quadratic";
    match error {
        Error::TooManyDistanceSteps { .. } => anyhow!("{WHY}: {error}; set --window"),
        Error::TooManyLengthSteps { .. } => anyhow!("{WHY}: {error}; set --max-length"),
        other => other.into(),
    }
}
