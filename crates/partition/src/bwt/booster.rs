//! The booster of Ferragina, Giancarlo, Manzini and Sciortino (JACM 2005).

use lzkit_cost::entropy::Pricer;

use super::Bwt;
use crate::{Bits, Cost, Error, Partition, Symbol};

/// A node of the suffix tree. What lies under it is at the top of two stacks.
#[derive(Clone, Copy)]
struct Node {
    depth: u32,
    /// Where its children's histograms begin.
    first_count: usize,
    /// Where the ends of its best pieces begin.
    first_end: usize,
    bits: Bits,
}

impl<S: Symbol> Bwt<S> {
    /// The cheapest partition in which each piece is all that lies under one node of the suffix tree.
    ///
    /// Takes O(nσ log σ) time at worst, and 40 bytes for each node on the tree's longest path.
    ///
    /// # Errors
    /// If the cost is out of range, or its order is not 0.
    pub fn booster(&self, cost: &Cost) -> Result<Partition, Error> {
        if cost.order > 0 {
            return Err(Error::BoosterOrder(cost.order));
        }
        let pricer = Pricer::new(cost, self.symbols.len())?;
        let leaf_bits = pricer.of_counts([1]);
        let (mut path, mut counts) = (Vec::<Node>::new(), Vec::new());
        let mut best = Partition::default();
        for (end, &symbol) in (1..).zip(&self.symbols) {
            let (first_count, first_end) = (counts.len(), best.ends.len());
            let mut child = Node { depth: 0, first_count, first_end, bits: leaf_bits };
            counts.push((symbol.into(), 1));
            best.ends.push(end);

            let next_depth = self.depths.get(end).copied();
            while let Some(parent) = path.pop_if(|parent| Some(parent.depth) > next_depth) {
                child = Node { bits: parent.bits + child.bits, ..parent };
                add_up(&mut counts, child.first_count);
                let whole = pricer.of_counts(counts[child.first_count..].iter().map(|pair| pair.1));
                if whole <= child.bits {
                    best.ends.truncate(child.first_end);
                    best.ends.push(end);
                    child.bits = whole;
                }
            }
            match (path.last_mut(), next_depth) {
                (_, None) => best.bits = child.bits,
                (Some(parent), Some(depth)) if parent.depth == depth => parent.bits += child.bits,
                (_, Some(depth)) => path.push(Node { depth, ..child }),
            }
        }
        if best.bits == Bits::MAX { Err(Error::Overflow) } else { Ok(best) }
    }
}

/// Makes one histogram of the symbols and counts from `first` on.
fn add_up(counts: &mut Vec<(u32, u32)>, first: usize) {
    // The children's histograms are sorted runs, which the stable sort merges.
    counts[first..].sort_by_key(|pair| pair.0);
    let mut last = first;
    for index in first + 1..counts.len() {
        if counts[index].0 == counts[last].0 {
            counts[last].1 += counts[index].1;
        } else {
            last += 1;
            counts[last] = counts[index];
        }
    }
    counts.truncate(last + 1);
}
