//! Speed budgets against the clock, with the built-in profile and with a calibrated one.

use std::time::Duration;

use anyhow::Result;
use lzkit::{Calibration, Error, Goal, Options, Profile};
use rayon::prelude::*;

use super::{Compressed, decode_times};
use crate::bench::{Context, Input, median, timed};
use crate::report::{Cell, Plot, Section, Series, Table, Targets};
use crate::{KIB, MIB, row};

/// A budget binds if the prediction is no further than this above the speed asked for.
const BINDING: f64 = 1.02;

/// One file under one speed budget that binds.
struct Trial<'a> {
    input: &'a Input,
    bytes_per_second: f64,
    compressed: Compressed,
}

pub(crate) fn run(context: &Context, section: &mut Section) -> Result<()> {
    let mut targets = Targets::new("Speed budgets");
    let calibration = Calibration::default()
        .lz4_decoder(|block, out| lzzzz::lz4::decompress(block, out) == Ok(out.len()));
    let (calibrated, time) = timed(|| calibration.run());
    let (calibrated, built_in) = (calibrated?, Profile::default());
    targets.at_most("Calibrating", time, Duration::from_secs(30));
    let gigabytes: &[f64] = context.pick(&[2.0, 6.0], &[1.0, 2.0, 4.0, 8.0]);
    section.text(format!(
        "Each file is compressed with --min-decode-speed at {gigabytes:?} GB/s, and decoded on one \
         thread, with checksums. A budget that does not bind, or is refused, is left out. The built-in \
         profile is for an {}. Calibrating in this run took {}, and set a margin of {}.",
        built_in.machine().unwrap_or_default(),
        Cell::from(time),
        Cell::percent(calibrated.margin),
    ));

    let mut groups = Vec::new();
    for set in context.sets(context.pick(128 * KIB, 16 * MIB))? {
        groups.push((set.name.to_owned(), set.inputs));
    }
    let whole_sets = groups.len();
    if context.is_full() {
        for limit in [64 * KIB, 256 * KIB] {
            let inputs = context.sets(limit)?.into_iter().flat_map(|set| set.inputs).collect();
            groups.push((format!("the first {} KiB of each", limit / KIB), inputs));
        }
    }

    let columns = ["Profile", "Files", "Budgets", "Median", "Slowest", "Fastest", "Median error"];
    let mut table = Table::new("Measured decode speed ÷ the speed asked for", columns);
    let mut plot = Plot::new("Speed budgets", "Asked for, GB/s", "Measured, GB/s").log_x().log_y();
    plot.push(Series::line("As asked", gigabytes.iter().map(|&speed| (speed, speed))));
    let is_named_machine = calibrated.profile.machine() == built_in.machine();
    for (name, profile) in [("Calibrated", &calibrated.profile), ("Built-in", &built_in)] {
        let mut points = Vec::new();
        for (index, (files, inputs)) in groups.iter().enumerate() {
            let trials = trials(inputs, gigabytes, profile)?;
            let times = decode_times(trials.iter().map(|trial| &trial.compressed))?;
            let mut ratios = Vec::new();
            for (trial, time) in trials.iter().zip(times) {
                let speed = trial.input.bytes.len() as f64 / time.as_secs_f64();
                ratios.push((speed / trial.bytes_per_second, &trial.input.name));
                points.extend(
                    (index < whole_sets).then_some((trial.bytes_per_second / 1e9, speed / 1e9)),
                );
            }
            ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
            let Some((slowest, fastest)) = ratios.first().zip(ratios.last()) else { continue };
            let middle = Cell::ratio(median(ratios.iter().map(|it| it.0)));
            let error = Cell::percent(median(ratios.iter().map(|it| (it.0 - 1.0).abs())));
            let [slowest, fastest] = [slowest, fastest]
                .map(|&(ratio, file)| Cell::new(ratio, format!("{} ({file})", Cell::ratio(ratio))));
            let goal = |what| format!("{name} profile, {files}: {what}");
            if profile != &built_in {
                targets.at_most(&goal("median error"), error.clone(), Cell::percent(0.07));
                targets.at_least(&goal("slowest"), slowest.clone(), Cell::ratio(0.85));
            } else if is_named_machine {
                targets.at_least(&goal("median"), middle.clone(), Cell::ratio(0.9));
                targets.at_most(&goal("median"), middle.clone(), Cell::ratio(1.15));
            }
            table.push(row![name, files, ratios.len(), middle, slowest, fastest, error]);
        }
        plot.push(Series::points(name, points));
    }
    section.table(table);
    section.plot(plot);
    section.targets(targets);
    Ok(())
}

fn trials<'a>(inputs: &'a [Input], gigabytes: &[f64], profile: &Profile) -> Result<Vec<Trial<'a>>> {
    let trial = |(input, bytes_per_second): (&'a Input, f64)| {
        let goal = Goal::MinDecodeSpeed(bytes_per_second as u64);
        let options = Options::default().threads(1).profile(profile.clone()).goal(goal);
        let compressed = match lzkit::compress(&input.bytes, &options) {
            Err(Error::SpeedUnattainable { .. }) => return Ok(None),
            archive => Compressed::check(input, archive?)?,
        };
        let predicted = input.bytes.len() as f64 / compressed.predicted.as_secs_f64();
        let binds = predicted <= BINDING * bytes_per_second;
        Ok(binds.then_some(Trial { input, bytes_per_second, compressed }))
    };
    let jobs =
        inputs.iter().flat_map(|input| gigabytes.iter().map(move |speed| (input, speed * 1e9)));
    let jobs = Vec::from_iter(jobs).into_par_iter().with_max_len(1);
    jobs.map(trial).filter_map(Result::transpose).collect()
}
