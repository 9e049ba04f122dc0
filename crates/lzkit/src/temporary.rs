//! Copying a stream to where it can be read again.

use std::io::{self, BufRead, BufReader, Read, Write};

use lzkit_approx::FileSource;

use crate::{Error, Result};

/// Copies a stream to a file that vanishes when it is closed.
pub(crate) fn copy_to_temporary_file(input: impl Read) -> Result<FileSource> {
    let mut file = tempfile::tempfile().map_err(Error::Spool)?;
    let mut input = BufReader::with_capacity(256 << 10, input);
    loop {
        let len = match input.fill_buf() {
            Ok([]) => return FileSource::new(file).map_err(Error::Spool),
            Ok(bytes) => file.write_all(bytes).map(|()| bytes.len()).map_err(Error::Spool)?,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => 0,
            Err(error) => return Err(Error::Read(error)),
        };
        input.consume(len);
    }
}
