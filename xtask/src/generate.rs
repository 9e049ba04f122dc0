//! Seeded inputs. A seed gives the same bytes on every machine.

use std::io::{self, Write};
use std::iter;

use clap::ValueEnum;
use rand::{Rng, RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::KIB;

/// A kind of input that can be made at any length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Family {
    /// Lines of invented words, a few of them common and most of them rare.
    Text,
    /// Sixteen successive versions of a text, each with a few edits.
    Versions,
    /// Eight copies of a random genome, each with one new substitution in 500 letters.
    Genomes,
    /// Binary records of a fixed width, whose fields change slowly.
    Records,
    /// A few instructions, between x86 and ARM64 calls to a few functions.
    Code,
    /// Numbers of 16 bits that follow a smooth curve, with a little noise.
    Signal,
    /// Stretches of text, records, genomes, random bytes and runs, of uneven lengths.
    Mixed,
    /// Uniform bytes, which nothing compresses.
    Random,
    /// One letter throughout.
    Zeros,
    /// One line, repeated.
    Periodic,
    /// A prefix of the Fibonacci word.
    Fibonacci,
    /// Runs of one letter that double in length, with another letter between them.
    Runs,
    /// The bicriteria paper's family, for a cache of 4 KiB.
    Pathological,
}

impl Family {
    /// The family's name on the command line and in tables.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// Exactly `length` bytes of this family.
    pub fn generate(self, length: usize, seed: u64) -> Vec<u8> {
        let rng = &mut rng(seed);
        let mut bytes = match self {
            Self::Text => text(length, rng),
            Self::Versions => versions(length, rng),
            Self::Genomes => genomes(length, rng),
            Self::Records => records(length, rng),
            Self::Code => code(length, rng),
            Self::Signal => signal(length, rng),
            Self::Mixed => mixed(length, rng),
            Self::Random => {
                let mut bytes = vec![0; length];
                rng.fill_bytes(&mut bytes);
                bytes
            }
            Self::Zeros => vec![0; length],
            Self::Periodic => text(61, rng).into_iter().cycle().take(length).collect(),
            Self::Fibonacci => fibonacci(length),
            Self::Runs => doubling_runs(length),
            Self::Pathological => pathological(4 * KIB, &text(KIB, rng), length / (5 * KIB) + 1),
        };
        bytes.truncate(length);
        bytes
    }
}

/// The random number generator behind every seeded input.
pub fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// The family of section 2 of "Bicriteria Data Compression": block i is `cache + i` dollar signs
/// and then `pattern`, which should be no longer than `cache` and hold no dollar sign.
///
/// Each later `pattern` is either one phrase that misses the cache or many that do not, so every
/// count of misses has its own Pareto-optimal parse.
pub fn pathological(cache: usize, pattern: &[u8], blocks: usize) -> Vec<u8> {
    (0..blocks)
        .flat_map(|block| iter::repeat_n(b'$', cache + block).chain(pattern.iter().copied()))
        .collect()
}

/// Writes `copies` copies of `base`. Each but the first is the one before with `substitutions`
/// letters replaced by letters of `base`. Only one copy is in memory at a time.
pub fn write_drift(
    base: &[u8],
    copies: usize,
    substitutions: usize,
    seed: u64,
    out: &mut impl Write,
) -> io::Result<()> {
    let rng = &mut rng(seed);
    let mut copy = base.to_vec();
    let varied = base.iter().any(|&letter| letter != base[0]);
    for _ in 0..copies {
        out.write_all(&copy)?;
        for _ in 0..if varied { substitutions } else { 0 } {
            let position = rng.random_range(0..copy.len());
            let old = copy[position];
            while copy[position] == old {
                copy[position] = base[rng.random_range(0..base.len())];
            }
        }
    }
    Ok(())
}

/// A number below `2^bits` whose chance falls about as its reciprocal, by integers alone.
fn skewed(bits: u32, rng: &mut ChaCha8Rng) -> usize {
    let bound = 1 << rng.random_range(1..=bits);
    rng.random_range(0..bound)
}

fn text(length: usize, rng: &mut ChaCha8Rng) -> Vec<u8> {
    const LETTERS: &[u8; 32] = b"etaoinshrdlcumwfgypbvkjxqzETAOIN";
    const VOCABULARY_BITS: u32 = 12;
    let words: Vec<Vec<u8>> = (0..1 << VOCABULARY_BITS)
        .map(|_| (0..rng.random_range(2..10)).map(|_| LETTERS[skewed(5, rng)]).collect())
        .collect();
    let mut bytes = Vec::new();
    while bytes.len() < length {
        bytes.extend(&words[skewed(VOCABULARY_BITS, rng)]);
        bytes.extend(if rng.random_ratio(1, 12) { &b".\n"[..] } else { b" " });
    }
    bytes
}

fn versions(length: usize, rng: &mut ChaCha8Rng) -> Vec<u8> {
    let mut version = text(length / 16 + 64, rng);
    let spare = text(4 * KIB, rng);
    let mut bytes = Vec::new();
    while bytes.len() < length {
        bytes.extend(&version);
        for _ in 0..=version.len() / 1000 {
            let start = rng.random_range(0..version.len());
            let end = version.len().min(start + rng.random_range(0..24));
            let inserted = &spare[rng.random_range(0..spare.len() - 24)..];
            version.splice(start..end, inserted[..rng.random_range(1..24)].iter().copied());
        }
    }
    bytes
}

fn genomes(length: usize, rng: &mut ChaCha8Rng) -> Vec<u8> {
    let base: Vec<u8> = (0..length.div_ceil(8)).map(|_| b"ACGT"[rng.random_range(0..4)]).collect();
    let mut bytes = Vec::new();
    write_drift(&base, 8, base.len() / 500, rng.random(), &mut bytes).expect("writing to memory");
    bytes
}

fn records(length: usize, rng: &mut ChaCha8Rng) -> Vec<u8> {
    let tags: Vec<[u8; 8]> = (0..64).map(|_| rng.random()).collect();
    let (mut bytes, mut serial, mut clock) = (Vec::new(), 0u32, 1u64 << 40);
    while bytes.len() < length {
        serial = serial.wrapping_add(1);
        clock += skewed(12, rng) as u64;
        bytes.extend(serial.to_le_bytes());
        bytes.extend(clock.to_le_bytes());
        bytes.extend(tags[skewed(6, rng)]);
        bytes.extend((skewed(16, rng) as u32).to_le_bytes());
    }
    bytes
}

fn code(length: usize, rng: &mut ChaCha8Rng) -> Vec<u8> {
    let (instructions, mut bytes) = (rng.random::<[[u8; 7]; 32]>(), Vec::new());
    while bytes.len() < length {
        let offset = (rng.random_range(0..16u32) * 4444).wrapping_sub(bytes.len() as u32);
        bytes.extend((0x9400_0000 | (offset / 4) & 0x03FF_FFFF).to_le_bytes());
        bytes.push(0xE8);
        bytes.extend(offset.to_le_bytes());
        bytes.extend(instructions[rng.random_range(0..32)]);
    }
    bytes
}

fn signal(length: usize, rng: &mut ChaCha8Rng) -> Vec<u8> {
    let (mut value, mut slope) = (0i32, 0);
    let sample = |_| {
        slope += rng.random_range(-3..=3) - value / 4096;
        value += slope;
        (value as i16).to_le_bytes()
    };
    (0..length.div_ceil(2)).flat_map(sample).collect()
}

fn mixed(length: usize, rng: &mut ChaCha8Rng) -> Vec<u8> {
    let families = [Family::Text, Family::Records, Family::Genomes, Family::Random, Family::Runs];
    let mut bytes = Vec::new();
    for family in families.into_iter().cycle() {
        if bytes.len() >= length {
            break;
        }
        let stretch = rng.random_range(length / 24..=length / 6) + 1;
        bytes.extend(family.generate(stretch, rng.random()));
    }
    bytes
}

fn fibonacci(length: usize) -> Vec<u8> {
    let (mut word, mut previous_length) = (b"ab".to_vec(), 1);
    while word.len() < length {
        let word_length = word.len();
        word.extend_from_within(..previous_length);
        previous_length = word_length;
    }
    word
}

fn doubling_runs(length: usize) -> Vec<u8> {
    (0..).flat_map(|step| iter::repeat_n(b'a', 1 << step).chain([b'b'])).take(length).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_family_has_the_length_asked_for_and_repeats_with_its_seed() {
        for &family in Family::value_variants() {
            for length in [0, 1, 17, 20_000] {
                let bytes = family.generate(length, 7);
                assert_eq!(bytes.len(), length, "{family:?}");
                assert_eq!(bytes, family.generate(length, 7), "{family:?}");
            }
        }
        assert_ne!(Family::Text.generate(100, 1), Family::Text.generate(100, 2));
    }

    #[test]
    fn structured_families_follow_their_definitions() {
        assert_eq!(Family::Fibonacci.generate(13, 0), b"abaababaabaab");
        assert_eq!(Family::Runs.generate(11, 0), b"abaabaaaaba");
        assert_eq!(pathological(2, b"xy", 3), b"$$xy$$$xy$$$$xy");
    }

    #[test]
    fn each_drifting_copy_differs_from_the_one_before() {
        let mut bytes = Vec::new();
        write_drift(&b"ACGT".repeat(25), 4, 1, 0, &mut bytes).unwrap();
        let changes = (100..400).filter(|&at| bytes[at] != bytes[at - 100]).count();
        assert_eq!((bytes.len(), changes), (400, 3));
    }
}
