//! Codeword lengths of optimal prefix codes.

#[cfg(test)]
mod tests;

/// The largest limit that [`code_lengths`] accepts.
pub const MAX_LENGTH: u8 = 32;

/// Why no code could be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The length limit is out of range.
    #[error("the longest codeword must have 1 to {MAX_LENGTH} bits, not {0}")]
    MaxLength(u8),
    /// There are more symbols than codewords.
    #[error("{symbols} symbols do not fit in codewords of at most {max_length} bits")]
    TooManySymbols {
        /// How many symbols occur.
        symbols: usize,
        /// The limit that was asked for.
        max_length: u8,
    },
}

/// Returns each symbol's codeword length in a prefix code of least total size among those with no
/// codeword longer than `max_length`.
///
/// A symbol that does not occur gets 0, and a lone symbol gets 1. With two or more symbols the code
/// is complete: its Kraft sum is 1. Of two symbols with equal counts, the later never gets the
/// longer codeword.
///
/// Takes O(σ log σ) time for σ symbols (Huffman, 1952). When the limit binds, it takes
/// O(σ · `max_length`) time and bytes (package-merge: Larmore and Hirschberg, 1990).
///
/// ```
/// let lengths = lzkit_cost::huffman::code_lengths(&[8, 0, 4, 2, 1, 1], 3)?;
/// assert_eq!(lengths, [1, 0, 3, 3, 3, 3]);
/// # Ok::<(), lzkit_cost::huffman::Error>(())
/// ```
pub fn code_lengths(counts: &[u32], max_length: u8) -> Result<Vec<u8>, Error> {
    if !(1..=MAX_LENGTH).contains(&max_length) {
        return Err(Error::MaxLength(max_length));
    }
    let mut leaves: Vec<(u32, usize)> =
        counts.iter().copied().zip(0..).filter(|&(count, _)| count > 0).collect();
    if leaves.len() as u64 > 1 << max_length {
        return Err(Error::TooManySymbols { symbols: leaves.len(), max_length });
    }
    leaves.sort_unstable();
    let weights: Vec<u64> = leaves.iter().map(|&(count, _)| u64::from(count)).collect();

    let mut depths = if weights.len() < 2 { vec![1] } else { huffman_depths(&weights) };
    if depths[0] > max_length {
        depths = package_merge_depths(&weights, max_length);
    }
    let mut lengths = vec![0; counts.len()];
    for (&(_, symbol), depth) in leaves.iter().zip(depths) {
        lengths[symbol] = depth;
    }
    Ok(lengths)
}

/// The leaves' depths in a Huffman tree, for two or more ascending weights. The first is deepest.
fn huffman_depths(weights: &[u64]) -> Vec<u8> {
    // Inner nodes are made in ascending order of weight, so two queues replace a heap.
    let leaves = weights.len();
    let mut inner: Vec<u64> = Vec::with_capacity(leaves - 1);
    let mut parents = vec![0; 2 * leaves - 1];
    let (mut next_leaf, mut next_inner) = (0, 0);
    for node in leaves..2 * leaves - 1 {
        let mut weight = 0;
        for _ in 0..2 {
            let leaf_weight = weights.get(next_leaf).copied().unwrap_or(u64::MAX);
            let inner_weight = inner.get(next_inner).copied().unwrap_or(u64::MAX);
            let takes_leaf = leaf_weight <= inner_weight;
            weight += leaf_weight.min(inner_weight);
            parents[if takes_leaf { next_leaf } else { leaves + next_inner }] = node;
            next_leaf += usize::from(takes_leaf);
            next_inner += usize::from(!takes_leaf);
        }
        inner.push(weight);
    }
    // Weights grow at least like Fibonacci numbers towards the root, so a depth is below 93.
    let mut depths = vec![0u8; parents.len()];
    for node in (0..parents.len() - 1).rev() {
        depths[node] = depths[parents[node]] + 1;
    }
    depths.truncate(leaves);
    depths
}

/// The leaves' depths in a best tree of limited height, for two or more ascending weights.
fn package_merge_depths(weights: &[u64], max_length: u8) -> Vec<u8> {
    // Each level merges the leaves with pairs of the deeper level's items. The walk back needs to
    // know only which items were leaves.
    let mut levels: Vec<Vec<bool>> = Vec::with_capacity(max_length.into());
    let mut items: Vec<u64> = Vec::new();
    for _ in 0..max_length {
        let packages: Vec<u64> = items.chunks_exact(2).map(|pair| pair[0] + pair[1]).collect();
        let mut is_leaf = vec![false; weights.len() + packages.len()];
        items.clear();
        let mut next_leaf = 0;
        for (index, takes_leaf) in is_leaf.iter_mut().enumerate() {
            let leaf_weight = weights.get(next_leaf).copied().unwrap_or(u64::MAX);
            let package_weight = packages.get(index - next_leaf).copied().unwrap_or(u64::MAX);
            *takes_leaf = leaf_weight <= package_weight;
            items.push(leaf_weight.min(package_weight));
            next_leaf += usize::from(*takes_leaf);
        }
        levels.push(is_leaf);
    }
    let mut depths = vec![0; weights.len()];
    let mut chosen = 2 * weights.len() - 2;
    for is_leaf in levels.iter().rev() {
        let chosen_leaves = is_leaf[..chosen].iter().filter(|&&is_leaf| is_leaf).count();
        depths[..chosen_leaves].iter_mut().for_each(|depth| *depth += 1);
        chosen = 2 * (chosen - chosen_leaves);
    }
    depths
}
