//! Joining archives under one index.
//!
//! Archives concatenate, but opening the result takes a few reads for each of them. For a file that
//! was compressed in thousands of parts and lies in an object store, that would be minutes.

use lzkit::{Format, Result};
use lzkit_codec::container::{MemberHeader, MemberWriter};
use lzkit_decode::block::Blocks;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffer::{Input, copy_to_bytes};
use crate::error::exception;

/// Takes archives in order, and returns the joined one in pieces.
#[pyclass(module = "lzkit._native")]
#[derive(Default)]
pub(crate) struct Joiner {
    member: Option<Member>,
}

struct Member {
    header: MemberHeader,
    writer: MemberWriter,
    predicted_ns: Option<u64>,
}

#[pymethods]
impl Joiner {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn add<'py>(&mut self, py: Python<'py>, part: Input) -> PyResult<Bound<'py, PyBytes>> {
        let (part, mut out) = (part.bytes(), Vec::new());
        py.detach(|| self.append(part, &mut out)).map_err(exception)?;
        copy_to_bytes(py, &out)
    }

    fn finish(&mut self) -> PyResult<Vec<u8>> {
        let mut out = Vec::new();
        self.end_member(&mut out).map_err(exception)?;
        Ok(out)
    }
}

impl Joiner {
    fn append(&mut self, part: &[u8], out: &mut Vec<u8>) -> Result<()> {
        let is_lzk = Format::detect(part) == Some(Format::Lzk);
        let header = is_lzk.then(|| MemberHeader::read(&mut &*part)).transpose()?;
        // Frames have no index, and long-range copies count from the start of their member.
        let Some(header) = header.filter(|header| !header.long_copies) else {
            self.end_member(out)?;
            out.extend(part);
            return Ok(());
        };
        let contents = lzkit::Archive::from_bytes(part)?.contents().clone();
        let header = header.with_version(contents.version.unwrap_or(header.version));
        // A member holds blocks of its own version and of earlier ones.
        let admits =
            |open: MemberHeader| header.with_version(open.version.max(header.version)) == open;
        if !self.member.as_ref().is_some_and(|member| admits(member.header)) {
            self.end_member(out)?;
        }
        let member = match &mut self.member {
            Some(member) => member,
            none => {
                let writer = MemberWriter::start(header, out).map_err(lzkit::Error::Write)?;
                none.insert(Member { header, writer, predicted_ns: Some(0) })
            }
        };
        let times = member.predicted_ns.zip(contents.predicted_decode_time);
        member.predicted_ns = times.map(|(sum, time)| sum + time.as_nanos() as u64);
        let mut blocks = Blocks::new(part);
        while let Some(block) = blocks.next_block()? {
            let (kind, size) = (block.header.kind(), block.header.size());
            let written = member.writer.write_block(kind, size, block.verified_payload()?, out);
            written.map_err(lzkit::Error::Write)?;
        }
        Ok(())
    }

    fn end_member(&mut self, out: &mut Vec<u8>) -> Result<()> {
        let Some(Member { writer, predicted_ns, .. }) = self.member.take() else { return Ok(()) };
        writer.finish(predicted_ns, out).map_err(lzkit::Error::Write)
    }
}
