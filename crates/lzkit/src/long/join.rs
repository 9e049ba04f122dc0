//! Putting the long repeats back into a block.

use std::ops::Range;

use lzkit_approx::Source;
use lzkit_codec::long::Copies;

use super::LongError;

/// Rebuilds a block in place, from the bytes that its copies leave, which lie at its end.
///
/// `earlier` starts with the member's bytes before the block.
pub(crate) fn join(
    copies: &Copies,
    earlier: &dyn Source,
    block: &mut [u8],
) -> Result<(), LongError> {
    let block_start = copies.block_start();
    if block.len() != copies.block_len() {
        return Err(LongError::Inconsistent { position: block_start });
    }
    // `rest` leads `written` by the length of the copies to come, so none overwrites unread bytes.
    let (mut written, mut rest) = (0, block.len() - copies.rest_len());
    for copy in copies.as_slice() {
        let start = (copy.start - block_start) as usize;
        block.copy_within(rest..rest + (start - written), written);
        rest += start - written;
        written = start + copy.length as usize;

        let source = copy.start - copy.distance;
        let inside = start + block_start.saturating_sub(source).min(copy.length) as usize;
        if inside > start {
            earlier.read_exact_at(source, &mut block[start..inside]).map_err(LongError::Read)?;
        }
        repeat_forward(block, inside..written, copy.distance as usize);
    }
    Ok(())
}

/// Makes each byte of `target` equal the one `distance` before it.
pub(super) fn repeat_forward(bytes: &mut [u8], target: Range<usize>, distance: usize) {
    let mut written = target.start;
    while written < target.end {
        // What is written is a whole number of periods, so each step can be twice the last.
        let source = target.start - distance;
        let count = (written - source).min(target.end - written);
        bytes.copy_within(source..source + count, written);
        written += count;
    }
}
