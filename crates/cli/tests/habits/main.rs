//! What users of gzip, xz, zstd, lz4 and bgzip expect, shown on the real programs for every kind of
//! archive. `cargo xtask habits` has the cases that take a clock or gigabytes.

mod bench;
mod damage;
mod dictionaries;
#[cfg(target_os = "linux")]
mod faults;
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod file_systems;
mod files;
mod fixtures;
mod flags;
mod folder;
mod hints;
#[cfg(unix)]
mod recipes;
#[cfg(unix)]
mod recursion;
mod round_trips;
#[cfg(unix)]
mod zstd;

use rand::{Rng, RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The flags for each kind of archive. Those that name a dictionary have their own tests.
const KINDS: [&str; 12] = [
    "-1",
    "-9",
    "--level 0.5",
    "--max-chain 3",
    "--long",
    "--format lz4",
    "--format zstd",
    "--seekable",
    "-e1 -9 --filter x86",
    "-e2 --read-speed 100MB/s --filter transpose:4",
    "-e3 -7 --format-version 1",
    "-e5 -8 --filter delta:2",
];

/// Lines of numbers, whose second half repeats the first.
fn text(len: usize) -> Vec<u8> {
    let mut rng = ChaCha8Rng::seed_from_u64(len as u64);
    let words = std::iter::repeat_with(|| format!("{}\n", rng.random_range(0..60_u32).pow(5)));
    let mut bytes: Vec<u8> = words.flat_map(String::into_bytes).take(len - len / 2).collect();
    bytes.extend_from_within(..len / 2);
    bytes
}

fn noise(len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    ChaCha8Rng::seed_from_u64(0).fill_bytes(&mut bytes);
    bytes
}

/// The name that `lzk` gives the archive of `name`.
fn archive_name(name: &str, kind: &str) -> String {
    format!("{name}.{}", ["lz4", "zst"].into_iter().find(|it| kind.contains(it)).unwrap_or("lzk"))
}
