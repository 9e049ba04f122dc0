//! Whether budgets hold: predicted against measured time, and how closely sizes land.

use std::time::Duration;

use anyhow::{Context as _, Result, ensure};
use lzkit::{Archive, Goal, Options};
use rayon::prelude::*;

use crate::MIB;
use crate::bench::{Context, Input, Race, timed};
use crate::generate::Family;
use crate::report::{Cell, Plot, Section, Series, Table, Targets};
use crate::row;

const LEVELS: [f64; 4] = [0.1, 0.3, 0.6, 1.0];
const ROUNDS: usize = 15;

pub(super) fn run(context: &Context, section: &mut Section) -> Result<()> {
    let limit = context.pick(MIB / 2, 16 * MIB);
    let mut targets = Targets::new("Budgets");
    let control = Family::Text.generate(4 * MIB, 0);
    // As long as the files, so that it feels what else uses the cache and the memory as they do.
    let control = (lzkit::compress(&control, &Options::default())?.repeat(4), 4 * control.len());
    let (profile, time) = timed(lzkit::calibrate);

    targets.at_most("Calibrating", time, Duration::from_secs(30));
    section.text(format!(
        "The first {} KiB of each file, on one thread, with checksums and a profile calibrated in \
         this run. A control archive is decoded in turn with each file's, and their times are \
         divided by how much slower it then was than at its best.",
        limit >> 10
    ));

    let options = Options::default().threads(1).profile(profile?);
    let columns =
        ["File".to_owned()].into_iter().chain(LEVELS.map(|level| format!("Level {level}")));
    let mut table = Table::new("Error of the predicted decode time", columns);
    let mut plot = Plot::new("Decode time", "Predicted, ms", "Measured, ms").log_x().log_y();
    let mut errors = Vec::new();
    let inputs = context.inputs(limit)?;
    let archives = inputs.iter().map(|input| at_each_level(input, &options));
    let archives = archives.collect::<Result<Vec<_>>>()?;
    let races = archives.iter().map(|archives| decode_times(archives, limit, &control));
    let races = races.collect::<Result<Vec<_>>>()?;
    let calm = races.iter().map(|times| times[0]).min().context("there are no files")?;
    for ((input, archives), times) in inputs.into_iter().zip(&archives).zip(&races) {
        let times = predicted_and_measured(archives, times, calm)?;
        let signed = times.iter().map(|(predicted, measured)| predicted / measured - 1.0);
        let cells = signed.clone().map(|error| Cell::new(error, format!("{:+.1}%", 100.0 * error)));
        table.push([Cell::from(&input.name)].into_iter().chain(cells).collect());
        errors.extend(signed.map(f64::abs));
        plot.push(Series::points(input.name, times));
    }
    errors.sort_by(f64::total_cmp);
    let [median, worst] = [errors.len() / 2, errors.len() - 1].map(|at| Cell::percent(errors[at]));
    targets.at_most("Error of the predicted time: median", median, Cell::percent(0.10));
    targets.at_most("Error of the predicted time: worst", worst, Cell::percent(0.25));
    section.table(table);
    section.plot(plot);
    let built_in = predicted_time(&control.0)?.div_duration_f64(calm);
    section.text(format!(
        "Without calibrating, the built-in profile predicts {built_in:.2} of the control's time."
    ));

    let inputs = context.inputs_like(&["english", "mixed", "binary"], limit)?;
    section.table(size_budgets(&inputs, context.pick(1, 3), &mut targets)?);
    section.targets(targets);
    Ok(())
}

fn at_each_level(input: &Input, options: &Options) -> Result<Vec<Vec<u8>>> {
    let compress =
        |&level| lzkit::compress(&input.bytes, &options.clone().goal(Goal::Level(level)));
    let archives: Vec<_> =
        LEVELS.par_iter().with_max_len(1).map(compress).collect::<Result<_, _>>()?;
    for archive in &archives {
        ensure!(lzkit::decompress(archive)? == input.bytes, "{} did not round-trip", input.name);
    }
    Ok(archives)
}

/// For each archive, both times in milliseconds. `times` start with the control's.
fn predicted_and_measured(
    archives: &[Vec<u8>],
    times: &[Duration],
    calm: Duration,
) -> Result<Vec<(f64, f64)>> {
    let noise = times[0].div_duration_f64(calm);
    let pair = |(archive, time): (&Vec<u8>, &Duration)| {
        Ok((1e3 * predicted_time(archive)?.as_secs_f64(), 1e3 * time.as_secs_f64() / noise))
    };
    archives.iter().zip(&times[1..]).map(pair).collect()
}

fn predicted_time(archive: &[u8]) -> Result<Duration> {
    let predicted = Archive::from_bytes(archive)?.contents().predicted_decode_time;
    predicted.context("the archive predicts no time")
}

/// The control's time, then each archive's.
fn decode_times(
    archives: &[Vec<u8>],
    size: usize,
    control: &(Vec<u8>, usize),
) -> Result<Vec<Duration>> {
    let out = &std::cell::RefCell::new(vec![1; size.max(control.1)]);
    let mut race = Race::new();
    for archive in [&control.0].into_iter().chain(archives) {
        race.enter(move || Ok(lzkit::decompress_into(archive, &mut out.borrow_mut())?));
    }
    race.repeats(2).best_of(ROUNDS)
}

fn size_budgets(inputs: &[Input], rounds: usize, targets: &mut Targets) -> Result<Table> {
    let columns = ["File", "Budget", "Bytes", "Unused", "Time ÷ preset's"];
    let mut table = Table::new("--max-size at 3% over the size of the default preset", columns);
    let (options, mut most_unused, mut slowest) = (Options::default().threads(1), 0f64, 0f64);
    for input in inputs {
        let size_with =
            |options: &Options| Ok(lzkit::compress(&input.bytes, options)?.len() as u64);
        // The runs that give the sizes are also the first round.
        let (preset, preset_time) = timed(|| size_with(&options));
        let budget = preset? * 103 / 100;
        let budgeted = options.clone().goal(Goal::MaxSize(budget));
        let (size, time) = timed(|| size_with(&budgeted));
        let size = size?;
        ensure!(size <= budget, "{} exceeds its budget", input.name);
        let mut race = Race::new();
        race.enter(|| size_with(&options)).enter(|| size_with(&budgeted));
        let later = race.best_of(rounds - 1)?;
        let ratio = time.min(later[1]).div_duration_f64(preset_time.min(later[0]));
        let unused = 1.0 - size as f64 / budget as f64;
        table.push(row![&input.name, budget, size, budget - size, Cell::ratio(ratio)]);
        (most_unused, slowest) = (most_unused.max(unused), slowest.max(ratio));
    }
    targets.at_most("Unused size budget: worst", Cell::percent(most_unused), Cell::percent(0.005));
    targets.at_most("Budgeted run ÷ preset: worst", Cell::ratio(slowest), Cell::ratio(2.5));
    Ok(table)
}
