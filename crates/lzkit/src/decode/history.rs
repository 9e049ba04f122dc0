//! Where long-range copies find what a member has decoded so far.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use lzkit_approx::Source;
use lzkit_decode::long::{self, Copies};

use crate::long::Spool;
use crate::{Error, LongError, Result};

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
        let member_len = copies.block_start();
        match self {
            Self::Spool(spool) => {
                if member_len == 0 {
                    *spool = Spool::new();
                }
                long::join(copies, block, |position, to| spool.read_exact_at(position, to))
                    .map_err(LongError::Read)?;
                Ok(spool.append(block)?)
            }
            Self::Output(file) => {
                let end = file.stream_position().map_err(Error::Write)?;
                let joined = long::join(copies, block, |position, to| {
                    let start = end.checked_sub(member_len).ok_or(io::ErrorKind::NotSeekable)?;
                    file.seek(SeekFrom::Start(start + position))?;
                    file.read_exact(to)
                });
                file.seek(SeekFrom::Start(end)).map_err(Error::Write)?;
                Ok(joined.map_err(LongError::Read)?)
            }
            Self::Unneeded => Ok(()),
        }
    }
}
