//! Phrase lists: a parse as tab-separated text.

use std::io::{self, BufWriter, Write};
use std::str::FromStr;

use crate::{Error, Parse, Phrase, text};

const COLUMNS: [&str; 3] = ["source", "length", "byte"];
const ABSENT: &str = "-";
/// A message quotes no more of a bad field than this many characters.
const QUOTED_CHARS: usize = 24;

impl Parse {
    /// Writes the header `source length byte` and then a phrase a line, separated by tabs.
    ///
    /// Numbers are decimal, and `-` stands for no source or no byte. The writes are buffered.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_tsv(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        writeln!(out, "{}", COLUMNS.join("\t"))?;
        for phrase in self.phrases() {
            match phrase.length {
                0 => write!(out, "{ABSENT}\t0\t")?,
                length => write!(out, "{}\t{length}\t", phrase.source)?,
            }
            match phrase.byte {
                Some(byte) => writeln!(out, "{byte}")?,
                None => writeln!(out, "{ABSENT}")?,
            }
        }
        out.flush()
    }

    /// Reads what [`write_tsv`](Self::write_tsv) writes, in any encoding of [`text::decode`].
    ///
    /// Spaces may stand for tabs, and blank lines are skipped. Memory follows the size of the
    /// file, whatever lengths it names.
    ///
    /// # Errors
    /// If the header is missing, or with the number of the first line that is not a valid phrase.
    pub fn from_tsv(bytes: &[u8]) -> Result<Self, Error> {
        let text = text::decode(bytes).map_err(Error::Text)?;
        let mut lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
        if !lines.next().is_some_and(|(_, header)| header.split_whitespace().eq(COLUMNS)) {
            return Err(Error::MissingHeader);
        }
        let mut parse = Self::new();
        for (line, fields) in lines {
            let phrase = phrase_of(fields).map_err(|cause| Error::Line { line, cause })?;
            parse.push(phrase).map_err(|error| match error {
                Error::Phrase { cause, .. } => Error::Line { line, cause: cause.to_string() },
                other => other,
            })?;
        }
        Ok(parse)
    }
}

fn phrase_of(line: &str) -> Result<Phrase, String> {
    let mut fields = line.split_whitespace();
    let [Some(source), Some(length), Some(byte), None] = std::array::from_fn(|_| fields.next())
    else {
        return Err(format!("it has {} fields, not 3", line.split_whitespace().count()));
    };
    let length = number(length, "a length")?;
    let source = match (source, length) {
        (ABSENT, 0) => 0,
        (ABSENT, _) => return Err(format!("it copies {length} bytes but has no source")),
        _ => number(source, "a source position or `-`")?,
    };
    let byte = (byte != ABSENT).then(|| number(byte, "a byte from 0 to 255 or `-`")).transpose()?;
    Ok(Phrase { source, length, byte })
}

fn number<T: FromStr>(field: &str, expected: &str) -> Result<T, String> {
    field.parse().map_err(|_| {
        let quoted: String = field.chars().take(QUOTED_CHARS).collect();
        format!("expected {expected}, found {quoted:?}")
    })
}
