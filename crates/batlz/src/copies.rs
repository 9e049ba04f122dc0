//! The loop that every parser shares, and the compact form of its result.

use lzkit_index::lz77::drain_freeing;
use lzkit_phrase::{Parse, Phrase};

use crate::chains::Chains;

/// The copy that opens a phrase. With length 0 there is none.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Match {
    pub(crate) source: usize,
    pub(crate) length: usize,
}

/// A match, and where it stands in the text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PlacedMatch {
    pub(crate) position: u32,
    pub(crate) source: u32,
    pub(crate) length: u32,
}

/// A parse, as its copies from left to right. All other bytes are explicit, one after each copy.
#[derive(Clone, Debug)]
pub(crate) struct Copies {
    pub(crate) matches: Vec<PlacedMatch>,
    pub(crate) longest_chain: u32,
    pub(crate) chain_sum: u64,
}

impl Copies {
    /// Parses `text_len` bytes, with the match that `choose` gives for each phrase.
    ///
    /// `choose` gets the chains so far, whose number is the phrase's position, and the longest match
    /// that leaves an explicit byte. Its match must keep every chain within `max_chain`.
    ///
    /// Memory peaks while `choose` and its search structures are alive. Until then a copy takes only
    /// the 4 bytes of its source, since the chains tell its position and length.
    #[inline]
    pub(crate) fn choosing(
        text_len: usize,
        max_chain: u32,
        mut choose: impl FnMut(&Chains, usize) -> Match,
    ) -> Self {
        let (mut chains, mut sources) = (Chains::new(text_len, max_chain), Vec::new());
        while max_chain > 0 && chains.len() < text_len {
            let Match { source, length } = choose(&chains, text_len - chains.len() - 1);
            sources.extend((length > 0).then_some(source as u32));
            chains.push(source, length);
        }
        drop(choose);
        let mut matches = Vec::with_capacity(sources.len());
        matches.extend(chains.copies().zip(drain_freeing(sources)).map(|(bytes, source)| {
            PlacedMatch { position: bytes.start as u32, source, length: bytes.len() as u32 }
        }));
        CopiesBuilder { chains, matches }.finish()
    }

    /// The size in explicit bytes, if a copy and the byte after it take as much as `min_copy` of
    /// them. At 1 this is the number of phrases.
    pub(crate) fn size(&self, text_len: usize, min_copy: usize) -> usize {
        text_len
            - self.matches.iter().map(|copy| copy.length as usize + 1 - min_copy).sum::<usize>()
    }

    pub(crate) fn into_parse(self, text: &[u8]) -> Parse {
        let mut phrases = Vec::with_capacity(self.size(text.len(), 1));
        phrases.extend(self.into_phrases(text));
        Parse::from_phrases(phrases).expect("every source starts before its phrase")
    }

    pub(crate) fn into_phrases(self, text: &[u8]) -> impl Iterator<Item = Phrase> {
        let (mut copies, mut position) = (drain_freeing(self.matches).peekable(), 0);
        std::iter::from_fn(move || {
            let copy = copies.next_if(|copy| copy.position as usize == position);
            let (source, length) = copy.map_or((0, 0), |copy| (copy.source, copy.length));
            let &byte = text.get(position + length as usize)?;
            position += length as usize + 1;
            Some(Phrase::triple(source.into(), length.into(), byte))
        })
    }
}

/// The phrases of a parse so far, for a parser that takes some back.
pub(crate) struct CopiesBuilder {
    chains: Chains,
    matches: Vec<PlacedMatch>,
}

impl CopiesBuilder {
    pub(crate) fn new(text_len: usize, max_chain: u32) -> Self {
        Self { chains: Chains::new(text_len, max_chain), matches: Vec::new() }
    }

    #[inline]
    pub(crate) fn chains(&self) -> &Chains {
        &self.chains
    }

    /// The copies so far that start after `position`.
    #[inline]
    pub(crate) fn copies_after(&self, position: usize) -> &[PlacedMatch] {
        &self.matches[self.matches.partition_point(|copy| copy.position as usize <= position)..]
    }

    /// Appends a phrase: this copy, and an explicit byte.
    #[inline]
    pub(crate) fn push(&mut self, Match { source, length }: Match) {
        if length > 0 {
            let [position, source, length] =
                [self.chains.len(), source, length].map(|at| at as u32);
            self.matches.push(PlacedMatch { position, source, length });
        }
        self.chains.push(source, length);
    }

    /// Takes back the phrases from the one that starts at `position`.
    #[inline]
    pub(crate) fn truncate(&mut self, position: usize) {
        while self.matches.pop_if(|copy| copy.position as usize >= position).is_some() {}
        self.chains.truncate(position);
    }

    /// Any bytes after the last phrase are explicit.
    pub(crate) fn finish(self) -> Copies {
        let Self { chains, matches } = self;
        let (longest_chain, chain_sum) = (chains.max(0, chains.len()), chains.sum(0..chains.len()));
        Copies { matches, longest_chain, chain_sum }
    }
}
