//! A parse in the making, and its compact form.

use lzkit_phrase::Phrase;

use crate::chains::Chains;

/// The copy that opens a phrase. With length 0 there is none.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Match {
    pub(crate) source: usize,
    pub(crate) length: usize,
}

/// A match, and where it stands in the text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placed {
    pub(crate) position: u32,
    pub(crate) source: u32,
    pub(crate) length: u32,
}

/// A parse, as its copies from left to right. All other bytes are explicit, one after each copy.
pub(crate) struct Copies {
    pub(crate) placed: Vec<Placed>,
    pub(crate) longest_chain: u32,
}

impl Copies {
    /// Parses `text_len` bytes, with the match that `choose` gives for each phrase.
    ///
    /// `choose` gets the chains so far, whose number is the phrase's position, and the longest match
    /// that leaves an explicit byte. Its match must keep every chain within `max_chain`.
    #[inline]
    pub(crate) fn choosing(
        text_len: usize,
        max_chain: u32,
        mut choose: impl FnMut(&Chains, usize) -> Match,
    ) -> Self {
        let (mut chains, mut copies) = (Chains::new(text_len, max_chain), Vec::new());
        while max_chain > 0 && chains.len() < text_len {
            let position = chains.len();
            let Match { source, length } = choose(&chains, text_len - position - 1);
            if length > 0 {
                let [position, source, length] = [position, source, length].map(|at| at as u32);
                copies.push(Placed { position, source, length });
            }
            chains.push(source, length);
        }
        Self { placed: copies, longest_chain: chains.max(0, text_len) }
    }

    pub(crate) fn into_phrases(self, text: &[u8]) -> impl Iterator<Item = Phrase> {
        let (mut copies, mut position) = (self.placed.into_iter().peekable(), 0);
        std::iter::from_fn(move || {
            let copy = copies.next_if(|copy| copy.position as usize == position);
            let (source, length) = copy.map_or((0, 0), |copy| (copy.source, copy.length));
            let &byte = text.get(position + length as usize)?;
            position += length as usize + 1;
            Some(Phrase::triple(source.into(), length.into(), byte))
        })
    }
}
