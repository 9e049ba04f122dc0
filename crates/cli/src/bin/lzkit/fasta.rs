//! The sequences of a FASTA file.

use std::io::{self, BufRead, Read};

/// Reads the records' sequences end to end, without header lines, comments or white space.
pub(crate) struct Sequences<Source> {
    source: Source,
    state: State,
}

#[derive(Clone, Copy)]
enum State {
    BeforeFirstHeader,
    /// In a header (`>`) or a comment (`;`).
    Skipping,
    LineStart,
    InSequence,
}

impl<Source: BufRead> Sequences<Source> {
    pub(crate) fn new(source: Source) -> Self {
        Self { source, state: State::BeforeFirstHeader }
    }
}

impl<Source: BufRead> Read for Sequences<Source> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let mut written = 0;
        while written == 0 {
            let buffer = self.source.fill_buf()?;
            let taken = buffer.len().min(out.len());
            if taken == 0 {
                break;
            }
            for &byte in &buffer[..taken] {
                self.state = match (self.state, byte) {
                    (State::BeforeFirstHeader | State::LineStart, b'>' | b';') => State::Skipping,
                    // The last three make up UTF-8's byte order mark.
                    (State::BeforeFirstHeader, b'\t'..=b'\r' | b' ' | 0xEF | 0xBB | 0xBF) => {
                        continue;
                    }
                    (State::BeforeFirstHeader, _) => {
                        let cause = "it is not FASTA, whose first line starts with `>`";
                        return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
                    }
                    (_, b'\n' | b'\r') => State::LineStart,
                    (State::Skipping, _) | (_, b' ' | b'\t') => continue,
                    _ => {
                        out[written] = byte;
                        written += 1;
                        State::InSequence
                    }
                };
            }
            self.source.consume(taken);
        }
        Ok(written)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_letters_are_left_wherever_the_reads_end() {
        let file = b"\xEF\xBB\xBF\n>one >\r\nAC GT\r\nn>n\r\n\r\n;note\n>empty\n>two\rTT*";
        for capacity in 1..=file.len() {
            let mut letters = Vec::new();
            let source = io::BufReader::with_capacity(capacity, &file[..]);
            Sequences::new(source).read_to_end(&mut letters).unwrap();
            assert_eq!(letters, b"ACGTn>nTT*");
        }
    }
}
