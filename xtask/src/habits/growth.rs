//! How time and memory grow with the input.

use std::fs;
use std::time::Duration;

use anyhow::Result;

use super::{KINDS, lzk_with, round_trip};
use crate::KIB;
use crate::bench::{Context, Finished};
use crate::generate::Family;
use crate::report::{Cell, Targets};

/// Shorter runs are mostly noise, and count as this long.
const LEAST_TIME: Duration = Duration::from_millis(100);

/// The research tool's commands, each with the number by which its usual input is smaller.
const RESEARCH: [(&str, usize); 17] = [
    ("lz77", 1),
    ("batlz --max-chain 8 --parser greedy", 32),
    ("batlz --max-chain 8 --parser minmax", 32),
    ("batlz --max-chain 8 --parser greedier", 4),
    ("batlz --max-chain 8 --parser headroom", 4),
    ("batlz --mean-chain 2", 32),
    ("batlz --max-chain 4,8 --parser greedier -T1", 8),
    ("repair", 4),
    ("measures", 4),
    ("bicriteria --encoder gamma --time-model log --level 0.2,1 -T1", 32),
    ("approx --shrink 4 --merge", 8),
    ("bicriteria --encoder gamma --time-model log --level 0.5", 32),
    ("partition --cost h0 --epsilon 0.5", 8),
    ("partition --coder huffman", 8),
    ("boost", 16),
    ("pages", 16),
    ("entropy --order 2", 1),
];

pub(super) fn doubling(context: &Context, usual: usize, targets: &mut Targets) -> Result<()> {
    for family in [Family::Zeros, Family::Periodic, Family::Fibonacci, Family::Runs, Family::Random]
    {
        let small = context.scratch_file("small", &family.generate(usual, 0))?;
        let large = context.scratch_file("large", &family.generate(2 * usual, 0))?;
        for kind in KINDS {
            let flags = format!("{kind} -T1");
            let [small, large] = [&small, &large].map(|input| round_trip(context, &flags, input));
            let [small, large] = [small?, large?].map(|runs| runs[0].time + runs[1].time);
            let what = format!("lzk {kind} and back, {}: {large:.2?} for twice", family.name());
            targets.at_most(&what, slowdown(small, large), Cell::ratio(3.0));
        }
        for command in ["repair", "measures", "batlz --mean-chain 2"] {
            let run = |len| {
                let input = context.scratch_file("input", &family.generate(len, 0))?;
                anyhow::Ok(context.lzkit()?.args(command.split(' ')).arg(input).run()?.time)
            };
            let (small, large) = (run(usual / 16)?, run(usual / 8)?);
            let what = format!("lzkit {command}, {}: {large:.2?} for twice", family.name());
            targets.at_most(&what, slowdown(small, large), Cell::ratio(3.0));
        }
    }
    Ok(())
}

pub(super) fn tenfold(context: &Context, usual: usize, targets: &mut Targets) -> Result<()> {
    let input = |len| context.scratch_file("input", &Family::Versions.generate(len, 0));
    for kind in KINDS {
        let [small, large] = [usual, 10 * usual].map(|len| -> Result<_> {
            let [compress, decode] = round_trip(context, &format!("{kind} -T1"), &input(len)?)?;
            let read = |flags: &str| {
                lzk_with(context, &format!("{kind} {flags}"))?.arg(context.scratch("archive")).run()
            };
            Ok([
                compress,
                decode,
                read("-t")?,
                read("-l")?,
                read(&format!("-b {} -s 64", len / 2))?,
            ])
        });
        let modes = ["", ", then -d", ", then -t", ", then -l", ", then -b"];
        for ((mode, small), large) in modes.into_iter().zip(small?).zip(large?) {
            compare(&format!("lzk {kind}{mode}"), &small, &large, targets);
        }
    }
    for flags in ["--train -B 4K -c", "--bench -e1 -5"] {
        let run = |len| lzk_with(context, flags)?.arg(input(len / 4)?).run();
        compare(&format!("lzk {flags}"), &run(usual)?, &run(10 * usual)?, targets);
    }
    let patch = |len| {
        let (old, archive) = (input(len / 2)?, context.scratch("archive"));
        lzk_with(context, "-9 -T1 -c -D")?.args([&old, &old]).stdout_to(&archive).run()
    };
    compare("lzk -D OLD", &patch(usual)?, &patch(10 * usual)?, targets);
    let recurse = |len: usize| {
        let folder = context.scratch(&format!("files-{len}"));
        fs::create_dir(&folder)?;
        for (number, file) in Family::Versions.generate(len, 0).chunks(4 * KIB).enumerate() {
            fs::write(folder.join(number.to_string()), file)?;
        }
        lzk_with(context, "-e1 -r")?.arg(folder).run()
    };
    compare("lzk -r", &recurse(usual)?, &recurse(10 * usual)?, targets);
    for (command, divisor) in RESEARCH {
        let run = |len| context.lzkit()?.args(command.split(' ')).arg(input(len / divisor)?).run();
        compare(&format!("lzkit {command}"), &run(usual)?, &run(10 * usual)?, targets);
    }
    let expand = |len| {
        let (saved, lzkit) = (context.scratch("saved"), context.lzkit()?.arg("-f"));
        lzkit.clone().arg("lz77").arg(input(len)?).arg("--save").arg(&saved).run()?;
        lzkit.arg("expand").arg(&saved).arg("-o").arg(context.scratch("text")).run()
    };
    compare("lzkit expand", &expand(usual)?, &expand(10 * usual)?, targets);
    Ok(())
}

/// The bound on time leaves room for a logarithm and for cache misses, but not for a square.
fn compare(command: &str, small: &Finished, large: &Finished, targets: &mut Targets) {
    let what = format!("{command}: time, {:.2?}", large.time);
    targets.at_most(&what, slowdown(small.time, large.time), Cell::ratio(30.0));
    let what = format!("{command}: memory, {} MiB", large.peak_bytes >> 20);
    let growth = large.peak_bytes as f64 / small.peak_bytes as f64;
    targets.at_most(&what, Cell::ratio(growth), Cell::ratio(11.0));
}

fn slowdown(small: Duration, large: Duration) -> Cell {
    Cell::ratio(large.div_duration_f64(small.max(LEAST_TIME)))
}
