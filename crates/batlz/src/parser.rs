//! The parsers' names, and the memory that each takes.

/// A way to choose phrases. All but `Headroom` are from "BAT-LZ Out of Hell" (Lipták, Masillo and
/// Navarro, CPM 2024).
///
/// Memory is in bytes per byte of text, beside the text and the phrases; [`Parser::memory`] gives it
/// for a text and a bound. Among sources that are otherwise equal, all parsers but Greedy take the
/// leftmost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Parser {
    /// The longest valid phrase, from any source, by range search with stored maxima.
    /// O(n log² n) time, and 30 + 8.2 log₂ n bytes.
    Greedy,
    /// The same parse as `Greedy`, with one bit for each maximum. O(n log³ n) time, and about 32 bytes.
    GreedyCompact,
    /// The longest valid phrase whose copy is the label of a suffix tree node, from the source whose
    /// longest chain is least. Near-linear time in practice, and 12 bytes.
    Minmax,
    /// The longest valid phrase, from the source whose longest chain is least. Near-linear time in
    /// practice, and 12 bytes.
    Greedier,
    /// Like `Greedier`, but it keeps chains shorter where the text is copied later. It never has
    /// more phrases, takes up to five times as long, and 13 bytes.
    #[default]
    Headroom,
    /// BAT-LZ1: the LZ77 parse, cut wherever a chain would be too long. O(n) time, and 16 to 24 bytes.
    Baseline1,
    /// BAT-LZ2: like `Baseline1`, but it parses afresh after each cut. O(σ n) time at worst.
    Baseline2,
}

/// The bytes that a parser takes, beside the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Memory {
    /// The least that it needs at once, whatever the text holds.
    pub least: u64,
    /// What its [`Index`](crate::Index) keeps, for all bounds.
    pub index: u64,
    /// What a parse in progress adds to that. This includes an estimate for its phrases, as many as
    /// prose has.
    pub per_parse: u64,
}

impl Parser {
    /// The memory to parse `text_len` bytes under `max_chain`.
    pub fn memory(self, text_len: usize, max_chain: u32) -> Memory {
        // All in tenths of a byte for each byte of text.
        let levels = u64::from(text_len.max(2).ilog2()) + 1;
        let chains = |max_chain: u32| if max_chain > u8::MAX.into() { 41 } else { 11 };
        let (building, index, search) = match self {
            Self::Greedy => (120, 83, 200 + 82 * levels + chains(max_chain)),
            Self::GreedyCompact => (120, 83, 160 + 3 * levels),
            Self::Minmax | Self::Greedier => (120, 83, 26 + chains(max_chain)),
            Self::Headroom => (120, 83, 34 + chains(max_chain.saturating_mul(2))),
            Self::Baseline1 | Self::Baseline2 => (160, 80, chains(max_chain)),
        };
        // A phrase takes 24 bytes. Under a small bound c it spans about 2c bytes of any text, and
        // otherwise about 10 of prose.
        let phrases = 240 / (2 * u64::from(max_chain)).clamp(1, 10);
        let bytes = |tenths: u64| (text_len as u64).saturating_mul(tenths) / 10;
        Memory {
            least: bytes(building.max(index + search)),
            index: bytes(index),
            per_parse: bytes(search + phrases),
        }
    }
}
