//! The search over each kind of window: counters, histograms and lists.

#![allow(missing_docs, reason = "criterion's macros define public functions")]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use lzkit_partition::{Bits, Cost, Measure, Options, partition};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn search(criterion: &mut Criterion) {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    // The alphabet changes every 5,000 bytes.
    let text: Vec<u8> = (0..1 << 16).map(|at| rng.random_range(0..8 << (at / 5000 % 4))).collect();
    let mut group = criterion.benchmark_group("partition");
    group.sample_size(10).throughput(Throughput::Bytes(text.len() as u64));
    for (name, order, step) in [("counters", 0, 1), ("histograms", 0, 1024), ("lists", 3, 1)] {
        let cost = Cost::new(Measure::Plain, order).with_piece_bits(Bits::whole(512));
        let options = Options::default().with_step(step);
        group.bench_function(name, |bencher| bencher.iter(|| partition(&text, &cost, &options)));
    }
}

criterion_group!(benches, search);
criterion_main!(benches);
