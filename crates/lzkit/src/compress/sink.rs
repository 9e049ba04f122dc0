//! Framing compressed blocks, and counting what is written.

use std::io::{self, BufWriter, Write};
use std::sync::Arc;
use std::time::Duration;

use lzkit_codec::container::VERSION;

use super::worker::Verified;
use crate::format::{Framer, OutputFormat};
use crate::settings::Settings;
use crate::{Error, Result};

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
    format: Arc<dyn OutputFormat>,
    block_size: usize,
    framer: Option<Box<dyn Framer>>,
    /// The version of the lzk format that later blocks are known to need.
    version: u8,
    input_bytes: u64,
    blocks: u64,
    predicted_ps: Option<u64>,
}

impl<W: Write> Sink<W> {
    pub(super) fn new(out: W, settings: &Settings) -> Self {
        Self {
            out: Counted { writer: BufWriter::with_capacity(64 << 10, out), written: 0 },
            format: Arc::clone(&settings.format),
            block_size: settings.block_size,
            framer: None,
            version: VERSION,
            input_bytes: 0,
            blocks: 0,
            predicted_ps: Some(0),
        }
    }

    /// Writes the blocks from here on as `version` or later, even if they do not need it. Before
    /// the first block, this keeps the archive in one member.
    pub(super) fn require_version(&mut self, version: u8) {
        self.version = self.version.max(version);
    }

    /// Before the first block, lets the framing tell how long the input is.
    pub(super) fn declare_len(&mut self, len: u64) {
        if let Some(format) = self.format.with_len(len) {
            self.format = format;
        }
    }

    pub(super) fn write(&mut self, block: &[u8], verified: &Verified) -> Result<()> {
        let mut framer = self.take_framer()?;
        let version = self.version.max(verified.version);
        framer
            .require_version(version, self.predicted_ns(), &mut self.out)
            .map_err(Error::Write)?;
        let payload = verified.payload.as_ref().map(|(kind, bytes)| (*kind, &bytes[..]));
        self.blocks += framer.write(block, payload, &mut self.out).map_err(Error::Write)?;
        self.framer = Some(framer);
        self.input_bytes += block.len() as u64;
        self.predicted_ps =
            self.predicted_ps.zip(verified.predicted_ps).map(|(a, b)| a.saturating_add(b));
        Ok(())
    }

    pub(super) fn flush(&mut self) -> Result<()> {
        self.out.flush().map_err(Error::Write)
    }

    pub(super) fn finish(&mut self) -> Result<Summary> {
        if self.framer.is_none() {
            self.declare_len(0);
        }
        let predicted_ns = self.predicted_ns();
        self.take_framer()?.finish(predicted_ns, &mut self.out).map_err(Error::Write)?;
        self.flush()?;
        Ok(Summary {
            input_bytes: self.input_bytes,
            output_bytes: self.out.written,
            blocks: self.blocks,
            block_size: self.block_size,
            predicted_decode_time: predicted_ns.map(Duration::from_nanos),
        })
    }

    pub(super) fn get_ref(&self) -> &W {
        self.out.writer.get_ref()
    }

    /// The writer. What was not flushed is lost.
    pub(super) fn into_inner(self) -> W {
        self.out.writer.into_parts().0
    }

    fn predicted_ns(&self) -> Option<u64> {
        self.predicted_ps.map(|picoseconds| picoseconds.div_ceil(1000))
    }

    fn take_framer(&mut self) -> Result<Box<dyn Framer>> {
        let start = || self.format.start(self.block_size, &mut self.out).map_err(Error::Write);
        self.framer.take().map_or_else(start, Ok)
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
