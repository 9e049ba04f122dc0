//! The solvers against brute force, and the paper's examples.

mod boost;
mod pages;
mod solver;

use rand::Rng;
use rand_chacha::ChaCha8Rng;

/// A text of up to `max_length` bytes whose statistics change a few times.
fn patchwork(rng: &mut ChaCha8Rng, max_length: usize) -> Vec<u8> {
    let (mut text, length) = (Vec::new(), rng.random_range(0..=max_length));
    while text.len() < length {
        let (first, spread) = (rng.random_range(0..6), rng.random_range(1..6));
        let patch = rng.random_range(1..=length.div_ceil(2));
        text.extend((0..patch).map(|_| first + rng.random_range(0..spread)));
    }
    text.truncate(length);
    text
}

/// The least total price of the pieces between any of the `cuts`, which include 0 and the end.
fn least_price(
    cuts: &[usize],
    max_piece: usize,
    mut price: impl FnMut(usize, usize) -> lzkit_partition::Bits,
) -> lzkit_partition::Bits {
    let mut least = vec![lzkit_partition::Bits::ZERO];
    for (index, &end) in cuts.iter().enumerate().skip(1) {
        let starts = (0..index).filter(|&start| end - cuts[start] <= max_piece);
        let best = starts.map(|start| least[start] + price(cuts[start], end)).min();
        least.push(best.unwrap());
    }
    least[cuts.len() - 1]
}
