//! The loop over packed tokens: two fixed moves each, and no branch that depends on a length.

use core::hint::select_unpredictable;

use super::copy::{self, vector};
use crate::fast::Error;
use crate::fast::plain::Output;
use crate::fast::section::Section;
use crate::fast::shape::ShapeTable;
use crate::fast::token::TokenReader;

/// The tokens between two checks of the buffers' ends.
const GROUP: usize = 4;

/// Decodes a section. It panics if a shape that is not counted has more than `LITERALS` literals
/// or a length over `MATCHES`.
#[inline(always)]
pub(super) fn decode<const LITERALS: usize, const MATCHES: usize, const HISTORY: bool>(
    section: &Section,
    table: &ShapeTable,
    block: &mut [u8],
) -> Result<(), Error> {
    assert!(
        usize::from(table.moves().literals) <= LITERALS
            && usize::from(table.moves().matches) <= MATCHES
    );
    let (mut reader, mut output) = (TokenReader::default(), Output::new(section, block));
    let heads = section.heads.bytes();
    // A group that starts below these limits stays within each buffer. A counted shape stops the
    // group, but only after its first move.
    let limits = Limits {
        head: heads.len().saturating_sub(GROUP - 1),
        bit: section.bits.readable.len().saturating_sub(4 * GROUP).saturating_mul(8),
        literal: output.literals.readable.len().saturating_sub(GROUP * LITERALS),
        position: output.bytes.len().saturating_sub(GROUP * (LITERALS + MATCHES) + 1),
    };
    loop {
        // SAFETY: the table and the limits are as checked and made above.
        unsafe {
            quick_tokens::<LITERALS, MATCHES, HISTORY>(
                section,
                table,
                &limits,
                &mut reader,
                &mut output,
            )
        };
        let Some(&head) = heads.get(reader.head) else { break };
        copy::apply::<HISTORY>(&mut output, reader.packed(section, table, head)?)?;
    }
    reader.finish(section)?;
    output.finish()
}

struct Limits {
    head: usize,
    bit: usize,
    literal: usize,
    position: usize,
}

/// Runs up to the first token that is counted, overlaps its source, is malformed or is near a limit.
///
/// # Safety
///
/// Shapes that are not counted must fit the two moves, and `limits` must leave room for a group.
#[inline(always)]
unsafe fn quick_tokens<const LITERALS: usize, const MATCHES: usize, const HISTORY: bool>(
    section: &Section,
    table: &ShapeTable,
    limits: &Limits,
    reader: &mut TokenReader,
    output: &mut Output,
) {
    let (base, literals) = (output.bytes.as_mut_ptr(), output.literals.readable.as_ptr());
    let (heads, bits) = (section.heads.readable.as_ptr(), section.bits.readable.as_ptr());
    let (mut head, mut bit, mut offset) = (reader.head, reader.bit, reader.repeat_offsets[0]);
    let (mut position, mut literal) = (output.position, output.literal);
    let history = output.history;
    'groups: while head < limits.head
        && position < limits.position
        && literal < limits.literal
        && bit < limits.bit
    {
        let mut word = 0;
        for index in 0..GROUP {
            // SAFETY: the limits leave room for the group's heads, for two loads of bits 56 bits
            // apart, and for its moves. A source lies in the history, or in the block before its target.
            unsafe {
                if index % 2 == 0 {
                    word = copy::bits(bits, bit);
                }
                let row = usize::from(*heads.add(head + index));
                let (shape, length) = (&table.shapes[row], table.quick_lengths[row]);
                let field = word as u32 & table.masks[row];
                offset = select_unpredictable(field == 0, offset, field);
                vector::<LITERALS>(literals.add(literal), base.add(position));
                let match_start = position + usize::from(shape.literals);
                let source =
                    copy::find_source::<HISTORY>(base, history, match_start, offset, length);
                let Some(source) = source.filter(|_| offset >= length) else {
                    head += index;
                    break 'groups;
                };
                vector::<MATCHES>(source, base.add(match_start));
                position = match_start + length as usize;
                literal += usize::from(shape.literals);
                bit += usize::from(shape.width);
                word >>= shape.width;
            }
        }
        head += GROUP;
    }
    // If the token that stopped the group has changed the offset, it will do so again.
    (reader.head, reader.bit, reader.repeat_offsets[0]) = (head, bit, offset);
    (output.position, output.literal) = (position, literal);
}
