//! The decoder that users run. It moves 16 or 32 bytes at a time, whatever a token asks for, and
//! leaves to the plain decoder's code every token that is malformed or close to a buffer's end.
//!
//! The loops are written once, and compiled twice: portably, and for AVX2 and BMI2. What they call is
//! inlined by force, to get those instructions. WebAssembly has no such need and is downloaded, so
//! there the larger helpers, here and in `chain`, are left to the compiler.

#![allow(unsafe_code)]

mod copy;
mod dense;
pub(super) mod groups;
pub(super) mod lanes;
mod packed;
mod restore;
mod strided;
pub(super) mod vector;

use core::hint::black_box;

use super::Error;
use super::filter::{self, Region, Regions};
use super::huffman::LANES;
use super::plain;
use super::section::{Layout, Section, Sections};
use super::shape::ShapeTable;
use super::stream::{PieceLoops, StreamBuffers};
use crate::dictionary::Prepared;
use dense::ApplyQuickly;

/// Decodes a block's payload into `out`, which must have exactly the block's size.
///
/// No payload makes it read or write out of bounds, or shows what `out` held before. It allocates
/// only for coded streams and transposed regions: at most eight times the size of a section, and 1 MiB.
///
/// # Errors
///
/// Unless `payload` is well formed and decodes to exactly `out.len()` bytes. What `out` then holds
/// is of no use.
pub fn decode(payload: &[u8], out: &mut [u8]) -> Result<(), Error> {
    decode_reusing(payload, None, out, &mut StreamBuffers::default())
}

/// Like [`decode`], but takes a dictionary, and allocates only if `buffers` must grow.
pub fn decode_reusing(
    payload: &[u8],
    dictionary: Option<&Prepared>,
    out: &mut [u8],
    buffers: &mut StreamBuffers,
) -> Result<(), Error> {
    #[cfg(target_arch = "x86_64")]
    if has_avx2::get() {
        // SAFETY: the processor has the features.
        return unsafe { avx2::decode(payload, dictionary, out, buffers) };
    }
    portable::decode(payload, dictionary, out, buffers)
}

/// Like [`decode`], as on a processor without AVX2, so that tests reach that code on any.
pub fn decode_portable(payload: &[u8], out: &mut [u8]) -> Result<(), Error> {
    decode_portable_with(payload, None, out)
}

/// Like [`decode_portable`], for a payload that may have been written with a dictionary.
pub fn decode_portable_with(
    payload: &[u8],
    dictionary: Option<&Prepared>,
    out: &mut [u8],
) -> Result<(), Error> {
    portable::decode(payload, dictionary, out, &mut StreamBuffers::default())
}

// Unlike the standard library's macro, this also asks the processor in a `no_std` build.
#[cfg(target_arch = "x86_64")]
cpufeatures::new!(has_avx2, "avx2", "bmi1", "bmi2", "lzcnt", "popcnt");

/// Every token of a block this short is close to its end, so setting up a loop would be a waste.
const SHORT_BLOCK: usize = copy::OVERSHOOT;

/// Whether to leave out special cases that gain less than their code costs to download.
const SPARES_CODE: bool = cfg!(target_arch = "wasm32");

type DecodePacked = fn(&Section, &ShapeTable, &mut [u8]) -> Result<(), Error>;
type Restore = fn(&Region, &mut [u8], &mut [u8]);

/// Compiles the decoder with the given attributes. The hot loops are closures, which inherit the
/// features, behind opaque pointers, so that each is a function with all of the registers.
macro_rules! specialise {
    ($(#[$features:meta])? $vector:ty) => {
        use super::*;

        $(#[$features])?
        #[allow(clippy::redundant_closure, reason = "only a closure inherits the features")]
        pub(super) fn decode(
            mut payload: &[u8],
            dictionary: Option<&Prepared>,
            out: &mut [u8],
            buffers: &mut StreamBuffers,
        ) -> Result<(), Error> {
            let loops = PieceLoops {
                lanes: |table, input, at, out| lanes::decode::<LANES>(table, input, at, out),
                half_lanes: |table, input, at, out| lanes::decode::<{ LANES / 2 }>(table, input, at, out),
                groups: |groups, out| groups::unpack::<$vector>(groups, out),
            };
            let regions = Regions::split_off(&mut payload, out.len())?;
            let mut sections = Sections::with_loops(payload, 0..out.len(), buffers, black_box(loops));
            sections.set_dictionary(dictionary);
            while let Some(section) = sections.next()? {
                match section.history.len() {
                    _ if !SPARES_CODE && out.len() <= SHORT_BLOCK => plain::decode_section(&section, out)?,
                    0 => decode_section::<false>(&section, out)?,
                    _ => decode_section::<true>(&section, out)?,
                }
            }
            let restore: Restore = |region, out, copy| restore::restore::<$vector>(region, out, copy);
            for region in regions {
                let region = region?;
                black_box(restore)(&region, out, filter::room(&region, &mut buffers.0[0])?);
            }
            Ok(())
        }

        /// Only the loops for a `HISTORY` spend time on where a source lies.
        $(#[$features])?
        #[inline]
        #[allow(clippy::redundant_closure, reason = "only a closure inherits the features")]
        fn decode_section<const HISTORY: bool>(section: &Section, out: &mut [u8]) -> Result<(), Error> {
            let plain_literals: ApplyQuickly = |batch, count, to| {
                // SAFETY: it is called as an unsafe function, with the same conditions.
                unsafe { batch.apply_quickly::<false, HISTORY>(count, to) }
            };
            let differences: ApplyQuickly = |batch, count, to| {
                // SAFETY: as above.
                unsafe { batch.apply_quickly::<true, false>(count, to) }
            };
            match section.layout {
                Layout::Packed(table) => {
                    let moves = table.moves();
                    let packed: DecodePacked = match (moves.literals, moves.matches) {
                        (8, 16) if !SPARES_CODE => |s, t, b| packed::decode::<8, 16, HISTORY>(s, t, b),
                        (8 | 16, 16) => |s, t, b| packed::decode::<16, 16, HISTORY>(s, t, b),
                        (8, _) if !SPARES_CODE => |s, t, b| packed::decode::<8, 32, HISTORY>(s, t, b),
                        (8 | 16, _) => |s, t, b| packed::decode::<16, 32, HISTORY>(s, t, b),
                        _ => |s, t, b| packed::decode::<32, 32, HISTORY>(s, t, b),
                    };
                    black_box(packed)(section, table, out)
                }
                Layout::Dense { lengths } => {
                    let loops = dense::Loops {
                        read: |batch, s, reader, base, to| batch.read::<HISTORY>(s, reader, base, to),
                        apply: plain_literals,
                    };
                    dense::decode(section, lengths.bytes(), out, black_box(loops))
                }
                Layout::Strided(fields) => {
                    let loops = strided::Loops {
                        read: |reader, heads, batch, to| reader.read(heads, batch, to),
                        apply: if fields.has_differences { differences } else { plain_literals },
                    };
                    strided::decode(section, &fields, out, black_box(loops))
                }
            }
        }
    };
}

mod portable {
    specialise!(vector::Baseline);
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    specialise!(
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        core::arch::x86_64::__m128i
    );
}
