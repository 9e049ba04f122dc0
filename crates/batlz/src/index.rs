//! One index of a text, for parses under any number of bounds.

use lzkit_index::{BitRmq, PreviousFactors, SuffixArray, ValueRmq};
use lzkit_phrase::Parse;

use crate::copies::Copies;
use crate::headroom::SharedGuide;
use crate::suffixes::Suffixes;
use crate::{Error, Parser, baseline, greedier, greedy, headroom, minmax};

/// What a parser needs to know of a text, whatever the bound. Threads can share it.
///
/// ```
/// use lzkit_batlz::{Index, Parser};
///
/// let index = Index::new(b"alabaralalabarda$", Parser::Greedier)?;
/// assert_eq!([1, 2].map(|max_chain| index.parse(max_chain).len()), [9, 7]);
/// # Ok::<(), lzkit_batlz::Error>(())
/// ```
#[derive(Debug)]
pub struct Index<'text> {
    text: &'text [u8],
    kind: Kind<'text>,
}

#[derive(Debug)]
enum Kind<'text> {
    Baseline(PreviousFactors, fn(&PreviousFactors, usize, u32) -> Copies),
    Search(Suffixes<'text>, fn(&Suffixes, u32) -> Copies),
    Headroom(Suffixes<'text>, SharedGuide),
}

impl<'text> Index<'text> {
    /// Indexes `text` for `parser`, in O(n) time.
    ///
    /// # Errors
    /// If the text is longer than [`MAX_TEXT_LEN`](crate::MAX_TEXT_LEN).
    pub fn new(text: &'text [u8], parser: Parser) -> Result<Self, Error> {
        let array = SuffixArray::new(text)?;
        let kind = match parser {
            Parser::Baseline1 => Kind::Baseline((&array).into(), baseline::cut),
            Parser::Baseline2 => Kind::Baseline((&array).into(), baseline::restart),
            Parser::Greedy => Kind::Search(Suffixes::new(array), greedy::parse::<ValueRmq>),
            Parser::GreedyCompact => Kind::Search(Suffixes::new(array), greedy::parse::<BitRmq>),
            Parser::Minmax => Kind::Search(Suffixes::new(array), minmax::parse),
            Parser::Greedier => Kind::Search(Suffixes::new(array), |suffixes, max_chain| {
                greedier::parse(suffixes, max_chain, 1)
            }),
            Parser::Headroom => Kind::Headroom(Suffixes::new(array), SharedGuide::new()),
        };
        Ok(Self { text, kind })
    }

    /// The same parse as [`parse`](crate::parse) gives.
    pub fn parse(&self, max_chain: u32) -> Parse {
        self.copies(max_chain).into_parse(self.text)
    }

    /// The last parse. The index is freed before the phrases are made, which lowers the peak.
    pub fn into_parse(self, max_chain: u32) -> Parse {
        let copies = self.copies(max_chain);
        drop(self.kind);
        copies.into_parse(self.text)
    }

    fn copies(&self, max_chain: u32) -> Copies {
        match &self.kind {
            Kind::Baseline(factors, parse) => parse(factors, self.text.len(), max_chain),
            Kind::Search(suffixes, parse) => parse(suffixes, max_chain),
            Kind::Headroom(suffixes, guide) => headroom::parse(suffixes, guide, max_chain, 1),
        }
    }
}
