//! Our compressor and its peers behind one interface: in memory, on one thread.

use std::fmt;
use std::io::{Read, Write};

use anyhow::{Result, bail, ensure};
use twox_hash::{XxHash32, XxHash64};

use super::baseline::RELEASE;

/// A compressor at one setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Codec {
    /// A preset at the default effort.
    Lzk(u8),
    /// An effort, and then a preset.
    LzkEffort(u8, u8),
    /// The same, held to format version 1.
    LzkVersion1(u8, u8),
    /// A preset with this block size.
    LzkBlocks(u8, usize),
    /// A preset in the zstd format at effort 5, which libzstd decodes.
    LzkZstd(u8),
    /// A preset of our last release, which runs in a process of its own.
    LastRelease(u8),
    Lz4(i32),
    /// Independent blocks of this size, with no framing counted.
    Lz4Blocks(i32, usize),
    Misa77(i8),
    Zxc(u8),
    Zstd(i32),
    Snappy,
    Gzip(u32),
    Bzip2(u32),
    Xz(u32),
}

/// Whether decoding verifies a checksum of the content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Checksums {
    Verified,
    Omitted,
}

/// What a codec made of a text.
#[derive(Clone, Debug)]
pub(crate) struct Archive {
    /// One piece, or for [`Codec::Lz4Blocks`] each block.
    pieces: Vec<Vec<u8>>,
    /// The checksum, for a format that has no place for one.
    checksum: Option<u32>,
}

impl Archive {
    pub(crate) fn len(&self) -> usize {
        self.pieces.iter().map(Vec::len).sum()
    }

    /// An archive of one piece, which is decoded without an outside checksum.
    pub(crate) fn from_bytes(piece: Vec<u8>) -> Self {
        Self { pieces: vec![piece], checksum: None }
    }

    pub(crate) fn into_bytes(self) -> Vec<u8> {
        self.pieces.concat()
    }
}

impl Codec {
    /// The name of the line that joins this setting to others in a plot.
    pub(crate) fn family(self) -> String {
        match self {
            Self::LzkEffort(_, preset) => return format!("lzk -{preset}"),
            Self::LzkVersion1(..) => "lzk",
            Self::Lzk(_) | Self::LzkBlocks(..) => "lzk",
            Self::LzkZstd(_) => "lzk --format zstd",
            Self::LastRelease(_) => RELEASE,
            Self::Lz4(_) | Self::Lz4Blocks(..) => "lz4",
            Self::Misa77(_) => "misa77",
            Self::Zxc(_) => "zxc",
            Self::Zstd(_) => "zstd",
            Self::Snappy => "snappy",
            Self::Gzip(_) => "gzip",
            Self::Bzip2(_) => "bzip2",
            Self::Xz(_) => "xz",
        }
        .to_owned()
    }

    /// The setting within its family, as a flag.
    pub(crate) fn setting(self) -> String {
        match self {
            Self::Lzk(level)
            | Self::LzkZstd(level)
            | Self::LastRelease(level)
            | Self::Zxc(level) => format!("-{level}"),
            Self::LzkEffort(effort, _) => format!("-e{effort}"),
            Self::LzkVersion1(effort, preset) => format!("-e{effort} -{preset} --format-version 1"),
            Self::LzkBlocks(preset, size) => format!("-{preset} -B {}K", size >> 10),
            Self::Lz4Blocks(level, size) => format!("-{level} -B {}K", size >> 10),
            Self::Lz4(level) | Self::Zstd(level) => format!("-{level}"),
            Self::Misa77(level @ ..0) => format!("level {level}"),
            Self::Misa77(level) => format!("-{level}"),
            Self::Snappy => String::new(),
            Self::Gzip(level) | Self::Bzip2(level) | Self::Xz(level) => format!("-{level}"),
        }
    }

    pub(crate) fn is_ours(self) -> bool {
        matches!(
            self,
            Self::Lzk(_)
                | Self::LzkEffort(..)
                | Self::LzkVersion1(..)
                | Self::LzkBlocks(..)
                | Self::LzkZstd(_)
        )
    }

    /// Only our own archives depend on `checksums`. A peer's gets its checksum from
    /// [`add_checksum`](Self::add_checksum), so that a slow peer compresses a file once in a run.
    pub(crate) fn compress(self, text: &[u8], checksums: Checksums) -> Result<Archive> {
        let ours = |preset| {
            let options = lzkit::Options::default().preset(preset).threads(1);
            options.checksums(checksums == Checksums::Verified)
        };
        let piece = match self {
            Self::Lzk(preset) => lzkit::compress(text, &ours(preset))?,
            Self::LzkEffort(effort, preset) => lzkit::compress(text, &ours(preset).effort(effort))?,
            Self::LzkVersion1(effort, preset) => {
                lzkit::compress(text, &ours(preset).effort(effort).format_version(1))?
            }
            Self::LzkBlocks(preset, size) => lzkit::compress(text, &ours(preset).block_size(size))?,
            Self::LzkZstd(preset) => {
                lzkit::compress(text, &ours(preset).effort(5).format(lzkit::Format::Zstd))?
            }
            Self::LastRelease(_) => bail!("{self} is not linked in"),
            Self::Lz4(level) => lz4_block(text, level)?,
            Self::Lz4Blocks(level, size) => {
                let blocks = text.chunks(size).map(|block| lz4_block(block, level));
                return Ok(Archive { pieces: blocks.collect::<Result<_>>()?, checksum: None });
            }
            Self::Misa77(level) => m77rip::compress_level(text, level)?,
            // Its decoder can skip the checksums, but they cannot be added later.
            Self::Zxc(level) => {
                zxc::compress(text, zxc::Level::all()[usize::from(level) - 1], Some(true))?
            }
            Self::Zstd(level) => zstd::bulk::compress(text, level)?,
            Self::Snappy => snap::raw::Encoder::new().compress_vec(text)?,
            Self::Gzip(level) => {
                let level = flate2::Compression::new(level);
                written(flate2::write::DeflateEncoder::new(Vec::new(), level), text)?.finish()?
            }
            Self::Bzip2(level) => {
                let level = bzip2::Compression::new(level);
                written(bzip2::write::BzEncoder::new(Vec::new(), level), text)?.finish()?
            }
            Self::Xz(level) => liblzma::encode_all(text, level)?,
        };
        Ok(Archive::from_bytes(piece))
    }

    /// Gives a peer's archive of `text` the checksum that the peer's program writes by default.
    pub(crate) fn add_checksum(self, archive: &mut Archive, text: &[u8]) {
        if let Self::Zstd(_) = self {
            // RFC 8878, 3.1.1: a flag in the byte after the magic number, and four bytes at the end.
            let frame = &mut archive.pieces[0];
            frame[4] |= 1 << 2;
            frame.extend((XxHash64::oneshot(0, text) as u32).to_le_bytes());
        }
        archive.checksum = self.outside_checksum(text);
    }

    /// An LZ4 frame would carry XXH32. misa77 and snappy have none, and get the one that we use.
    fn outside_checksum(self, text: &[u8]) -> Option<u32> {
        match self {
            Self::Lz4(_) | Self::Lz4Blocks(..) => Some(XxHash32::oneshot(0, text)),
            Self::Misa77(_) | Self::Snappy | Self::Gzip(_) => Some(crc32fast::hash(text)),
            _ => None,
        }
    }

    pub(crate) fn decompress(
        self,
        archive: &Archive,
        out: &mut [u8],
        checksums: Checksums,
    ) -> Result<()> {
        let bytes = archive.pieces[0].as_slice();
        match self {
            Self::Lzk(_)
            | Self::LzkEffort(..)
            | Self::LzkVersion1(..)
            | Self::LzkBlocks(..)
            | Self::LastRelease(_) => {
                lzkit::decompress_into(bytes, out)?;
            }
            Self::Lz4(_) => _ = lzzzz::lz4::decompress(bytes, out)?,
            Self::Lz4Blocks(_, size) => {
                for (block, out) in archive.pieces.iter().zip(out.chunks_mut(size)) {
                    lzzzz::lz4::decompress(block, out)?;
                }
            }
            Self::Misa77(_) => _ = m77rip::decompress_into(bytes, out)?,
            Self::Zxc(_) => {
                let verify_checksum = checksums == Checksums::Verified;
                let options = zxc::DecompressOptions { verify_checksum, ..Default::default() };
                zxc::decompress_to(bytes, out, &options)?;
            }
            Self::Zstd(_) | Self::LzkZstd(_) => _ = zstd::bulk::decompress_to_buffer(bytes, out)?,
            Self::Snappy => _ = snap::raw::Decoder::new().decompress(bytes, out)?,
            Self::Gzip(_) => flate2::bufread::DeflateDecoder::new(bytes).read_exact(out)?,
            Self::Bzip2(_) => bzip2::bufread::BzDecoder::new(bytes).read_exact(out)?,
            Self::Xz(_) => liblzma::bufread::XzDecoder::new(bytes).read_exact(out)?,
        }
        let is_intact = archive.checksum.is_none_or(|it| self.outside_checksum(out) == Some(it));
        ensure!(is_intact, "{self} gave bytes with another checksum");
        Ok(())
    }
}

impl fmt::Display for Codec {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::LzkEffort(effort, preset) => write!(out, "lzk -e{effort} -{preset}"),
            _ => out.write_str(format!("{} {}", self.family(), self.setting()).trim_end()),
        }
    }
}

fn lz4_block(text: &[u8], level: i32) -> Result<Vec<u8>> {
    let mut block = Vec::new();
    // As in the lz4 program, the levels below 3 are the fast compressor.
    match level {
        ..3 => lzzzz::lz4::compress_to_vec(text, &mut block, lzzzz::lz4::ACC_LEVEL_DEFAULT)?,
        _ => lzzzz::lz4_hc::compress_to_vec(text, &mut block, level)?,
    };
    Ok(block)
}

fn written<W: Write>(mut writer: W, text: &[u8]) -> Result<W> {
    writer.write_all(text)?;
    Ok(writer)
}

#[cfg(test)]
mod tests {
    use super::Checksums::{Omitted, Verified};
    use super::Codec::{Lz4, Lzk, Misa77, Zstd, Zxc};
    use crate::generate::Family;

    #[test]
    fn every_side_of_the_headline_notices_a_changed_byte_only_with_checksums() {
        // Random bytes are stored as they are, so nothing but a checksum sees the change.
        let (text, out) = (Family::Random.generate(5000, 0), &mut [0; 5000]);
        for codec in [Lzk(5), Lz4(1), Lz4(12), Misa77(1), Zxc(5), Zstd(3)] {
            for checksums in [Verified, Omitted] {
                let mut archive = codec.compress(&text, checksums).unwrap();
                if checksums == Verified {
                    codec.add_checksum(&mut archive, &text);
                }
                codec.decompress(&archive, out, checksums).unwrap();
                archive.pieces[0][2500] ^= 1;
                let noticed = codec.decompress(&archive, out, checksums).is_err();
                assert_eq!(noticed, checksums == Verified, "{codec}");
            }
        }
    }
}
