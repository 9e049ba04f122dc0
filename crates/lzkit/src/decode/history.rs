//! Where long-range copies find what a member has decoded so far.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use lzkit_approx::Source;
use lzkit_codec::long::Copies;

use crate::Result;
use crate::long::{self, Spool};

pub(super) enum History {
    /// A temporary copy of the member.
    Spool(Spool),
    /// The output file, whose cursor is after the last block.
    Output(File),
    /// Nowhere, since nobody reads the output. A list of copies that was read is valid.
    Unneeded,
}

impl History {
    /// Fills in the copies of the next block of a member that may have some.
    pub(super) fn join(&mut self, copies: &Copies, block: &mut [u8]) -> Result<()> {
        let len = copies.block_start();
        match self {
            Self::Spool(spool) => {
                if len == 0 {
                    *spool = Spool::new();
                }
                long::join(copies, spool, block)?;
                Ok(spool.append(block)?)
            }
            Self::Output(file) => {
                let end = file.stream_position().map_err(crate::Error::Write)?;
                let joined = long::join(copies, &Written { file, len, end }, block);
                file.seek(SeekFrom::Start(end)).map_err(crate::Error::Write)?;
                Ok(joined?)
            }
            Self::Unneeded => Ok(()),
        }
    }
}

/// The `len` bytes of a file before offset `end`. Reading them moves the file's cursor.
struct Written<'a> {
    file: &'a File,
    len: u64,
    end: u64,
}

impl Source for Written<'_> {
    fn len(&self) -> u64 {
        self.len
    }

    fn read_exact_at(&self, position: u64, buffer: &mut [u8]) -> io::Result<()> {
        let start = self.end.checked_sub(self.len).ok_or(io::ErrorKind::NotSeekable)?;
        let mut file = self.file;
        file.seek(SeekFrom::Start(start + position))?;
        file.read_exact(buffer)
    }
}
