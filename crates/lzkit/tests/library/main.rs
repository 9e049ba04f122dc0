//! The public interface, on every kind of archive.

mod contexts;
mod damage;
mod decoders;
mod dictionaries;
mod efforts;
mod filters;
mod frames;
mod goals;
mod ranges;
mod seekable;
mod streams;
mod versions;
mod zstd_frames;

use lzkit::{Format, Goal, Options};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const BLOCK: usize = 8 << 10;

/// Options for each kind of archive, with blocks so small that a sample has several.
fn kinds() -> Vec<(&'static str, Options)> {
    let base = || Options::default().block_size(BLOCK).threads(1);
    vec![
        ("fastest", base().preset(1)),
        ("default", base()),
        ("smallest", base().preset(9)),
        ("greedy", base().effort(1)),
        ("chain", base().goal(Goal::MaxChain(3))),
        ("long", base().long(true)),
        ("seekable", base().seekable(true)),
        ("lz4", base().format(Format::Lz4)),
        ("zstd", base().format(Format::Zstd)),
    ]
}

fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// Words, runs and noise, whose last third repeats the first.
fn sample(len: usize, seed: u64) -> Vec<u8> {
    let (mut rng, mut bytes) = (rng(seed), Vec::new());
    while bytes.len() < len - len / 3 {
        match rng.random_range(0..100) {
            0 => bytes.extend(vec![rng.random::<u8>(); rng.random_range(1..300)]),
            1 => bytes.extend(rng.random::<[u8; 32]>()),
            word => bytes.extend(format!("{:x} ", word * word * word * 7919_u64).bytes()),
        }
    }
    bytes.truncate(len - len / 3);
    bytes.extend_from_within(..len / 3);
    bytes
}
