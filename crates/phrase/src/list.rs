//! Phrase lists: a parse as tab-separated text.

use std::io::{self, BufWriter, Write};
use std::str::FromStr;

use crate::{Error, Parse, Phrase, text};

const COLUMNS: [&str; 3] = ["source", "length", "byte"];
const ABSENT: &str = "-";
/// A message quotes no more of a bad field or header than this many characters.
const QUOTED_CHARS: usize = 40;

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
    /// Spaces may stand for tabs, and so may commas or semicolons if the header has them. Fields may
    /// be quoted, and blank lines are skipped. Memory follows the size of the file, whatever
    /// lengths it names.
    ///
    /// # Errors
    /// If the header is missing, or with the number of the first line that is not a valid phrase.
    pub fn from_tsv(bytes: &[u8]) -> Result<Self, Error> {
        let text = text::decode(bytes).map_err(Error::Text)?;
        let header = text.trim_start().lines().next().unwrap_or_default();
        let separator = [',', ';'].into_iter().find(|&it| header.contains(it)).unwrap_or('\t');
        if !fields(header, separator).map(str::to_lowercase).eq(COLUMNS) {
            return Err(Error::MissingHeader {
                found: header.chars().take(QUOTED_CHARS).collect(),
            });
        }
        let lines = (1..).zip(text.lines());
        let lines = lines.filter(|(_, line)| fields(line, separator).next().is_some()).skip(1);
        let mut parse = Self::new();
        for (line, content) in lines {
            let phrase =
                phrase_of(content, separator).map_err(|cause| Error::Line { line, cause })?;
            parse.push(phrase).map_err(|error| match error {
                Error::Phrase { cause, .. } => Error::Line { line, cause: cause.to_string() },
                other => other,
            })?;
        }
        Ok(parse)
    }
}

fn fields(line: &str, separator: char) -> impl Iterator<Item = &str> {
    let fields = line.split(move |letter: char| letter == separator || letter.is_whitespace());
    fields.map(|field| field.trim_matches('"')).filter(|field| !field.is_empty())
}

fn phrase_of(line: &str, separator: char) -> Result<Phrase, String> {
    let mut rest = fields(line, separator);
    let [Some(source), Some(length), Some(byte), None] = std::array::from_fn(|_| rest.next())
    else {
        return Err(format!("it has {} fields, not 3", fields(line, separator).count()));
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
