//! The two hot loops: the sliding window of Gagie's passes, and the sampling of the repeat finder.

#![allow(missing_docs, reason = "criterion's macros define public functions")]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use lzkit_approx::{Options, RepeatFinder, Shrink};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const VERSION_LEN: usize = 1 << 18;

/// Sixteen versions of a random genome, each with 50 new substitutions.
fn versions() -> Vec<u8> {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let mut text: Vec<u8> = (0..VERSION_LEN).map(|_| random.random_range(0..4)).collect();
    for version in 1..16 {
        text.extend_from_within((version - 1) * VERSION_LEN..);
        for _ in 0..50 {
            text[version * VERSION_LEN + random.random_range(0..VERSION_LEN)] ^= 1;
        }
    }
    text
}

fn passes(criterion: &mut Criterion) {
    let text = &versions()[..];
    let mut group = criterion.benchmark_group("versions");
    group.sample_size(10).throughput(Throughput::Bytes(text.len() as u64));
    for (name, merge) in [("parse", false), ("parse and merge", true)] {
        let mut options = Options::new(Shrink::new(4.0).unwrap());
        options.merge = merge;
        group.bench_function(name, |bencher| {
            bencher.iter(|| lzkit_approx::parse(&text, &options, |_| {}).unwrap());
        });
    }
    group.bench_function("find repeats", |bencher| {
        bencher.iter(|| {
            let mut finder = RepeatFinder::new(1 << 20);
            let blocks = text.chunks(VERSION_LEN);
            blocks.map(|block| finder.next_block(&text, block).unwrap().len()).sum::<usize>()
        });
    });
}

criterion_group!(benches, passes);
criterion_main!(benches);
