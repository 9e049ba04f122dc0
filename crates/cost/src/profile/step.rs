use super::Profile;

/// The processor on which `lzkit calibrate` measured the built-in times, as `docs/budgets.md` tells.
pub(super) const BUILT_IN_MACHINE: &str = "AMD EPYC (family 26, model 2)";

/// Declares each step once, with its description, its key in a profile and its built-in time.
///
/// A new step goes last, since clients may rely on the order. It needs an `else`: its time in a
/// profile that was saved before it existed, given the steps above it.
macro_rules! steps {
    ($(
        #[doc = $description:literal]
        $step:ident, $key:literal, $picoseconds:literal $(, else $fallback:expr)?;
    )*) => {
        /// A kind of work that the decoder does.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Step {
            $(#[doc = $description] $step,)*
        }

        impl Step {
            /// Every step.
            pub const ALL: &[Self] = &[$(Self::$step),*];

            /// The step's name in a profile.
            pub const fn key(self) -> &'static str {
                match self { $(Self::$step => $key,)* }
            }

            pub(super) const fn description(self) -> &'static str {
                match self { $(Self::$step => $description,)* }
            }

            pub(super) const fn built_in_picoseconds(self) -> u64 {
                match self { $(Self::$step => $picoseconds,)* }
            }

            pub(super) fn fallback(self) -> Option<fn(&Profile) -> u64> {
                match self {
                    $($(Self::$step => Some($fallback),)?)*
                    _ => None,
                }
            }
        }
    };
}

steps! {
    /// Starting a block.
    Block, "block", 60_431;
    /// Checking one archive byte against its checksum.
    ChecksumByte, "checksum_byte", 19;
    /// Copying one byte that was stored as it is.
    StoredByte, "stored_byte", 11;
    /// Writing one byte that tokens produce.
    OutputByte, "output_byte", 0;
    /// Starting a section of tokens.
    Section, "section", 48_007;
    /// Reading one entry of a packed section's token table.
    TableEntry, "table_entry", 4_823;
    /// One token of a packed section.
    PackedToken, "packed_token", 1_420;
    /// More for each 16 bytes that a packed token moves, where tables allow over 8 literals.
    WideLiterals, "wide_literals", 61;
    /// More for a packed token, where tables allow copies of over 16 bytes.
    WideCopy, "wide_copy", 118;
    /// More for a packed token whose count is long, and comes from another stream.
    PackedEscape, "packed_escape", 6_713;
    /// One token of a dense section.
    DenseToken, "dense_token", 3_742;
    /// More for a dense token with a long copy or many literals.
    DenseEscape, "dense_escape", 7_477;
    /// More for a copy that overlaps a source under 32 bytes away.
    Overlap, "overlap", 12_410;
    /// More for each byte of a long copy or a long run of literals.
    LongByte, "long_byte", 12;
    /// Building the table of one Huffman code.
    HuffmanTable, "huffman_table", 733_671;
    /// Decoding one Huffman-coded byte.
    HuffmanByte, "huffman_byte", 410;
    /// More for a source under 64 bytes away, whose stores are still pending.
    Within64, "source_within_64", 2_446;
    /// More for a source under 512 bytes away, whose stores may be pending.
    Within512, "source_within_512", 0;
    /// More for a source under 32 KiB away.
    Within32K, "source_within_32k", 6;
    /// More for a source under 128 KiB away.
    Within128K, "source_within_128k", 248;
    /// More for a source under 512 KiB away.
    Within512K, "source_within_512k", 702;
    /// More for a source under 2 MiB away.
    Within2M, "source_within_2m", 2_505;
    /// More for a source under 8 MiB away.
    Within8M, "source_within_8m", 14_007;
    /// More for a source further away.
    Beyond8M, "source_beyond_8m", 20_810;
    /// More for a dense token's source, which is prefetched, from 512 KiB to 4 MiB away.
    PrefetchedWithin4M, "prefetched_within_4m", 1_083;
    /// More for a dense token's source further away.
    PrefetchedBeyond4M, "prefetched_beyond_4m", 7_645;
    /// One token of standard LZ4, in liblz4.
    Lz4Token, "lz4_token", 2_125;
    /// More for an LZ4 token with 15 literals or more.
    Lz4LongLiterals, "lz4_long_literals", 799;
    /// More for an LZ4 copy of 19 bytes or more.
    Lz4LongCopy, "lz4_long_copy", 29;
    /// More again for an LZ4 copy of 33 bytes or more.
    Lz4LoopingCopy, "lz4_looping_copy", 0;
    /// More for each byte of a long LZ4 copy or run of literals.
    Lz4LongByte, "lz4_long_byte", 36;
    /// More for an LZ4 source under 32 bytes away.
    Lz4Within32, "lz4_source_within_32", 542;
    /// More again for an LZ4 source under 16 bytes away.
    Lz4Within16, "lz4_source_within_16", 5_336;
    /// More for each byte of a long LZ4 copy from under 32 bytes away.
    Lz4NearByte, "lz4_near_byte", 347;
    /// Checking one byte of an LZ4 frame's content against its checksum.
    Lz4ChecksumByte, "lz4_checksum_byte", 106;
    // Older profiles have these costs folded into their other steps.
    /// More for an LZ4 token that goes the other way at a branch than most do.
    Lz4Misprediction, "lz4_misprediction", 7_302, else |_| 0;
    /// More for each byte of a block's payload and output beyond their first 512 KiB.
    ByteBeyond512K, "byte_beyond_512k", 4, else |_| 0;
    /// More again for each such byte beyond 8 MiB.
    ByteBeyond8M, "byte_beyond_8m", 8, else |_| 0;
    /// More again for each such byte beyond 16 MiB.
    ByteBeyond16M, "byte_beyond_16m", 18, else |_| 0;
    // Format version 2. An older profile has these in proportion to a step that is like them.
    /// More for starting a strided section.
    StridedSection, "strided_section", 590_928, else |it| it.like(Step::StridedSection, Step::DenseToken);
    /// One token of a strided section.
    StridedToken, "strided_token", 3_426, else |it| it.like(Step::StridedToken, Step::DenseToken);
    /// More for a strided token with a new offset.
    StridedOffset, "strided_offset", 790, else |it| it.like(Step::StridedOffset, Step::DenseToken);
    /// More for each count of a strided token.
    StridedCount, "strided_count", 545, else |it| it.like(Step::StridedCount, Step::DenseToken);
    /// More for a strided token whose literals are differences.
    DifferenceToken, "difference_token", 547, else |it| it.like(Step::DifferenceToken, Step::DenseToken);
    /// More for each such literal in a run that overlaps what it differs from.
    DifferenceByte, "difference_byte", 580, else |it| it.like(Step::DifferenceByte, Step::HuffmanByte);
    /// Unpacking one bit-packed byte.
    BitPackedByte, "bit_packed_byte", 56, else |it| it.like(Step::BitPackedByte, Step::HuffmanByte);
    /// Copying one byte of a plain piece between coded ones.
    PlainPieceByte, "plain_piece_byte", 13, else |it| it.like(Step::PlainPieceByte, Step::StoredByte);
    /// Undoing the x86 filter on one byte.
    X86Byte, "x86_byte", 114, else |it| it.like(Step::X86Byte, Step::HuffmanByte);
    /// Undoing the ARM64 filter on one byte.
    Arm64Byte, "arm64_byte", 55, else |it| it.like(Step::Arm64Byte, Step::HuffmanByte);
    /// Undoing one difference of a delta filter or of a plane.
    DeltaByte, "delta_byte", 78, else |it| it.like(Step::DeltaByte, Step::HuffmanByte);
    /// Undoing a transposition on one byte.
    TransposedByte, "transposed_byte", 37, else |it| it.like(Step::TransposedByte, Step::HuffmanByte);
    // Standard zstd, in libzstd.
    /// Starting a compressed block of standard zstd, in libzstd.
    ZstdBlock, "zstd_block", 115_381, else |it| it.like(Step::ZstdBlock, Step::DenseToken);
    /// One zstd sequence.
    ZstdSequence, "zstd_sequence", 5_006, else |it| it.like(Step::ZstdSequence, Step::DenseToken);
    /// Writing one byte that a compressed zstd block produces.
    ZstdOutputByte, "zstd_output_byte", 16, else |it| it.like(Step::ZstdOutputByte, Step::DenseToken);
    /// More for a zstd sequence that differs from most in having a repeat offset, or a match over 16.
    ZstdCommonBranch, "zstd_common_branch", 11_271, else |it| it.like(Step::ZstdCommonBranch, Step::DenseToken);
    /// More for one that goes the other way than most at any other branch.
    ZstdRareBranch, "zstd_rare_branch", 12_283, else |it| it.like(Step::ZstdRareBranch, Step::DenseToken);
    /// More for a zstd source under 16 bytes away.
    ZstdWithin16, "zstd_source_within_16", 7_444, else |it| it.like(Step::ZstdWithin16, Step::DenseToken);
    /// More for each byte that is copied from there.
    ZstdNearByte, "zstd_near_byte", 337, else |it| it.like(Step::ZstdNearByte, Step::DenseToken);
    /// More for a zstd source from 16 to 255 bytes away, whose stores may be pending.
    ZstdWithin256, "zstd_source_within_256", 728, else |it| it.like(Step::ZstdWithin256, Step::DenseToken);
    /// More for a new zstd source from 1 to 2 MiB away.
    ZstdWithin2M, "zstd_source_within_2m", 2_571, else |it| it.like(Step::ZstdWithin2M, Step::DenseToken);
    /// More for a new zstd source from 2 to 4 MiB away.
    ZstdWithin4M, "zstd_source_within_4m", 11_147, else |it| it.like(Step::ZstdWithin4M, Step::DenseToken);
    /// More for a new zstd source further away.
    ZstdBeyond4M, "zstd_source_beyond_4m", 47_035, else |it| it.like(Step::ZstdBeyond4M, Step::DenseToken);
    /// Building the table of a Huffman code for zstd literals.
    ZstdHuffmanTable, "zstd_huffman_table", 1_022_183, else |it| it.like(Step::ZstdHuffmanTable, Step::DenseToken);
    /// Decoding one zstd literal with it.
    ZstdHuffmanByte, "zstd_huffman_byte", 194, else |it| it.like(Step::ZstdHuffmanByte, Step::DenseToken);
    /// More for each bit of that literal's codeword.
    ZstdHuffmanBit, "zstd_huffman_bit", 81, else |it| it.like(Step::ZstdHuffmanBit, Step::DenseToken);
    /// Building one state of a table for zstd sequences.
    ZstdFseState, "zstd_fse_state", 2_865, else |it| it.like(Step::ZstdFseState, Step::DenseToken);
    /// Checking one byte of a zstd frame's content against its checksum.
    ZstdChecksumByte, "zstd_checksum_byte", 52, else |it| it.like(Step::ZstdChecksumByte, Step::DenseToken);
}

impl Profile {
    /// The time of `step`, if it stands to that of `known` as in the built-in profile.
    fn like(&self, step: Step, known: Step) -> u64 {
        self.picoseconds(known) * step.built_in_picoseconds() / known.built_in_picoseconds().max(1)
    }
}

impl Step {
    pub(super) const COUNT: usize = Self::ALL.len();

    /// The width of the largest distance in each tier of the memory hierarchy, and its step.
    pub(super) const CACHE_TIERS: [(u32, Self); 6] = [
        (15, Self::Within32K),
        (17, Self::Within128K),
        (19, Self::Within512K),
        (21, Self::Within2M),
        (23, Self::Within8M),
        (64, Self::Beyond8M),
    ];

    /// The step of reading a source whose distance has `width` significant bits. A `repeated`
    /// distance continues a read that has already brought the source into the cache.
    pub fn source(width: u32, repeated: bool, prefetched: bool) -> Self {
        match width {
            ..=6 => Self::Within64,
            7..=9 => Self::Within512,
            _ if repeated => Self::Within32K,
            ..=19 if prefetched => Self::Within32K,
            20..=22 if prefetched => Self::PrefetchedWithin4M,
            _ if prefetched => Self::PrefetchedBeyond4M,
            _ => {
                let tier = Self::CACHE_TIERS.iter().find(|&&(widest, _)| width <= widest);
                tier.map_or(Self::Beyond8M, |&(_, step)| step)
            }
        }
    }
}
