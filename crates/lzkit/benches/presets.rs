//! Compressing and decoding 1 MiB of invented words at three presets, beside liblz4.

#![allow(missing_docs, reason = "criterion's macros make public items")]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use lzkit::Options;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn words() -> Vec<u8> {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let word =
        |len| (0..len % 9 + 2).map(|_| rng.random_range(b'a'..=b'z')).chain([b' ']).collect();
    let vocabulary: Vec<Vec<u8>> = (0..8192).map(word).collect();
    let common_first = || &vocabulary[rng.random_range(0..8192) >> rng.random_range(0..12)];
    std::iter::repeat_with(common_first).flatten().copied().take(1 << 20).collect()
}

fn presets(criterion: &mut Criterion) {
    let text = words();
    let mut out = text.clone();
    let mut group = criterion.benchmark_group("words");
    group.throughput(Throughput::Bytes(text.len() as u64)).sample_size(10);
    for preset in [1, 5, 9] {
        let options = Options::default().preset(preset).threads(1).checksums(false);
        let compress = || lzkit::compress(&text, &options).unwrap();
        let archive = compress();
        group.bench_function(format!("compress/lzk -{preset}"), |bencher| bencher.iter(compress));
        group.bench_function(format!("decode/lzk -{preset}"), |bencher| {
            bencher.iter(|| lzkit::decompress_into(&archive, &mut out).unwrap());
        });
    }
    let mut block = Vec::new();
    lzzzz::lz4_hc::compress_to_vec(&text, &mut block, 12).unwrap();
    group.bench_function("decode/lz4 -12", |bencher| {
        bencher.iter(|| lzzzz::lz4::decompress(&block, &mut out).unwrap());
    });
}

criterion_group!(benches, presets);
criterion_main!(benches);
