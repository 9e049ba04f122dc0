use super::Error;
use super::cost::check_size;

/// A symbol of a text: `u8`, `u16` or `u32`.
pub trait Symbol: Copy + Into<u32> + sealed::Sealed {
    /// The text itself, if its symbols are bytes.
    fn as_bytes(_text: &[Self]) -> Option<&[u8]> {
        None
    }
}

impl Symbol for u8 {
    fn as_bytes(text: &[u8]) -> Option<&[u8]> {
        Some(text)
    }
}
impl Symbol for u16 {}
impl Symbol for u32 {}

mod sealed {
    pub trait Sealed {}
    impl Sealed for u8 {}
    impl Sealed for u16 {}
    impl Sealed for u32 {}
}

/// A text's strings of k and of k + 1 symbols, renamed to small integers: the paper's T_k and
/// T_{k+1} (section 5).
#[derive(Debug)]
pub struct Grams {
    pub(super) length: usize,
    pub(super) order: usize,
    /// The k + 1 symbols that start at each position that has so many.
    pub(super) grams: Ids,
    /// The first k symbols of each of those. At order 0 there is one context, and this is `None`.
    pub(super) contexts: Option<Ids>,
}

/// A string over the integers below `counts.len()`, and how often each occurs.
#[derive(Debug)]
pub(super) struct Ids {
    pub(super) ids: Vec<u32>,
    pub(super) counts: Vec<u32>,
}

impl Grams {
    /// Renames the grams of `text` for an entropy of order k.
    ///
    /// Takes O(n (k + 1)) time, or O(n log n) more if a symbol exceeds both n and 2¹⁶. Keeps 4
    /// bytes per symbol at order 0, and otherwise 8.
    pub fn new<S: Symbol>(text: &[S], order: usize) -> Result<Self, Error> {
        check_size(order, text.len())?;
        let (mut grams, mut contexts) = (Ids::of_symbols(text), None);
        if order > 0 {
            let symbol_counts = grams.counts.clone();
            let mut by_symbol = vec![0; text.len()];
            for (position, slot) in (0..).zip(grams.slots()) {
                by_symbol[slot as usize] = position;
            }
            for width in 1..=order {
                // Freed first, to lower the peak.
                contexts.take();
                // The last gram has no symbol after it.
                if let Some(id) = grams.ids.pop() {
                    grams.counts[id as usize] -= 1;
                }
                let longer = grams.extended(width, &by_symbol, &symbol_counts);
                contexts = Some(std::mem::replace(&mut grams, longer));
            }
        }
        Ok(Self { length: text.len(), order, grams, contexts })
    }

    /// How many distinct strings of k + 1 symbols the text has. At order 0 this is σ.
    pub fn distinct(&self) -> usize {
        self.grams.counts.len()
    }
}

impl Ids {
    fn of_symbols<S: Symbol>(text: &[S]) -> Self {
        let mut ids: Vec<u32> = text.iter().map(|&symbol| symbol.into()).collect();
        let mut largest = ids.iter().max().map_or(0, |&id| id as usize);
        if largest > text.len().max(1 << 16) {
            let mut sorted = ids.clone();
            sorted.sort_unstable();
            sorted.dedup();
            ids.iter_mut().for_each(|id| *id = sorted.partition_point(|other| other < id) as u32);
            largest = sorted.len();
        }
        let (mut names, mut counts) = (vec![u32::MAX; largest + 1], Vec::new());
        for id in &mut ids {
            let name = &mut names[*id as usize];
            if *name == u32::MAX {
                *name = counts.len() as u32;
                counts.push(0);
            }
            *id = *name;
            counts[*id as usize] += 1;
        }
        Self { ids, counts }
    }

    /// Where each id's positions begin in a stable sort by id.
    pub(super) fn first_slots(&self) -> Vec<u32> {
        let first = |next: &mut u32, &count: &u32| Some(std::mem::replace(next, *next + count));
        self.counts.iter().scan(0, first).collect()
    }

    /// Where each position goes in a stable sort by id.
    pub(super) fn slots(&self) -> impl Iterator<Item = u32> {
        let mut next = self.first_slots();
        self.ids.iter().map(move |&id| {
            next[id as usize] += 1;
            next[id as usize] - 1
        })
    }

    /// Names the grams that are one symbol longer than these, which have `width` symbols. Taking
    /// one last symbol at a time lets a plain array tell which pairs are new.
    fn extended(&self, width: usize, mut by_symbol: &[u32], symbol_counts: &[u32]) -> Self {
        let (mut ids, mut counts) = (vec![0; self.ids.len()], Vec::new());
        // One more than the name that each gram's extension last got.
        let mut latest = vec![0; self.counts.len()];
        for &symbol_count in symbol_counts {
            let positions;
            (positions, by_symbol) = by_symbol.split_at(symbol_count as usize);
            let earlier_names = counts.len() as u32;
            for start in positions.iter().filter_map(|&last| (last as usize).checked_sub(width)) {
                let name = &mut latest[self.ids[start] as usize];
                if *name <= earlier_names {
                    counts.push(0);
                    *name = counts.len() as u32;
                }
                ids[start] = *name - 1;
                counts[ids[start] as usize] += 1;
            }
        }
        Self { ids, counts }
    }
}
