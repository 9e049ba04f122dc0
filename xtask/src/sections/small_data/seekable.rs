//! Seekable archives, beside bgzip's size and the time that a frame of zstd takes to decode.

use anyhow::{Result, ensure};
use lzkit::{Archive, Options};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::ratios_table;
use crate::bench::{Context, Input, Program, Race, timed};
use crate::report::{Cell, Section, Table, Targets};
use crate::{KIB, MIB, row};

const FRAME: usize = 64 * KIB;
const READ: usize = 64;
const READS: usize = 2000;

/// Copies of an archive are joined until they hold this much: twice the cache of decoded blocks.
const JOINED_LEN: usize = 64 * MIB;

const RATIOS: [&str; 2] = ["Size ÷ bgzip -l9's", "Speed of a read ÷ a zstd frame's"];

pub(crate) fn run(context: &Context, section: &mut Section) -> Result<()> {
    let limit = context.pick(256 * KIB, 16 * MIB);
    let set = context.sets(limit)?.swap_remove(0);
    section.text(format!(
        "lzk --seekable -9, with checksums, on up to {} KiB of each file of {}. For reads, copies of each archive are joined in \
         memory until they hold 64 MiB, and each read takes 64 bytes at a new random offset. The \
         dictionaries are loaded by then. The peer decodes a random one of as many frames of \
         zstd -19, each of 64 KiB, without checksums.",
        limit / KIB,
        set.name
    ));
    let bgzip = Program::new("bgzip");
    let has_bgzip = bgzip.clone().arg("--version").run().is_ok();
    if !has_bgzip {
        section.text("bgzip is not installed, so it is left out.");
    }
    let headings = ["File", "Size, of the input", "Compression, on one thread", "A read"];
    let (mut absolute, mut files) = (Table::new("Seekable archives", headings), Vec::new());
    for input in set.inputs.iter().filter(|input| input.bytes.len() >= FRAME) {
        let options = Options::default().seekable(true).preset(9).threads(1);
        let (archive, time) = timed(|| lzkit::compress(&input.bytes, &options));
        let (archive, len) = (archive?, input.bytes.len());
        let mut peer_size = f64::NAN;
        if has_bgzip {
            let path = context.scratch_file("original", &input.bytes)?;
            peer_size = bgzip.clone().args(["-l9", "-c"]).arg(path).run()?.stdout.len() as f64;
        }
        let [read, frame] = read_times(input, &archive)?;
        let size = Cell::percent(archive.len() as f64 / len as f64);
        absolute.push(row![&*input.name, size, Cell::throughput(len, time), read]);
        files
            .push((&*input.name, [archive.len() as f64 / peer_size, frame.div_duration_f64(read)]));
    }
    let (table, [size, speed]) = ratios_table("Seekable archives, over peers", RATIOS, &files);
    section.table(table);
    section.table(absolute);

    let mut targets = Targets::new(format!("--seekable -9, on {}", set.name));
    match has_bgzip {
        true => targets.at_most(RATIOS[0], size, Cell::ratio(0.88)),
        false => targets.skip(RATIOS[0], "bgzip is not installed"),
    }
    targets.at_least(RATIOS[1], speed, Cell::ratio(6.0));
    section.targets(targets);
    Ok(())
}

/// The mean times of a small read from copies of `archive`, and of decoding a frame of zstd.
fn read_times(input: &Input, archive: &[u8]) -> Result<[std::time::Duration; 2]> {
    let (original, copies) = (&input.bytes, JOINED_LEN.div_ceil(input.bytes.len()));
    let archive = Archive::new(archive.repeat(copies))?;
    let frames = original.chunks_exact(FRAME).map(|it| zstd::bulk::compress(it, 19));
    let frames = vec![frames.collect::<Result<Vec<_>, _>>()?; copies].concat();
    let mut decompressor = zstd::bulk::Decompressor::new()?;
    let [mut our_rng, mut peer_rng] = [0, 1].map(ChaCha8Rng::seed_from_u64);
    let (mut bytes, mut frame) = ([0; READ], vec![0; FRAME]);
    let times = Race::new()
        .enter(|| {
            for _ in 0..READS {
                let offset = our_rng.random_range(0..original.len() - READ);
                let copy = our_rng.random_range(0..copies);
                archive.read_at((copy * original.len() + offset) as u64, &mut bytes)?;
                ensure!(bytes == original[offset..offset + READ], "a read gave other bytes");
            }
            Ok(())
        })
        .enter(|| {
            for _ in 0..READS {
                let chosen = &frames[peer_rng.random_range(0..frames.len())];
                decompressor.decompress_to_buffer(chosen, frame.as_mut_slice())?;
            }
            Ok(())
        })
        .best_of(4)?;
    Ok([0, 1].map(|index| times[index] / READS as u32))
}
