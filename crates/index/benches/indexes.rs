//! Each index, beside a published crate that does the same where there is one.

#![allow(missing_docs, reason = "criterion_group! defines a public function")]

use std::hint::black_box;
use std::ops::Range;

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, Throughput, criterion_group, criterion_main};
use lzkit_index::{
    BitRmq, DynamicRmq, RangeSearch, RankBits, SuffixArray, SuffixTree, ValueRmq, WaveletMatrix,
    lz77,
};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use segment_tree::{SegmentPoint, ops::Max};
use suffix::SuffixTable;

const LEN: usize = 1 << 20;

type Group<'a> = BenchmarkGroup<'a, WallTime>;

fn values() -> Vec<u32> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    (0..LEN).map(|_| rng.random_range(0..LEN as u32)).collect()
}

/// Times `query` on random ranges below [`LEN`], none of them empty.
fn queries<T>(group: &mut Group, name: &str, mut query: impl FnMut(Range<usize>) -> T) {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    group.bench_function(name, |bencher| {
        bencher.iter(|| {
            let (one, other) = (rng.random_range(0..LEN - 1), rng.random_range(0..LEN - 1));
            query(one.min(other)..one.max(other) + 1)
        });
    });
}

fn construction(criterion: &mut Criterion) {
    let text: String =
        values().iter().map(|value| ['A', 'C', 'G', 'T'][*value as usize % 4]).collect();
    let (bytes, table) = (text.as_bytes(), SuffixTable::new(&*text));
    let array = SuffixArray::try_from(&table).unwrap();
    let mut group = criterion.benchmark_group("build");
    group.throughput(Throughput::Bytes(LEN as u64)).sample_size(10);
    group.bench_function("SA/lzkit", |bencher| bencher.iter(|| SuffixArray::new(bytes)));
    group.bench_function("SA/suffix", |bencher| bencher.iter(|| SuffixTable::new(&*text)));
    group.bench_function("LCP/lzkit", |bencher| bencher.iter(|| array.lcp()));
    group.bench_function("LCP/suffix", |bencher| bencher.iter(|| table.lcp_lens()));
    group.bench_function("ISA/lzkit", |bencher| bencher.iter(|| array.inverse()));
    group.bench_function("suffix tree/lzkit", |bencher| bencher.iter(|| SuffixTree::new(bytes)));
    group.bench_function("LZ77/lzkit", |bencher| bencher.iter(|| lz77::triples(bytes)));
}

fn rank(criterion: &mut Criterion) {
    let bits: Vec<bool> = values().iter().map(|value| value % 2 == 1).collect();
    let ours: RankBits = bits.iter().copied().collect();
    let peer = vers_vecs::RsVec::from_bit_vec(vers_vecs::BitVec::from_bools(&bits));
    let mut group = criterion.benchmark_group("rank");
    queries(&mut group, "lzkit", |range| ours.rank1(range.end) - ours.rank1(range.start));
    queries(&mut group, "vers-vecs", |range| peer.rank1(range.end) - peer.rank1(range.start));
}

fn wavelet_matrix(criterion: &mut Criterion) {
    let values = values();
    let ours = WaveletMatrix::new(&values);
    let wide: Vec<u64> = values.iter().copied().map(u64::from).collect();
    let peer = vers_vecs::WaveletMatrix::from_slice(&wide, LEN.ilog2() as u16);
    let mut group = criterion.benchmark_group("wavelet matrix");
    queries(&mut group, "get/lzkit", |range| ours.get(range.start));
    queries(&mut group, "get/vers-vecs", |range| peer.get_u64(range.start));
    let value = |range: &Range<usize>| values[range.start];
    queries(&mut group, "count/lzkit", |range| {
        ours.count(range.clone(), value(&range)..=value(&range))
    });
    queries(&mut group, "count/vers-vecs", |range| {
        peer.rank_range_u64(range.clone(), value(&range).into())
    });
}

fn update_then_max<Rmq: DynamicRmq>(group: &mut Group, name: &str) {
    let mut values = values();
    let mut rmq = Rmq::new(&values);
    queries(group, name, |range| {
        let old = std::mem::replace(&mut values[range.start], range.len() as u32);
        rmq.update(range.start, old, range.len() as u32, |index| values[index]);
        rmq.max(range, |index| values[index])
    });
}

fn range_maximum(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("update, then range maximum");
    update_then_max::<BitRmq>(&mut group, "BitRmq");
    update_then_max::<ValueRmq>(&mut group, "ValueRmq");
    // It finds the value alone, and not its index.
    let mut peer = SegmentPoint::build(values(), Max);
    queries(&mut group, "segment-tree", |range| {
        black_box(peer.modify(range.start, range.len() as u32));
        peer.query(range.start, range.end)
    });
}

fn update_then_find<Rmq: DynamicRmq>(group: &mut Group, name: &str) {
    let rows = values();
    let mut points = RangeSearch::<Rmq>::new(&rows, |column| rows[LEN - 1 - column]).unwrap();
    queries(group, name, |columns| {
        let row = rows[columns.end];
        points.set_weight(columns.start, row);
        points.find(columns, row / 2..row, LEN as u32 - 100)
    });
}

fn range_search(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("update, then range search");
    update_then_find::<BitRmq>(&mut group, "BitRmq");
    update_then_find::<ValueRmq>(&mut group, "ValueRmq");
}

criterion_group!(benches, construction, rank, wavelet_matrix, range_maximum, range_search);
criterion_main!(benches);
