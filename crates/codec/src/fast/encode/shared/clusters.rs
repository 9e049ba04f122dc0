//! Choosing a few Huffman codes that between them suit many short streams.
//!
//! The pages of a database, or the parts of an executable, are of several kinds, and one code suits
//! none of them well. This is k-means, with bits as the distance (Lloyd, 1982): each stream goes to
//! its cheapest code, and each code is fitted to its streams. A new code starts from the stream
//! that the others serve worst, and stays if it saves more than it takes to list.

use lzkit_cost::huffman::code_lengths;
use lzkit_cost::token::BIT;
use lzkit_decode::fast::huffman::{Code, MAX_LENGTH};

use crate::fast::encode::histogram::{BytePrices, Histogram, ONE, count_bytes, entropy_bits};

/// The rounds of moving streams after each new code. More gain under 0.1%.
const ROUNDS: usize = 3;

/// A stream, as the symbols that occur in it and their counts.
pub(super) struct Stream {
    counts: Vec<(u8, u32)>,
    /// Its price under a code of its own, with that code's header.
    own_price: u64,
}

impl Stream {
    pub(super) fn new(bytes: &[u8]) -> Self {
        let all = count_bytes(bytes);
        let counts: Vec<_> = (0..=u8::MAX).zip(all).filter(|&(_, count)| count > 0).collect();
        // A short stream's entropy is below its source's, by about a bit for each symbol that occurs.
        let own_price = (entropy_bits(&all) + counts.len() as u64) * u64::from(BIT);
        Self { counts, own_price }
    }

    fn price(&self, prices: &BytePrices) -> u64 {
        self.counts.iter().map(|&(symbol, count)| u64::from(count * prices.of(symbol))).sum()
    }
}

/// One code for all `streams`, with a codeword for each of the first `symbols` values.
pub(super) fn general_code(streams: &[Stream], symbols: usize) -> Code {
    code(&sum(streams), |symbol| symbol < symbols)
}

/// Up to `most` codes, each for some of the `streams`, or none if one serves them all as well.
pub(super) fn special_codes(streams: &[Stream], most: usize) -> Vec<Code> {
    let all = sum(streams);
    let mut clusters = Clusters { streams, members: vec![0; streams.len()], prices: Vec::new() };
    clusters.prices.push(clusters.prices_under(&all));
    while clusters.prices.len() < most
        && let Some(more) = clusters.with_another()
        && more.total() + all.header_bits() * u64::from(BIT) < clusters.total()
    {
        clusters = more;
    }
    if clusters.prices.len() == 1 {
        return Vec::new();
    }
    // A symbol that only other clusters have seen is still too likely to leave out.
    let is_needed = |symbol: usize| all.0[symbol] > 0;
    (0..clusters.prices.len()).map(|cluster| code(&clusters.sum(cluster), is_needed)).collect()
}

#[derive(Clone)]
struct Clusters<'a> {
    streams: &'a [Stream],
    /// The cluster of each stream.
    members: Vec<usize>,
    /// By cluster and stream.
    prices: Vec<Vec<u64>>,
}

impl Clusters<'_> {
    fn with_another(&self) -> Option<Self> {
        let excess =
            |&index: &usize| self.price(index).saturating_sub(self.streams[index].own_price);
        let worst = (0..self.streams.len()).max_by_key(excess)?;
        // Alone, the seed would price all that it lacks too highly for any other stream to join it.
        let (mut seed, home) = (sum([&self.streams[worst]]), self.sum(self.members[worst]));
        let (own_total, home_total) = (seed.total(), home.total().max(1));
        seed.0
            .iter_mut()
            .zip(home.0)
            .for_each(|(count, more)| *count += more * own_total / home_total);

        let mut next = self.clone();
        next.prices.push(self.prices_under(&seed));
        for _ in 0..ROUNDS {
            let mut is_changed = vec![false; next.prices.len()];
            for (index, member) in next.members.iter_mut().enumerate() {
                let best = (0..next.prices.len()).min_by_key(|&it| next.prices[it][index])?;
                if best != *member {
                    (is_changed[best], is_changed[*member], *member) = (true, true, best);
                }
            }
            for cluster in (0..is_changed.len()).filter(|&cluster| is_changed[cluster]) {
                next.prices[cluster] = self.prices_under(&next.sum(cluster));
            }
        }
        Some(next)
    }

    fn prices_under(&self, histogram: &Histogram) -> Vec<u64> {
        let prices = histogram.codeword_prices();
        self.streams.iter().map(|stream| stream.price(&prices)).collect()
    }

    fn price(&self, stream: usize) -> u64 {
        self.prices[self.members[stream]][stream]
    }

    fn total(&self) -> u64 {
        (0..self.streams.len()).map(|stream| self.price(stream)).sum()
    }

    fn sum(&self, cluster: usize) -> Histogram {
        let members = self.streams.iter().zip(&self.members).filter(|it| *it.1 == cluster);
        sum(members.map(|(stream, _)| stream))
    }
}

fn sum<'a>(streams: impl IntoIterator<Item = &'a Stream>) -> Histogram {
    let mut sum = Histogram::default();
    for &(symbol, count) in streams.into_iter().flat_map(|stream| &stream.counts) {
        sum.0[usize::from(symbol)] += u64::from(count) * ONE;
    }
    sum
}

/// The best code for `histogram` that has every symbol that `is_needed`, and at least two.
fn code(histogram: &Histogram, is_needed: impl Fn(usize) -> bool) -> Code {
    let weight = |symbol: usize| {
        let unseen = if symbol < 2 || is_needed(symbol) { ONE / 2 } else { 0 };
        (histogram.0[symbol] + unseen) as u32
    };
    let weights: [u32; 256] = std::array::from_fn(weight);
    let lengths = code_lengths(&weights, MAX_LENGTH as u8).expect("11 bits serve 256 symbols");
    Code::new((0..=u8::MAX).zip(lengths).filter(|&(_, length)| length > 0))
}
