//! The decoder that users run. It moves 16 or 32 bytes at a time, whatever a token asks for, and
//! leaves to the plain decoder's code every token that is malformed or close to a buffer's end.
//!
//! The loops are written once, and compiled twice: portably, and for AVX2 and BMI2.

#![allow(unsafe_code)]

mod copy;
mod dense;
pub(super) mod lanes;
mod packed;

use std::hint::black_box;

use super::Error;
use super::huffman::DecodeLanes;
use super::section::{Layout, Section, Sections};
use super::shape::Table;

/// Decodes a block's payload into `out`, which must have exactly the block's size.
///
/// No payload makes it read or write out of bounds, or shows what `out` held before. It allocates
/// only for Huffman-coded streams: at most seven times the size of a section.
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

type DecodePacked = fn(&Section, &Table, &mut [u8]) -> Result<(), Error>;

/// Compiles the decoder with the given attributes. The hot loops are closures, which inherit the
/// features, behind opaque pointers, so that each is a function with all of the registers.
macro_rules! specialise {
    ($(#[$features:meta])?) => {
        use super::*;

        $(#[$features])?
        #[allow(clippy::redundant_closure, reason = "only a closure inherits the features")]
        pub(in crate::fast) fn decode(payload: &[u8], out: &mut [u8]) -> Result<(), Error> {
            let lanes: DecodeLanes = |piece, room, bits, out| lanes::decode(piece, room, bits, out);
            let mut sections = Sections::new(payload, 0..out.len(), black_box(lanes));
            while let Some(section) = sections.next()? {
                match section.layout {
                    Layout::Packed(table) => {
                        let packed: DecodePacked = match (table.moves.literals, table.moves.copy) {
                            (8, 16) => |s, t, b| packed::decode::<8, 16>(s, t, b),
                            (16, 16) => |s, t, b| packed::decode::<16, 16>(s, t, b),
                            (8, _) => |s, t, b| packed::decode::<8, 32>(s, t, b),
                            (16, _) => |s, t, b| packed::decode::<16, 32>(s, t, b),
                            _ => |s, t, b| packed::decode::<32, 32>(s, t, b),
                        };
                        black_box(packed)(&section, table, out)?;
                    }
                    Layout::Dense { lengths } => {
                        let loops = dense::Loops {
                            read: |batch, section, cursor, to| batch.read(section, cursor, to),
                            apply: |batch, output| batch.apply(output),
                        };
                        dense::decode(&section, lengths.bytes(), out, black_box(loops))?;
                    }
                }
            }
            Ok(())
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
