//! Groups of pages, priced by what the Burrows-Wheeler transform and move-to-front make of them.

mod minima;
mod ranks;
mod rows;

use std::collections::BTreeMap;
use std::ops::Range;

use crate::path::longest_span;
use crate::{Bits, Error, Partition, Search, Windows, lazy, shortest_path};
use ranks::{Editor, Ranks};
use rows::Rows;

/// Editing the ranks for one byte takes about as long as recounting them for this many.
const EDIT_COST: usize = 64;

/// Windows over pages, each sized by an order-0 price of MTF(BWT(its pages)): the paper's Theorem 5
/// and Appendix B.
///
/// Each page ends with a separator of its own, which sorts after all bytes and all earlier
/// separators, and which move-to-front passes over. Offsets count the separators.
///
/// A byte enters or leaves a window in O(σ log n) time. All windows together take 22 bytes per byte,
/// and each takes 1 KiB.
///
/// ```
/// use lzkit_partition::{Bits, PageWindows, Search, shortest_path};
///
/// let pages = ["abababababababab", "abababababab", "xyzxyzxyzxyzxyz", "xyzxyzxyzxyz"];
/// // A rank of 0 is free, any other takes a byte, and a group takes a bit.
/// let price = |ranks: &[u32; 256], _pages| Bits::whole(1 + 8 * ranks[1..].iter().sum::<u32>() as u64);
/// let mut windows = PageWindows::new(&pages, price)?;
/// let groups = shortest_path(&mut windows, Search::Within(0.1), None, |_| ())?;
/// assert_eq!(windows.pages_before(groups.ends[groups.ends.len() - 1]), 4);
/// # Ok::<(), lzkit_partition::Error>(())
/// ```
#[derive(Debug)]
pub struct PageWindows<F> {
    rows: Rows,
    editor: Editor,
    price: F,
    /// The offset of each page, and of the end.
    offsets: Vec<usize>,
    start: usize,
    /// Each window's end, unless the start has passed that.
    ends: Vec<usize>,
    /// By their ends, which are after the start. Windows that end alike share the work.
    groups: BTreeMap<usize, Group>,
}

#[derive(Debug)]
struct Group {
    windows: usize,
    /// `None` after a change so large that counting afresh is quicker.
    ranks: Option<Ranks>,
}

impl<F: FnMut(&[u32; 256], usize) -> Bits> PageWindows<F> {
    /// Sorts the suffixes of `pages`, in O(n) time. `price` is given how often move-to-front writes
    /// each rank for a group, and how many pages the group has.
    ///
    /// # Errors
    /// If the pages have 2³⁰ bytes or more with their separators, or 2³¹/3 if there are over 65,280.
    pub fn new(pages: &[impl AsRef<[u8]>], price: F) -> Result<Self, Error> {
        let mut offsets = vec![0];
        for page in pages {
            offsets.push(offsets[offsets.len() - 1] + page.as_ref().len() + 1);
        }
        crate::bwt::suffixes::checked_width(offsets[pages.len()], 255 + pages.len())?;
        let (rows, editor) = (Rows::new(pages)?, Editor::default());
        Ok(Self {
            rows,
            editor,
            price,
            offsets,
            start: 0,
            ends: Vec::new(),
            groups: BTreeMap::new(),
        })
    }

    /// Groups the pages as [`shortest_path`] does, but within 1 + ε usually far sooner.
    ///
    /// An edit touches σ rows on average, so counting a group afresh is often quicker than moving a
    /// window by one page. This therefore counts only the groups that the bound needs. If those come
    /// to as much work as the windows would, it moves the windows after all, which keeps Theorem 5's
    /// time. `progress` is told the number of bytes counted so far.
    ///
    /// # Errors
    /// Those of [`shortest_path`].
    pub fn group(
        &mut self,
        search: Search,
        max_piece: Option<usize>,
        mut progress: impl FnMut(usize),
    ) -> Result<Partition, Error> {
        search.check()?;
        let (pages, mut counted) = (self.units(), 0);
        if let (Search::Within(epsilon), 1..) = (search, pages) {
            let max_piece = max_piece.unwrap_or(usize::MAX);
            let span = longest_span(self, max_piece)?;
            let windows = span.min((f64::from(span.ilog2()) / epsilon) as usize).max(1);
            let budget = self.offsets[pages].saturating_mul(EDIT_COST * windows);
            let offsets = self.offsets.clone();
            let found = lazy::search(&offsets, epsilon, max_piece, budget, |pages| {
                let bytes = self.bytes(pages.clone());
                counted += bytes.len();
                progress(counted);
                (self.price)(&ranks::recount(&mut self.rows, bytes), pages.len())
            })?;
            if let Some(mut found) = found {
                found.ends.iter_mut().for_each(|end| *end = offsets[*end]);
                return Ok(found);
            }
        }
        shortest_path(self, search, max_piece, |done| progress(counted + done))
    }

    /// How many pages end by `offset`, such as the end of a piece.
    pub fn pages_before(&self, offset: usize) -> usize {
        self.offsets.partition_point(|&start| start <= offset) - 1
    }

    /// The numbers of the bytes of these pages.
    fn bytes(&self, pages: Range<usize>) -> Range<usize> {
        self.offsets[pages.start] - pages.start..self.offsets[pages.end] - pages.end
    }
}

impl<F: FnMut(&[u32; 256], usize) -> Bits> Windows for PageWindows<F> {
    fn units(&self) -> usize {
        self.offsets.len() - 1
    }

    fn offset(&self, unit: usize) -> usize {
        self.offsets[unit]
    }

    fn open(&mut self, count: usize) {
        self.rows.restore();
        self.groups.clear();
        (self.start, self.ends) = (0, vec![0; count]);
    }

    fn clear(&mut self) {
        self.groups.clear();
        self.ends.fill(0);
    }

    fn start(&self) -> usize {
        self.start
    }

    fn end(&self, window: usize) -> usize {
        self.ends[window].max(self.start)
    }

    fn remove(&mut self) {
        let page = self.bytes(self.start..self.start + 1);
        self.start += 1;
        self.groups.remove(&self.start);
        let mut edited = Vec::new();
        for (&end, group) in &mut self.groups {
            let limit = self.offsets[end] - end;
            group.ranks.take_if(|_| limit - page.end < EDIT_COST * page.len());
            edited.extend(group.ranks.as_mut().map(|ranks| (limit, ranks)));
        }
        for byte in page {
            self.rows.retire(byte);
            for (limit, ranks) in &mut edited {
                self.editor.apply(&self.rows, byte, *limit, -1, ranks);
            }
        }
    }

    fn append(&mut self, window: usize) {
        let end = self.end(window);
        let (held, page) = (self.bytes(self.start..end), self.bytes(end..end + 1));
        let mut ranks = None;
        if let Some(group) = self.groups.get_mut(&end) {
            ranks = group.ranks.filter(|_| held.len() >= EDIT_COST * page.len());
            group.windows -= 1;
            if group.windows == 0 {
                self.groups.remove(&end);
            }
        }
        let group = self.groups.entry(end + 1).or_insert(Group { windows: 0, ranks: None });
        group.windows += 1;
        if let (None, Some(mut ranks)) = (&group.ranks, ranks) {
            page.for_each(|byte| self.editor.apply(&self.rows, byte, byte, 1, &mut ranks));
            group.ranks = Some(ranks);
        }
        self.ends[window] = end + 1;
    }

    fn size(&mut self, window: usize) -> Bits {
        let pages = self.start..self.end(window);
        let bytes = self.bytes(pages.clone());
        let Some(group) = self.groups.get_mut(&pages.end) else { return Bits::ZERO };
        let ranks = group.ranks.get_or_insert_with(|| ranks::recount(&mut self.rows, bytes));
        (self.price)(ranks, pages.len())
    }
}
