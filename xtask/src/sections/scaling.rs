//! How time and memory follow the threads and the input, at every effort.

use std::fs;
use std::ops::RangeInclusive;
use std::path::Path;
use std::time::Duration;

use anyhow::Result;

use crate::bench::codec::{Checksums, Codec};
use crate::bench::{Context, Program, Race};
use crate::generate::Family;
use crate::report::{Cell, Section, Table, Targets};
use crate::{KIB, MIB, row};

const EFFORTS: RangeInclusive<u8> = 1..=5;
const DEFAULT_EFFORT: u8 = 4;
/// For each effort, the most memory to compress, in blocks per thread.
const MEMORY_GOALS: [Option<f64>; 5] = [Some(3.0), Some(3.0), None, Some(8.0), Some(32.0)];

/// Linear time takes 4 times as long on 4 times the input, and quadratic time 16. Caches add some.
const MAX_GROWTH: f64 = 8.0;
/// Shorter times are mostly page faults and noise, and count as this long.
const LEAST_TIME: Duration = Duration::from_millis(2);

pub(super) fn run(context: &Context, section: &mut Section) -> Result<()> {
    let mut targets = Targets::new("Threads, memory and growth");
    threads_and_memory(context, section, &mut targets)?;
    growth(context, section, &mut targets)?;
    section.targets(targets);
    Ok(())
}

fn threads_and_memory(
    context: &Context,
    section: &mut Section,
    targets: &mut Targets,
) -> Result<()> {
    let (block, small_len) = context.pick((MIB, MIB), (16 * MIB, 8_000_000));
    let inputs = context.inputs_like(&["english", "binary", "xml", "mixed"], block)?;
    let blocks = inputs.iter().cycle().take(4).flat_map(|it| it.bytes.iter().cycle().take(block));
    let text: Vec<u8> = blocks.copied().collect();
    let large = context.scratch_file("large", &text)?;
    let small = context.scratch_file("small", &text[..small_len])?;
    let archive = |effort: u8| context.scratch(&format!("effort-{effort}.lzk"));
    let lzk = context.lzk()?.args(["-c", "-B", &block.to_string()]);
    let in_blocks = |peak_bytes: u64, threads: usize| peak_bytes as f64 / (threads * block) as f64;
    let names = Vec::from_iter(inputs.iter().take(4).map(|it| &*it.name));
    section.text(format!(
        "The whole lzk program, at the default preset. The large file is four blocks of {} MiB, \
         from {}. The small one is its first {:.0} MB, which is one block.",
        block / MIB,
        names.join(", "),
        small_len as f64 / 1e6
    ));

    let columns = [
        "Effort",
        "Speed on two threads ÷ one, small file",
        "Speed on two threads ÷ one, large file",
        "Peak memory on one thread, in blocks",
        "Peak memory on two, in blocks per thread",
    ];
    let mut table =
        Table::new("What a second thread gains in compression, and its memory", columns);
    for (effort, memory_goal) in EFFORTS.zip(MEMORY_GOALS) {
        let lzk = lzk.clone().arg(format!("-e{effort}")).stdout_to(archive(effort));
        let small_speedup = speedup(&lzk, &small, if effort < 5 { 3 } else { 1 })?;
        let [one, two] = ["-T1", "-T2"].map(|threads| lzk.clone().arg(threads).arg(&large).run());
        let (one, two) = (one?, two?);
        let large_speedup = Cell::ratio(one.time.div_duration_f64(two.time));
        let memory = [in_blocks(one.peak_bytes, 1), in_blocks(two.peak_bytes, 2)];
        if effort == DEFAULT_EFFORT {
            let what = |file| format!("Compressing {file} on two threads ÷ one");
            targets.at_least(&what("one block"), small_speedup.clone(), Cell::ratio(1.6));
            targets.at_least(&what("four blocks"), large_speedup.clone(), Cell::ratio(1.7));
        }
        // With a quick run's small blocks, the program's own size would outweigh them.
        if let Some(goal) = memory_goal.filter(|_| context.is_full()) {
            let what = format!("Peak memory at effort {effort}, in blocks per thread");
            targets.at_most(&what, memory[0].max(memory[1]), goal);
        }
        table.push(row![u32::from(effort), small_speedup, large_speedup, memory[0], memory[1]]);
    }
    section.table(table);

    let joined = context.scratch_file("joined", &fs::read(archive(DEFAULT_EFFORT))?.repeat(4))?;
    let test_speedup = speedup(&context.lzk()?.arg("-t"), &joined, 7)?;
    let decode =
        lzk.args(["-d", "-T2"]).arg(&joined).stdout_to(context.scratch("decoded")).run()?;
    let memory = Cell::from(in_blocks(decode.peak_bytes, 2));
    section.text(format!(
        "On four copies of the large file's archive, lzk -t is {test_speedup} as fast on two threads \
         as on one, and lzk -d takes {memory} blocks of memory per thread."
    ));
    targets.at_least("lzk -t on two threads ÷ one", test_speedup, Cell::ratio(1.6));
    if context.is_full() {
        targets.at_most("Peak memory to decode, in blocks per thread", memory, 3.0);
    }
    Ok(())
}

/// How many times as fast `lzk` is on `file` with two threads as with one.
fn speedup(lzk: &Program, file: &Path, rounds: usize) -> Result<Cell> {
    let mut timer = Race::new();
    for threads in ["-T1", "-T2"] {
        let command = lzk.clone().arg(threads).arg(file);
        timer.add_self_timed(move || Ok(command.run()?.time));
    }
    let times = timer.best_of(rounds)?;
    Ok(Cell::ratio(times[0].div_duration_f64(times[1])))
}

fn growth(context: &Context, section: &mut Section, targets: &mut Targets) -> Result<()> {
    let len = context.pick(512 * KIB, 4 * MIB);
    let title = format!(
        "Compression speed on {} KiB of degenerate input, and that time ÷ the time on a quarter of \
         it: in memory, on one thread, at whichever of -5 and -9 grows more",
        len / KIB
    );
    let columns = ["Input".to_owned()].into_iter().chain(EFFORTS.map(|it| format!("Effort {it}")));
    let mut table = Table::new(title, columns);
    for family in [Family::Zeros, Family::Runs, Family::Periodic, Family::Fibonacci, Family::Random]
    {
        let texts = [len / 4, len].map(|len| family.generate(len, 0));
        let mut row = row![family.name()];
        for effort in EFFORTS {
            let mut timer = Race::new();
            for codec in [5, 9].map(|preset| Codec::LzkEffort(effort, preset)) {
                for text in &texts {
                    timer.enter(move || codec.compress(text, Checksums::Verified));
                }
            }
            let times = timer.best_of(if effort < 5 { 3 } else { 1 })?;
            let growths =
                times.chunks(2).map(|it| (it[1].div_duration_f64(it[0].max(LEAST_TIME)), it[1]));
            let (growth, time) = growths.max_by(|a, b| a.0.total_cmp(&b.0)).expect("two presets");
            let speed = Cell::throughput(len, time);
            let what = format!("Effort {effort} on {}", family.name());
            let growth_cell = Cell::ratio(growth);
            row.push(Cell::new(growth, format!("{speed}, {growth_cell}")));
            targets.at_most(
                &format!("{what}: growth of time"),
                growth_cell,
                Cell::ratio(MAX_GROWTH),
            );
            if family == Family::Random {
                targets.at_least(&format!("{what}: speed"), speed, Cell::speed(100e6));
            }
        }
        table.push(row);
    }
    section.table(table);
    section.text(format!("Linear time gives 4×. A time under {LEAST_TIME:?} counts as that long."));
    Ok(())
}
