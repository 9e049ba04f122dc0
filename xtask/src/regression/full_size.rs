//! The rows of `xtask/regression/full_size.tsv`: blocks of the size that users run.
//!
//! The inputs are mostly long matches, which every effort but the last passes over quickly.

use anyhow::{Result, ensure};
use lzkit::{Archive, Format, Goal, Options};
use rand::Rng;

use super::Rows;
use crate::bench::Input;
use crate::generate::Family::{Periodic, Random, Records, Text};
use crate::generate::rng;
use crate::{KIB, MIB};

/// The bytes at the end of an input that only a source at its start can match.
const ECHO: usize = 256 * KIB;

pub(super) fn measure(rows: &mut Rows) -> Result<()> {
    let options = |effort, preset| Options::default().effort(effort).preset(preset);
    let mut measure = |input: &Input, case: &str, options: Options| {
        let len = round_trip(input, &options)?;
        rows.push(input, case, "bytes", len);
        anyhow::Ok(len)
    };

    // A block of the default size and a short one. The words fill sections by their number of
    // tokens, and the period fills them by their size.
    let words = [Text.generate(400 * KIB, 0), Records.generate(100 * KIB, 0)].concat();
    let mut far = echoed("far", &words, 16 * MIB);
    far.bytes.extend(&words[..10 * KIB]);
    for preset in 1..=9 {
        measure(&far, &format!("-{preset}"), Options::default().preset(preset))?;
    }
    for (effort, preset) in [(1, 5), (1, 9), (2, 5), (2, 9), (3, 5), (3, 9), (5, 9)] {
        measure(&far, &format!("-e{effort} -{preset}"), options(effort, preset))?;
    }
    measure(&far, "--format lz4", options(4, 5).format(Format::Lz4))?;
    let budget = Options::default().goal(Goal::MaxSize(480_000));
    ensure!(measure(&far, "--max-size 480000", budget)? <= 480_000, "the budget is exceeded");

    // Offsets of 25 bits, which the default block has no room for.
    let wide = echoed("wide", &[], 17 * MIB);
    for (effort, preset) in [(2, 5), (3, 9), (4, 5), (4, 9)] {
        let options = options(effort, preset).block_size(32 * MIB);
        let len = measure(&wide, &format!("-e{effort} -{preset} -B 32M"), options)?;
        ensure!(len < ECHO * 3 / 2, "-e{effort} -{preset} misses the matches at wide offsets");
    }

    // A whole section of literals, in a block that is worth compressing.
    let noise = echoed("noise", &Random.generate(4 * MIB, 1), 5 * MIB);
    for effort in [1, 4] {
        measure(&noise, &format!("-e{effort} -5"), options(effort, 5))?;
    }
    Ok(())
}

/// `len` bytes: [`ECHO`] random ones, `middle`, a short period, and pieces of the first part.
fn echoed(name: &str, middle: &[u8], len: usize) -> Input {
    let (mut bytes, rng) = ([&Random.generate(ECHO, 0), middle].concat(), &mut rng(0));
    let period = Periodic.generate(61, 0);
    bytes.extend_from_slice(&period.repeat(len / period.len())[..len - ECHO - bytes.len()]);
    while bytes.len() < len {
        let piece = rng.random_range(16..2000).min(len - bytes.len());
        let source = rng.random_range(0..ECHO - piece);
        bytes.extend_from_within(source..source + piece);
    }
    Input { name: format!("{name}-{len}"), bytes }
}

/// The size of the archive, once it has given back the whole input and a range near its end.
fn round_trip(input: &Input, options: &Options) -> Result<usize> {
    let archive = lzkit::compress(&input.bytes, options)?;
    ensure!(lzkit::decompress(&archive)? == input.bytes, "{} did not round-trip", input.name);
    let (start, mut range) = (input.bytes.len() - ECHO, vec![0; ECHO]);
    Archive::from_bytes(&archive)?.read_at(start as u64, &mut range)?;
    ensure!(range == input.bytes[start..], "a range of {} is wrong", input.name);
    Ok(archive.len())
}
