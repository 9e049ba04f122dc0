//! Framing compressed blocks, in either format.

use std::io::{self, BufWriter, Write};
use std::time::Duration;

use lzkit_codec::container::{BlockKind, MemberHeader, MemberWriter};
use lzkit_codec::lz4::FrameWriter;

use super::worker::Coded;
use crate::settings::Settings;
use crate::{Error, Format, Goal, Result};

/// A read checks all of a stored block, so an archive for small reads stores in pieces this small.
/// Their framing takes 0.04%.
const STORED_PIECE: usize = 32 << 10;

/// What a compression did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The length of the input.
    pub input_bytes: u64,
    /// The length of the archive.
    pub output_bytes: u64,
    /// The number of blocks.
    pub blocks: u64,
    /// The block size, which the memory cap may have lowered.
    pub block_size: usize,
    /// What the profile predicts. It has no model of chain bounds or long-range repeats.
    pub predicted_decode_time: Option<Duration>,
}

/// An archive being written. It writes nothing before its first block or its end, so that a
/// refused budget leaves no trace.
pub(super) struct Sink<W: Write> {
    out: Counted<W>,
    settings: Settings,
    framer: Option<Framer>,
    input_bytes: u64,
    blocks: u64,
    predicted_ps: Option<u64>,
}

enum Framer {
    Member(MemberWriter),
    Frame(FrameWriter),
}

impl<W: Write> Sink<W> {
    pub(super) fn new(out: W, settings: &Settings) -> Self {
        Self {
            out: Counted { writer: BufWriter::with_capacity(64 << 10, out), written: 0 },
            settings: settings.clone(),
            framer: None,
            input_bytes: 0,
            blocks: 0,
            predicted_ps: Some(0),
        }
    }

    /// The bytes that the blocks so far decode to.
    pub(super) fn input_bytes(&self) -> u64 {
        self.input_bytes
    }

    pub(super) fn write(&mut self, Coded { block, payload, predicted_ps }: &Coded) -> Result<()> {
        let mut framer = self.take_framer()?;
        let out = &mut self.out;
        let piece_len = match (self.settings.goal, payload) {
            (Goal::MaxChain(_), None) => STORED_PIECE,
            _ => block.len(),
        };
        match (&mut framer, payload) {
            (Framer::Member(writer), Some((kind, payload))) => {
                writer.write_block(*kind, block.len(), payload, out)
            }
            (Framer::Member(writer), None) => block.chunks(piece_len).try_for_each(|piece| {
                writer.write_block(BlockKind::Stored, piece.len(), piece, out)
            }),
            (Framer::Frame(writer), _) => {
                writer.write_block(block, payload.as_ref().map(|(_, bytes)| &bytes[..]), out)
            }
        }
        .map_err(Error::Write)?;
        self.framer = Some(framer);
        self.input_bytes += block.len() as u64;
        self.blocks += block.len().div_ceil(piece_len) as u64;
        self.predicted_ps = self.predicted_ps.zip(*predicted_ps).map(|(a, b)| a.saturating_add(b));
        Ok(())
    }

    pub(super) fn flush(&mut self) -> Result<()> {
        self.out.flush().map_err(Error::Write)
    }

    pub(super) fn finish(mut self) -> Result<(W, Summary)> {
        let predicted_ns = self.predicted_ps.map(|picoseconds| picoseconds.div_ceil(1000));
        match self.take_framer()? {
            Framer::Member(writer) => writer.finish(predicted_ns, &mut self.out),
            Framer::Frame(writer) => writer.finish(&mut self.out),
        }
        .map_err(Error::Write)?;
        self.flush()?;
        let summary = Summary {
            input_bytes: self.input_bytes,
            output_bytes: self.out.written,
            blocks: self.blocks,
            block_size: self.settings.block_size,
            predicted_decode_time: predicted_ns.map(Duration::from_nanos),
        };
        Ok((self.out.writer.into_parts().0, summary))
    }

    fn take_framer(&mut self) -> Result<Framer> {
        let Settings { format, checksums, long, block_size, .. } = self.settings;
        match (self.framer.take(), format) {
            (Some(framer), _) => Ok(framer),
            (None, Format::Lzk) => {
                let header = MemberHeader::new(checksums).with_long_copies(long);
                MemberWriter::start(header, &mut self.out).map(Framer::Member)
            }
            (None, Format::Lz4) => {
                FrameWriter::start(block_size, checksums, &mut self.out).map(Framer::Frame)
            }
        }
        .map_err(Error::Write)
    }
}

struct Counted<W: Write> {
    writer: BufWriter<W>,
    written: u64,
}

impl<W: Write> Write for Counted<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).inspect(|&count| self.written += count as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
