//! Budgets beside the presets that fit them: what they lose, and how long they take to meet.

use std::time::Duration;

use anyhow::{Result, ensure};
use lzkit::{Goal, Options};
use rayon::prelude::*;

use super::Compressed;
use crate::bench::{Context, Input, Race, Set, median};
use crate::report::{Cell, Section, Table, Targets};
use crate::{KIB, MIB, row};

/// A budget allows this much more than some preset takes. So close to a preset, it is hard to beat.
const HEADROOM: f64 = 1.02;

/// What one budget came to.
struct Outcome {
    /// How much worse it is than the best preset that fits it. Below 0 if it is better.
    loss: f64,
    /// The share of the budget that is left.
    unused: f64,
    /// Its compression time over that of the preset that it was set by.
    slowdown: f64,
}

pub(crate) fn run(context: &Context, section: &mut Section) -> Result<()> {
    let mut targets = Targets::new("Budgets beside presets");
    section.text(
        "Each file gets three budgets: 2% more time than -3 predicts, 2% more bytes than -5 takes, and \
         2% more time than -7 predicts. Each is compared with the best preset that fits it, and timed \
         on one thread beside the preset that set it.",
    );
    let columns = [
        "Files",
        "Worst loss to a preset",
        "Most of a budget unused",
        "Time ÷ the preset's: median",
        "Time ÷ the preset's: worst",
    ];
    let mut table = Table::new("Budgets beside presets", columns);
    let limits: &[usize] = context.pick(&[64 * KIB, MIB], &[64 * KIB, 500 * KIB, MIB, 8 * MIB]);
    for &limit in limits {
        let mut inputs = context.inputs_like(&["english", "mixed", "binary"], limit)?;
        if context.is_full() && limit >= MIB {
            let everyday = context.sets(limit)?.into_iter().filter(|set| set.name == Set::EVERYDAY);
            inputs.extend(everyday.flat_map(|set| set.inputs).filter(|it| it.bytes.len() >= MIB));
        }
        let mut outcomes = Vec::new();
        for input in &inputs {
            outcomes.extend(three_budgets(input, if limit == MIB { 2 } else { 1 })?);
        }
        let worst = |of: fn(&Outcome) -> f64| outcomes.iter().map(of).fold(f64::MIN, f64::max);
        let (loss, slowdown) = (worst(|it| it.loss), Cell::ratio(worst(|it| it.slowdown)));
        let loss = Cell::new(loss, format!("{:+.2}%", 100.0 * loss));
        let files = format!("{} files, up to {} KiB", inputs.len(), limit / KIB);
        targets.at_most(&format!("Loss to a preset, {files}"), loss.clone(), Cell::percent(0.005));
        if inputs.iter().all(|input| input.bytes.len() >= MIB) {
            let what = format!("Time ÷ the preset's, {files}");
            targets.at_most(&what, slowdown.clone(), Cell::ratio(2.5));
        }
        let typical = Cell::ratio(median(outcomes.iter().map(|it| it.slowdown)));
        table.push(row![files, loss, Cell::percent(worst(|it| it.unused)), typical, slowdown]);
    }
    section.table(table);
    section.targets(targets);
    Ok(())
}

fn three_budgets(input: &Input, rounds: usize) -> Result<Vec<Outcome>> {
    let options = Options::default().threads(1);
    let presets =
        (1..=9).into_par_iter().map(|it| Compressed::new(input, &options.clone().preset(it)));
    let presets = presets.collect::<Result<Vec<_>>>()?;
    let outcome = |(preset, is_size): (u8, bool)| {
        // What the budget limits, and what it minimises.
        let costs = |it: &Compressed| {
            let (bytes, nanoseconds) = (it.archive.len() as f64, it.predicted.as_nanos() as f64);
            if is_size { (bytes, nanoseconds) } else { (nanoseconds, bytes) }
        };
        let limit = (HEADROOM * costs(&presets[usize::from(preset) - 1]).0).floor();
        let goal = match is_size {
            true => Goal::MaxSize(limit as u64),
            false => Goal::MaxDecodeTime(Duration::from_nanos(limit as u64)),
        };
        let compress = |goal| lzkit::compress(&input.bytes, &options.clone().goal(goal));
        let mut archive = Vec::new();
        let times = Race::new()
            .enter(|| Ok(compress(Goal::Preset(preset))?))
            .enter(|| Ok(compress(goal).map(|bytes| archive = bytes)?))
            .best_of(rounds)?;
        let (used, objective) = costs(&Compressed::check(input, archive)?);
        ensure!(used <= limit, "{} exceeds its budget", input.name);
        let rivals = presets.iter().map(costs).filter(|&(used, _)| used <= limit);
        Ok(Outcome {
            loss: objective / rivals.map(|(_, objective)| objective).fold(f64::MAX, f64::min) - 1.0,
            unused: 1.0 - used / limit,
            slowdown: times[1].div_duration_f64(times[0]),
        })
    };
    [(3, false), (5, true), (7, false)].into_iter().map(outcome).collect()
}
