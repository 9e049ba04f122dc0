//! Phrase lists: a parse as tab-separated text.

use std::io::{self, BufWriter, Write};

use crate::{Error, Parse, Phrase, text};

const COLUMNS: [&str; 3] = ["source", "length", "byte"];
const ABSENT: &str = "-";
/// What spreadsheets, R, pandas and databases make of a missing value.
const ABSENT_FORMS: [&str; 7] = [ABSENT, "", "NA", "N/A", "NaN", "null", "None"];
/// In the order in which they are tried on the header.
const SEPARATORS: [char; 5] = ['\t', ',', ';', '|', ' '];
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
    /// The header is the first line that names the three columns, in any order and case. Other
    /// columns, lines above the header, blank lines and lines that start with `#` are passed over.
    /// Tabs, commas, semicolons, bars or spaces separate the fields, as in the header. A field may be
    /// quoted, an empty one or `NA` stands for `-`, and `12.0` for 12. Memory follows the size of the
    /// file, whatever lengths it names.
    ///
    /// # Errors
    /// If the header is missing, or with the number of the first line that is not a valid phrase.
    pub fn from_tsv(bytes: &[u8]) -> Result<Self, Error> {
        let text = text::decode(bytes).map_err(Error::Text)?;
        let mut lines = (1..).zip(text.lines());
        let header = lines.find_map(|(line, content)| Some((line, Layout::of_header(content)?)));
        let Some((line, layout)) = header else {
            let first = text.trim_start().lines().next().unwrap_or_default();
            return Err(Error::MissingHeader { found: first.chars().take(QUOTED_CHARS).collect() });
        };
        let layout = layout.map_err(|cause| Error::Line { line, cause })?;
        let mut parse = Self::new();
        for (line, content) in lines.filter(|(_, content)| !is_blank_or_comment(content)) {
            let phrase = layout.phrase(content).map_err(|cause| Error::Line { line, cause })?;
            parse.push(phrase).map_err(|error| match error {
                Error::Phrase { cause, .. } => Error::Line { line, cause: cause.to_string() },
                other => other,
            })?;
        }
        Ok(parse)
    }
}

/// What the header says about the lines below it.
struct Layout {
    separator: char,
    /// Where each of [`COLUMNS`] stands.
    places: [usize; 3],
    /// The number of fields, up to the last that has a name.
    width: usize,
}

impl Layout {
    /// `None` if `line` is not the header.
    fn of_header(line: &str) -> Option<Result<Self, String>> {
        if is_blank_or_comment(line) {
            return None;
        }
        SEPARATORS.into_iter().find_map(|separator| {
            let names: Vec<&str> = fields(line, separator).collect();
            let places = |column| {
                (0..names.len()).filter(|&at| names[at].eq_ignore_ascii_case(column)).collect()
            };
            let places: [Vec<usize>; 3] = COLUMNS.map(places);
            let first_places = [*places[0].first()?, *places[1].first()?, *places[2].first()?];
            let width = names.iter().rposition(|name| !name.is_empty())? + 1;
            Some(match places.iter().position(|places| places.len() > 1) {
                Some(column) => Err(format!("two columns are named {:?}", COLUMNS[column])),
                None => Ok(Self { separator, places: first_places, width }),
            })
        })
    }

    fn phrase(&self, line: &str) -> Result<Phrase, String> {
        // Editors turn tabs into spaces, or align columns with several, on some lines only.
        let [source, length, byte] = self.pick(line, self.separator).or_else(|cause| {
            let is_whitespace = self.separator.is_whitespace();
            is_whitespace.then(|| self.pick(line, ' ').ok()).flatten().ok_or(cause)
        })?;
        let is_absent = |field: &str| ABSENT_FORMS.iter().any(|it| it.eq_ignore_ascii_case(field));
        let length = number(length, "a length")?;
        let source = match (is_absent(source), length) {
            (true, 0) => 0,
            (true, _) => return Err(format!("it copies {length} bytes but has no source")),
            _ => number(source, "a source position or `-`")?,
        };
        let byte = (!is_absent(byte)).then(|| number(byte, "a byte from 0 to 255 or `-`"));
        Ok(Phrase { source, length, byte: byte.transpose()? })
    }

    /// The fields of [`COLUMNS`]. A line of another width is refused, as its columns may have moved.
    fn pick<'a>(&self, line: &'a str, separator: char) -> Result<[&'a str; 3], String> {
        let (mut picked, mut count, mut filled) = ([""; 3], 0, 0);
        for field in fields(line, separator) {
            if let Some(column) = self.places.iter().position(|&place| place == count) {
                picked[column] = field;
            }
            count += 1;
            filled = if field.is_empty() { filled } else { count };
        }
        if !(filled..=count).contains(&self.width) {
            return Err(format!("it has {count} fields, and the header has {}", self.width));
        }
        Ok(picked)
    }
}

fn is_blank_or_comment(line: &str) -> bool {
    let is_filler = |letter: char| letter.is_whitespace() || letter == '"';
    line.trim_start_matches(is_filler).starts_with('#')
        || line.chars().all(|letter| is_filler(letter) || SEPARATORS.contains(&letter))
}

/// Splits `line` outside quotes. The separator `' '` stands for any run of whitespace.
fn fields(line: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let ends_field = move |letter: char| {
        is_quoted ^= letter == '"';
        !is_quoted && (letter == separator || separator == ' ' && letter.is_whitespace())
    };
    let fields = line.split(ends_field).filter(move |field| separator != ' ' || !field.is_empty());
    fields.map(|field| field.trim().trim_matches('"').trim())
}

/// A whole number, perhaps with zeros after a point, as data frames write it.
fn number<T: TryFrom<u64>>(field: &str, expected: &str) -> Result<T, String> {
    let (whole, fraction) = field.split_once(['.', ',']).unwrap_or((field, ""));
    // 1.000 is a thousand in much of the world.
    let is_whole = fraction.bytes().all(|digit| digit == b'0') && fraction.len() != 3;
    let number = whole.parse::<u64>().ok().filter(|_| is_whole);
    number.and_then(|number| number.try_into().ok()).ok_or_else(|| {
        let quoted: String = field.chars().take(QUOTED_CHARS).collect();
        let hint = if fraction.len() == 3 { "; write it without a point or a comma" } else { "" };
        format!("expected {expected}, found {quoted:?}{hint}")
    })
}
