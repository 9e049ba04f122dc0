//! Plugs a new cost into the solver: `cargo run --release --example own_cost`.
//!
//! A search index stores sorted document numbers in frames. A frame has a header, and then each
//! number's distance from the frame's first, at the width of the largest. Where should frames end?

use std::num::NonZeroUsize;
use std::ops::Range;

use lzkit_partition::{Bits, Error, Partition, PricedWindows, Search, shortest_path};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const HEADER_BITS: u64 = 56;

/// Document numbers that come in bursts.
fn documents() -> Vec<u64> {
    let (mut rng, mut numbers) = (ChaCha8Rng::seed_from_u64(0), vec![0]);
    for _ in 0..200 {
        let widest_gap = 1 << rng.random_range(0..12);
        for _ in 0..rng.random_range(10..200) {
            numbers.push(numbers[numbers.len() - 1] + rng.random_range(1..=widest_gap));
        }
    }
    numbers
}

fn main() -> Result<(), Error> {
    let numbers = documents();
    // The bound of 1 + ε needs only that a frame never gets cheaper by growing.
    let frame = |frame: Range<usize>| {
        let width = u64::BITS - (numbers[frame.end - 1] - numbers[frame.start]).leading_zeros();
        Bits::whole(HEADER_BITS) + Bits::whole(width.into()) * frame.len()
    };
    let show = |name: &str, cuts: Partition| {
        let bits = cuts.bits.to_f64() / numbers.len() as f64;
        println!("{name:16} {bits:6.3} bits a number, in {} frames", cuts.ends.len());
    };

    for size in [16, 32, 128].into_iter().filter_map(NonZeroUsize::new) {
        let ends = Partition::block_ends(numbers.len(), size);
        show(&format!("frames of {size}"), Partition::priced(ends, frame));
    }
    let mut windows = PricedWindows::new((1..=numbers.len()).collect(), frame);
    for search in [Search::Within(0.5), Search::Within(0.05), Search::Exact] {
        show(&format!("{search:?}"), shortest_path(&mut windows, search, Some(4096), |_| ())?);
    }
    Ok(())
}
