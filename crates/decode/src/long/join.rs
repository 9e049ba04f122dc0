//! Putting the long-range copies back into a block.

use super::Copies;
use crate::overlap::copy_match;

/// Rebuilds `block` in place, from its rest, which lies at its end.
///
/// `read_earlier` fills a buffer with the member's bytes from a position before the block.
#[inline]
pub fn join<E>(
    copies: &Copies,
    block: &mut [u8],
    mut read_earlier: impl FnMut(u64, &mut [u8]) -> Result<(), E>,
) -> Result<(), E> {
    assert_eq!(block.len(), copies.block_len());
    let block_start = copies.block_start();
    // `rest` leads `written` by the length of the copies to come, so none overwrites unread bytes.
    let (mut written, mut rest) = (0, block.len() - copies.rest_len());
    for copy in copies.as_slice() {
        let start = (copy.start - block_start) as usize;
        block.copy_within(rest..rest + (start - written), written);
        rest += start - written;
        written = start + copy.length as usize;

        // From `inside` on, the copy's source lies in this block.
        let source = copy.start - copy.distance;
        let inside = start + block_start.saturating_sub(source).min(copy.length) as usize;
        if inside > start {
            read_earlier(source, &mut block[start..inside])?;
        }
        copy_match(block, inside..written, copy.distance as usize);
    }
    Ok(())
}
