//! Which preset is quickest to read and then decode, at each speed of reading.

use anyhow::{Context as _, Result};
use lzkit::{Goal, Options};
use rayon::prelude::*;

use super::{Compressed, decode_times};
use crate::bench::{Context, geometric_mean};
use crate::report::{Cell, Section, Table};
use crate::{KIB, MIB, row};

/// In MB/s: from home broadband to a fast NVMe disk.
const READ_SPEEDS: [u64; 8] = [20, 100, 200, 500, 1000, 1500, 3000, 7000];

pub(crate) fn run(context: &Context, section: &mut Section) -> Result<()> {
    let set = context.sets(context.pick(128 * KIB, 16 * MIB))?.into_iter().next();
    let set = set.context("there are no files")?;
    let speeds = READ_SPEEDS.map(|megabytes| megabytes * 1_000_000);
    let goals: Vec<_> = (1..=9).map(Goal::Preset).chain(speeds.map(Goal::ReadSpeed)).collect();
    let jobs: Vec<_> =
        goals.iter().flat_map(|&goal| set.inputs.iter().map(move |input| (goal, input))).collect();
    let compress =
        |(goal, input)| Compressed::new(input, &Options::default().threads(1).goal(goal));
    let archives = jobs.into_par_iter().map(compress).collect::<Result<Vec<_>>>()?;
    let timed: Vec<_> = archives.iter().zip(decode_times(archives.iter())?).collect();
    let by_goal: Vec<_> = timed.chunks(set.inputs.len()).collect();

    let title = format!("Speed of reading and then decoding, on {}: geometric means", set.name);
    let columns = ["Reading at", "Quickest preset", "With it", "With -5", "With --read-speed"];
    let mut table = Table::new(title, columns);
    for (index, speed) in speeds.map(|speed| speed as f64).into_iter().enumerate() {
        let load_speed = |goal: usize| {
            geometric_mean(by_goal[goal].iter().map(|(compressed, decoding)| {
                let reading = compressed.archive.len() as f64 / speed;
                compressed.input_len as f64 / (reading + decoding.as_secs_f64())
            }))
        };
        let best = (0..9).max_by(|&a, &b| load_speed(a).total_cmp(&load_speed(b))).unwrap_or(0);
        let mut row = row![Cell::speed(speed), format!("-{}", best + 1)];
        row.extend([best, 4, 9 + index].map(|goal| Cell::speed(load_speed(goal))));
        table.push(row);
    }
    section.table(table);
    Ok(())
}
