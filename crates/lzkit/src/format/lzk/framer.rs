//! Framing blocks as members, each of the earliest format version that can hold it.
//!
//! A stream cannot know what its later blocks will need. So a member's header waits for its first
//! block, and a block that needs a later version ends the member and starts another.

use std::io::{self, Write};

use lzkit_codec::container::{BlockKind, MemberHeader, MemberWriter};

use crate::format::Framer;

pub(super) struct MemberFramer {
    header: MemberHeader,
    /// `None` until the member has a block.
    writer: Option<MemberWriter>,
    /// The predicted time of the members before this one.
    earlier_ns: u64,
    max_stored_size: usize,
}

impl MemberFramer {
    pub(super) fn new(header: MemberHeader, max_stored_size: usize) -> Self {
        Self { header, writer: None, earlier_ns: 0, max_stored_size }
    }

    fn writer(&mut self, mut out: &mut dyn Write) -> io::Result<&mut MemberWriter> {
        Ok(match &mut self.writer {
            Some(writer) => writer,
            none => none.insert(MemberWriter::start(self.header, &mut out)?),
        })
    }

    /// Ends the member, if it has started. `predicted_ns` covers the whole archive so far.
    fn end_member(&mut self, predicted_ns: Option<u64>, mut out: &mut dyn Write) -> io::Result<()> {
        let own_ns = predicted_ns.map(|total| total - self.earlier_ns);
        self.earlier_ns = predicted_ns.unwrap_or(0);
        self.writer.take().map_or(Ok(()), |writer| writer.finish(own_ns, &mut out))
    }
}

impl Framer for MemberFramer {
    fn require_version(
        &mut self,
        version: u8,
        predicted_ns: Option<u64>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        if version > self.header.version {
            self.end_member(predicted_ns, out)?;
            self.header.version = version;
        }
        Ok(())
    }

    fn write(
        &mut self,
        block: &[u8],
        payload: Option<(BlockKind, &[u8])>,
        mut out: &mut dyn Write,
    ) -> io::Result<u64> {
        let max_stored_size = self.max_stored_size;
        let writer = self.writer(out)?;
        if let Some((kind, bytes)) = payload {
            return writer.write_block(kind, block.len(), bytes, &mut out).map(|()| 1);
        }
        for stored in block.chunks(max_stored_size) {
            writer.write_block(BlockKind::Stored, stored.len(), stored, &mut out)?;
        }
        Ok(block.len().div_ceil(max_stored_size) as u64)
    }

    fn finish(
        mut self: Box<Self>,
        predicted_ns: Option<u64>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        // The archive of nothing is a member too.
        self.writer(out)?;
        self.end_member(predicted_ns, out)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::Archive;

    #[test]
    fn only_a_rise_in_the_version_starts_a_member() {
        for (versions, members) in
            [(&[][..], 1), (&[1, 1], 1), (&[2, 1, 2], 1), (&[1, 1, 2, 1, 2], 2)]
        {
            let mut framer = Box::new(MemberFramer::new(MemberHeader::new(true), usize::MAX));
            let (mut bytes, mut nanoseconds) = (Vec::new(), 0);
            for &version in versions {
                framer.require_version(version, Some(nanoseconds), &mut bytes).unwrap();
                framer.write(&[version], None, &mut bytes).unwrap();
                nanoseconds += 10;
            }
            framer.finish(Some(nanoseconds), &mut bytes).unwrap();

            assert_eq!(crate::decompress(&bytes).unwrap(), versions);
            let contents = Archive::from_bytes(&bytes).unwrap().contents().clone();
            assert_eq!(contents.members, members);
            assert_eq!(contents.version, versions.iter().copied().max().or(Some(1)));
            assert_eq!(contents.predicted_decode_time, Some(Duration::from_nanos(nanoseconds)));
        }
    }
}
