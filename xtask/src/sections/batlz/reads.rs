//! The size of `--max-chain` archives and the time of a small read, beside zstd in small frames.

use std::hint::black_box;
use std::time::Duration;

use anyhow::{Result, ensure};
use lzkit::{Archive, Goal, Options};
use rand::Rng;
use rayon::prelude::*;

use super::MAX_CHAIN;
use crate::bench::{Context, Input, Race};
use crate::generate::rng;
use crate::report::{Cell, Plot, Section, Series, Table, Targets};
use crate::{KIB, MIB, row};

const FRAME_LEN: usize = 64 * KIB;
const READ_LEN: usize = 64;

/// An archive's bytes, and the mean time of a read from it.
#[derive(Clone, Copy)]
struct Outcome {
    bytes: usize,
    read: Duration,
}

pub(super) fn measure(
    context: &Context,
    section: &mut Section,
    targets: &mut Targets,
) -> Result<()> {
    let columns = ["file", "bytes", "archive", "its bytes", "a read", "speed over zstd's"];
    let mut table = Table::new("Random reads of 64 bytes, from an archive in memory", columns);
    let mut tabulate = |input: &Input, bounds: &[u32]| -> Result<(Outcome, Vec<Outcome>)> {
        let (zstd, ours) = race(&input.bytes, bounds)?;
        let names = bounds.iter().map(|bound| format!("lzk --max-chain {bound}"));
        for (name, outcome) in names.zip(&ours).chain([("zstd -19, 64 KiB frames".into(), &zstd)]) {
            let lead = Cell::ratio(zstd.read.div_duration_f64(outcome.read));
            table.push(row![
                &input.name,
                input.bytes.len(),
                name,
                outcome.bytes,
                outcome.read,
                lead
            ]);
        }
        Ok((zstd, ours))
    };

    let bounds = [1, 2, 4, 8, 16];
    for (number, input) in
        context.inputs_like(&["versions"], context.pick(MIB, 3 * MIB))?.iter().enumerate()
    {
        let (zstd, ours) = tabulate(input, &bounds)?;
        let point =
            |outcome: &Outcome| (outcome.read.as_secs_f64() * 1e6, outcome.bytes as f64 / 1e3);
        let title =
            format!("Size against read time: {}, {} KiB", input.name, input.bytes.len() / KIB);
        let mut plot = Plot::new(title, "microseconds for 64 bytes", "kB").log_x();
        let labels = bounds.map(|bound| format!("c={bound}"));
        plot.push(Series::line("lzk --max-chain", ours.iter().map(point)).labelled(labels));
        plot.push(Series::points("zstd -19, 64 KiB frames", [point(&zstd)]));
        section.plot(if number == 0 { plot.published("bat-lz-reads") } else { plot });
    }

    for (name, max_bytes) in [("versions", 280_000_usize), ("genomes", 3_000_000)] {
        if context.is_full()
            && let Some(input) = context.reference(name, 16 * MIB)?
        {
            let (zstd, ours) = tabulate(&input, &[MAX_CHAIN])?;
            let lead = Cell::ratio(zstd.read.div_duration_f64(ours[0].read));
            targets.at_most(
                &format!("Bytes of lzk --max-chain 8, {name}"),
                ours[0].bytes,
                max_bytes,
            );
            targets.at_least(
                &format!("A read's speed over a zstd frame's, {name}"),
                lead,
                Cell::ratio(15.0),
            );
        }
    }
    section.table(table);
    Ok(())
}

/// The outcome for zstd, whose read is the decoding of one frame, and ours at each bound.
fn race(text: &[u8], bounds: &[u32]) -> Result<(Outcome, Vec<Outcome>)> {
    let compress =
        |&bound: &u32| lzkit::compress(text, &Options::default().goal(Goal::MaxChain(bound)));
    let (archives, frames) = rayon::join(
        || bounds.par_iter().map(compress).collect::<Result<Vec<_>, _>>(),
        || {
            text.par_chunks(FRAME_LEN)
                .map(|frame| zstd::bulk::compress(frame, 19))
                .collect::<Result<Vec<_>, _>>()
        },
    );
    let (archives, frames) = (archives?, frames?);

    let mut rng = rng(0);
    let offsets: Vec<usize> = (0..20_000).map(|_| rng.random_range(0..text.len())).collect();
    let (offsets, frame_offsets) = (&offsets[..], &offsets[..300]);
    let (mut decoder, mut frame) = (zstd::bulk::Decompressor::new()?, vec![0; FRAME_LEN]);
    let mut race = Race::new();
    race.enter(|| {
        for offset in frame_offsets {
            decoder.decompress_to_buffer(&frames[offset / FRAME_LEN], &mut frame[..])?;
        }
        Ok(())
    });
    for archive in &archives {
        let (archive, mut piece) = (Archive::from_bytes(archive)?, [0; READ_LEN]);
        for &offset in offsets {
            let len = archive.read_at(offset as u64, &mut piece)?;
            ensure!(
                piece[..len] == text[offset..text.len().min(offset + READ_LEN)],
                "a wrong read"
            );
        }
        race.enter(move || {
            for &offset in offsets {
                archive.read_at(offset as u64, black_box(&mut piece))?;
            }
            Ok(())
        });
    }
    let times = race.best_of(5)?;
    let zstd = Outcome {
        bytes: frames.iter().map(Vec::len).sum(),
        read: times[0] / frame_offsets.len() as u32,
    };
    let ours = archives.iter().zip(&times[1..]);
    Ok((
        zstd,
        ours.map(|(archive, &time)| Outcome {
            bytes: archive.len(),
            read: time / offsets.len() as u32,
        })
        .collect(),
    ))
}
