//! Writing runs of zeros as holes, which take no room on the disk.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

/// The block size of most file systems, and so the smallest hole that saves room.
const PAGE: usize = 4 << 10;

/// Writes to a file without buffering, and leaves a hole for each whole page of zeros.
///
/// After each write, the file's length, content and cursor are those that plain writes would give.
#[derive(Debug)]
pub struct SparseWriter<'a> {
    file: &'a File,
    /// The cursor, if it is at the end of a regular file. Elsewhere zeros must replace old bytes.
    end: Option<u64>,
}

impl<'a> SparseWriter<'a> {
    /// Writes from the cursor of `file` on. Nothing else may write to it meanwhile.
    pub fn new(mut file: &'a File) -> Self {
        let len = file.metadata().ok().filter(|it| it.is_file()).map(|it| it.len());
        Self { file, end: len.filter(|&len| file.stream_position().is_ok_and(|at| at == len)) }
    }
}

impl Write for SparseWriter<'_> {
    /// Takes one run: of pages of zeros, or of the bytes before the next such page.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(end) = &mut self.end else { return self.file.write(bytes) };
        let to_boundary = (end.next_multiple_of(PAGE as u64) - *end) as usize;
        let pages = bytes.get(to_boundary..).unwrap_or_default().chunks_exact(PAGE);
        let mut are_zero = pages.map(|page| page == [0; PAGE]);
        let mut run = match are_zero.position(|is_zero| is_zero) {
            None => bytes.len(),
            Some(page) => to_boundary + page * PAGE,
        };
        if run == 0 && !bytes.is_empty() {
            run = (1 + are_zero.take_while(|&is_zero| is_zero).count()) * PAGE;
            // A seek alone would do nothing in append mode, or at the end of the output.
            if self.file.set_len(*end + run as u64).is_ok() {
                *end = self.file.seek(SeekFrom::Start(*end + run as u64))?;
                return Ok(run);
            }
        }
        let written = self.file.write(&bytes[..run])?;
        *end += written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn the_content_is_that_of_plain_writes_in_any_mode() {
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let folder = tempfile::tempdir().unwrap();
        for case in 0..200 {
            let old = vec![7; rng.random_range(0..3) * 5000];
            let cursor = if rng.random() { old.len() } else { 0 };
            let append = rng.random();
            let paths = ["plain", "sparse"].map(|name| folder.path().join(name));
            let [mut plain, sparse] = paths.each_ref().map(|path| {
                fs::write(path, &old).unwrap();
                let mut file = File::options().write(true).append(append).open(path).unwrap();
                file.seek(SeekFrom::Start(cursor as u64)).unwrap();
                file
            });
            let mut sparse = SparseWriter::new(&sparse);
            for _ in 0..3 {
                let mut bytes = vec![0; rng.random_range(0..6) * PAGE + rng.random_range(0..2)];
                for _ in 0..rng.random_range(0..3).min(bytes.len()) {
                    let at = rng.random_range(0..bytes.len());
                    bytes[at] = 1;
                }
                plain.write_all(&bytes).unwrap();
                sparse.write_all(&bytes).unwrap();
                assert!(fs::read(&paths[0]).unwrap() == fs::read(&paths[1]).unwrap(), "{case}");
            }
        }
    }
}
