//! The decoder that users run. It moves 16 or 32 bytes at a time, whatever a token asks for, and
//! leaves to the plain decoder's code every token that is malformed or close to a buffer's end.
//!
//! The loops are written once, and compiled twice: portably, and for AVX2 and BMI2.

#![allow(unsafe_code)]

mod copy;
mod dense;
mod packed;

use super::Error;
use super::huffman::{DecodeLanes, Piece};
use super::section::{Layout, Section, Sections};
use super::shape::Table;

/// Decodes a block's payload into `out`, which must have exactly the block's size.
///
/// No payload makes it read or write out of bounds, or shows what `out` held before. It allocates
/// only for Huffman-coded streams: at most five times the size of a section.
///
/// # Errors
///
/// Unless `payload` is well formed and decodes to exactly `out.len()` bytes. What `out` then holds
/// is of no use.
pub fn decode(payload: &[u8], out: &mut [u8]) -> Result<(), Error> {
    #[cfg(target_arch = "x86_64")]
    if avx2::is_available() {
        // SAFETY: the processor has the features.
        return unsafe { avx2::decode(payload, out) };
    }
    portable::decode(payload, out)
}

/// Compiles the decoder with the given attributes. Each hot loop gets a function of its own, and so
/// all of the registers.
macro_rules! specialise {
    ($(#[$features:meta])?) => {
        use super::*;

        $(#[$features])?
        #[allow(clippy::redundant_closure, reason = "only a closure inherits the features")]
        pub(in crate::fast) fn decode(payload: &[u8], out: &mut [u8]) -> Result<(), Error> {
            let lanes: DecodeLanes = |piece, room, bits, out| Piece::lanes(piece, room, bits, out);
            let mut sections = Sections::new(payload, 0..out.len(), lanes);
            while let Some(section) = sections.next()? {
                match section.layout {
                    Layout::Packed(table) => match (table.most_literals, table.longest) {
                        (..=16, ..=16) => packed::<16, 16>(&section, table, out),
                        (..=16, _) => packed::<16, 32>(&section, table, out),
                        _ => packed::<32, 32>(&section, table, out),
                    },
                    Layout::Dense { lengths } => dense(&section, lengths.bytes(), out),
                }?;
            }
            Ok(())
        }

        $(#[$features])?
        #[inline(never)]
        fn packed<const LITERALS: usize, const COPY: usize>(
            section: &Section,
            table: &Table,
            block: &mut [u8],
        ) -> Result<(), Error> {
            packed::decode::<LITERALS, COPY>(section, table, block)
        }

        $(#[$features])?
        #[inline(never)]
        fn dense(section: &Section, lengths: &[u8], block: &mut [u8]) -> Result<(), Error> {
            dense::decode(section, lengths, block)
        }
    };
}

pub(super) mod portable {
    specialise!();
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    specialise!(#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]);

    pub(super) fn is_available() -> bool {
        is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
    }
}
