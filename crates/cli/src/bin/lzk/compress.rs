//! Compressing files.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, ensure};
use lzkit::{Format, Goal, Options, Summary};
use lzkit_cli::units::format_size;

use crate::args::Cli;
use crate::console::Console;
use crate::destination::{self, Destination};
use crate::hint::{self, SamplingReader};
use crate::input::Input;
use crate::list::{percentage, prediction};
use crate::report::Report;
use crate::{Outcome, for_each_file, goal};

/// What `Options::default` aims for.
const DEFAULT_GOAL: Goal = Goal::Preset(5);

pub(crate) fn run(cli: &Cli, console: Console) -> Result<Outcome> {
    let options = goal::options(cli)?;
    goal::name_machine(&cli.compression, console);
    let outputs = cli.files.iter().map(|source| output_path(cli, source));
    let outputs = outputs.collect::<Result<Vec<_>>>()?;
    let report = cli.compression.report.as_deref().map(|path| Report::create(path, cli, &outputs));
    let mut report = report.transpose()?;
    let outcome = for_each_file(cli, console, |source| {
        let (output, start) = (output_path(cli, source)?, Instant::now());
        let summary = compress(source, output.as_deref(), &options, cli, console)?;
        if let Some(report) = &mut report {
            report.add(source, output.as_deref(), summary, start.elapsed());
        }
        Ok(())
    });
    report.map_or(Ok(()), Report::write)?;
    Ok(outcome)
}

fn output_path(cli: &Cli, source: &Path) -> Result<Option<PathBuf>> {
    let extension = Format::from(cli.compression.format).extension();
    destination::path_for(cli, source, |source| Ok(Some(source.with_added_extension(extension))))
}

fn compress(
    source: &Path,
    output: Option<&Path>,
    options: &Options,
    cli: &Cli,
    console: Console,
) -> Result<Summary> {
    let input = Input::open(source)?;
    let destination = Destination::open(output, &input, cli)?;
    let (out, is_in_pipeline) = (destination.file(), destination.is_standard_output());
    ensure!(
        cli.force || !out.is_terminal(),
        "compressed data is not written to a terminal; use -f to force it, or -h for help"
    );
    if let Some(hint) =
        output.and_then(|path| hint::for_extension(path, cli.compression.format.into()))
    {
        console.warn(format_args!("{} {hint}", destination.name));
    }
    let mut sample = Vec::new();
    let bar = console.bar(&input, is_in_pipeline && input.path.is_none());
    let progress = |done| bar.set_position(done);
    let summary = match input.regular {
        Some(_) => lzkit::compress_file(&input.file, out, options, progress),
        None => {
            let reader = SamplingReader { reader: &input.file, sample: &mut sample };
            lzkit::compress_stream(reader, out, options, progress)
        }
    };
    drop(bar);
    let summary = summary.map_err(|error| destination.add_file_name(&input, error))?;
    let line = describe(&input.name, &destination.name, summary);
    let hint = match goal::goal(&cli.compression)?.unwrap_or(DEFAULT_GOAL) {
        Goal::Preset(preset) if console.wants_hints() => {
            let sample = || hint::sample_file(&input).unwrap_or(sample);
            hint::for_stored(summary, preset, options, sample)
        }
        _ => None,
    };
    let hint = hint.map(|hint| format!("{}: {hint}", input.name));
    destination.finish(input, cli.rm, console)?;
    console.summary(is_in_pipeline, line);
    if let Some(hint) = hint {
        console.warn(hint);
    }
    Ok(summary)
}

fn describe(input: &str, output: &str, summary: Summary) -> String {
    let Summary { input_bytes, output_bytes, .. } = summary;
    let (before, after) = (format_size(input_bytes), format_size(output_bytes));
    let ratio = percentage(output_bytes, input_bytes);
    let line = format!("{input}: {before} -> {after} ({ratio}) in {output}");
    match summary.predicted_decode_time {
        Some(time) => format!("{line}; predicted decode time {}", prediction(input_bytes, time)),
        None => line,
    }
}
