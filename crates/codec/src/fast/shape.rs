//! Writing the table of a packed section.

pub(super) use lzkit_decode::fast::shape::{COUNTED, MoveWidths, Shape};

use crate::bits::BitWriter;

/// Appends a table of 1 to 256 ascending shapes.
pub(super) fn write_table(shapes: &[Shape], out: &mut Vec<u8>) {
    out.push((shapes.len() - 1) as u8);
    let (mut bits, mut last) = (BitWriter::new(), 0);
    for key in shapes.iter().map(|shape| shape.key()) {
        bits.write_gamma(key - last);
        last = key;
    }
    out.extend(bits.finish());
}
