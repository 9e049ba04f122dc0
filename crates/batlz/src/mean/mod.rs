//! Few phrases under a bound on the mean chain, which the paper poses as an open problem.
//!
//! The bound is on a sum, so it becomes a price: [`path`] looks for the least phrases + λ × (sum of
//! chains), and [`search`] for the λ that meets the bound. A link also lengthens the chain of every
//! byte that is copied from its own, which [`weights`] foretell from the previous parse.

mod path;
mod prices;
mod search;
mod weights;

use std::sync::OnceLock;

use lzkit_index::{PreviousFactors, SuffixArray};
use lzkit_phrase::Parse;

use crate::copies::Copies;
use crate::headroom::{self, BreakCosts, SharedGuide};
use crate::suffixes::Suffixes;
use crate::{Error, Memory, Parser, baseline};
use search::Search;

/// Chains up to this long take a byte each and are checked fastest. So the search keeps to it,
/// unless LZ77's own are longer.
const SHORT_CHAINS: u32 = 128;

/// The longer of Headroom's two binding lengths: short copies are bound less when links have a price.
const BINDING_LENGTH: u64 = 48;

/// An index of a text, for parses with few phrases under a bound on the mean chain. Threads can
/// share it.
///
/// ```
/// let index = lzkit_batlz::MeanChainIndex::new(b"alabaralalabarda$")?;
/// let parse = index.parse(0.5, None);
/// assert!(parse.chain_summary()?.mean <= 0.5);
/// assert_eq!(parse.len(), 9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct MeanChainIndex<'text> {
    text: &'text [u8],
    factors: PreviousFactors,
    /// Headroom's index, once a parse needs it.
    suffixes: OnceLock<Suffixes<'text>>,
    guide: SharedGuide,
}

impl<'text> MeanChainIndex<'text> {
    /// Indexes `text` in O(n) time.
    ///
    /// # Errors
    /// If the text is longer than [`MAX_TEXT_LEN`](crate::MAX_TEXT_LEN).
    pub fn new(text: &'text [u8]) -> Result<Self, Error> {
        let factors = PreviousFactors::new(text)?;
        Ok(Self { text, factors, suffixes: OnceLock::new(), guide: SharedGuide::new() })
    }

    /// The memory to parse `text_len` bytes: about 16 bytes for each, or 23 with a `max_chain` or a
    /// mean below 1.
    pub fn memory(text_len: usize, mean_chain: f64, max_chain: Option<u32>) -> Memory {
        let mut memory = Parser::Baseline1.memory(text_len, max_chain.unwrap_or(SHORT_CHAINS));
        // The weights, while they are summed, and the copies of two more parses.
        memory.per_parse += 8 * text_len as u64;
        if let Some(max_chain) = max_chain.or((mean_chain < 1.0).then_some(1)) {
            let headroom = Parser::Headroom.memory(text_len, max_chain);
            memory.least = memory.index + headroom.least;
            memory.index += headroom.index;
        }
        memory
    }

    /// A parse whose [mean chain](Parse::chain_summary) is at most `mean_chain`, and whose longest is
    /// at most `max_chain` if that is given. Every phrase ends with an explicit byte.
    ///
    /// The bounds always hold, and the number of phrases is a heuristic's, which parses the text 5 to
    /// 14 times, each in near-linear time. A mean that is negative or not a number counts as 0.
    pub fn parse(&self, mean_chain: f64, max_chain: Option<u32>) -> Parse {
        let (factors, text_len) = (&self.factors, self.text.len());
        let mut max_sum = (mean_chain.clamp(0.0, u32::MAX.into()) * text_len as f64).ceil() as u64;
        // The product is rounded, and what must hold is the quotient that users see.
        while max_sum > 0 && max_sum as f64 / text_len as f64 > mean_chain {
            max_sum -= 1;
        }
        let mut fewest = baseline::restart(factors, text_len, u32::MAX);
        let mut breaks = None;
        if let Some(max_chain) = max_chain.filter(|&bound| bound < fewest.longest_chain) {
            breaks = Some(BreakCosts::new(&fewest, text_len, BINDING_LENGTH));
            fewest = headroom::parse(self.suffixes(), &self.guide, max_chain, 1);
        }
        if fewest.chain_sum <= max_sum {
            return fewest.into_parse(self.text);
        }
        // Each copied byte has a link, so no parse has fewer than `text_len - max_sum` phrases. One
        // with single links has just that many, if it copies enough.
        let single_links = (1..text_len as u64).contains(&max_sum);
        let single_links =
            single_links.then(|| headroom::parse(self.suffixes(), &self.guide, 1, 1));
        let single_links = match single_links {
            Some(parse) if parse.chain_sum >= max_sum => {
                return first_links(parse, max_sum).into_parse(self.text);
            }
            within_bound => within_bound,
        };
        let max_chain = fewest.longest_chain.max(SHORT_CHAINS).min(max_chain.unwrap_or(u32::MAX));
        let search =
            Search { text: self.text, factors, max_chain, max_sum, breaks: breaks.as_ref() };
        let found = search.run(fewest);
        let better = single_links.filter(|parse| parse.size(text_len, 1) < found.size(text_len, 1));
        better.unwrap_or(found).into_parse(self.text)
    }

    fn suffixes(&self) -> &Suffixes<'text> {
        let array = || SuffixArray::new(self.text).expect("the text was indexed before");
        self.suffixes.get_or_init(|| Suffixes::new(array()))
    }
}

/// Keeps the first `count` copied bytes of a parse whose chains are at most 1, and makes the others
/// explicit.
fn first_links(mut parse: Copies, count: u64) -> Copies {
    let mut left = count;
    parse.matches.retain_mut(|copy| {
        copy.length = left.min(copy.length.into()) as u32;
        left -= u64::from(copy.length);
        copy.length > 0
    });
    Copies { chain_sum: count - left, ..parse }
}
