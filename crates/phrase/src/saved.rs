//! Saved parses: a parse through serde, and as a MessagePack file.

use std::io::{self, BufWriter, Write};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{Error, Parse, Phrase};

const FORMAT: &str = "lzkit-parse";
const VERSION: u64 = 1;
/// The file nests three deep. The limit keeps a hostile one from exhausting the stack.
const MAX_DEPTH: usize = 16;

/// What every version of the format has, so that a later one is named and not misread.
#[derive(Deserialize)]
struct Header {
    format: String,
    version: u64,
}

#[derive(Serialize, Deserialize)]
struct Saved<Phrases> {
    format: String,
    version: u64,
    text_len: u64,
    /// Other programs may leave it out.
    crc32: Option<u32>,
    phrases: Phrases,
}

impl Parse {
    /// Writes one MessagePack map, with the keys `format` (`"lzkit-parse"`), `version` (1),
    /// `text_len`, `crc32` and `phrases`: an array of `[source, length, byte or nil]`.
    ///
    /// The optional checksum covers those three numbers of each phrase, as little-endian integers
    /// of 64, 64 and 16 bits, with 256 for nil.
    ///
    /// The writes are buffered.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_msgpack(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        rmp_serde::encode::write_named(&mut out, self).map_err(|error| match error {
            rmp_serde::encode::Error::InvalidValueWrite(cause) => cause.into(),
            other => io::Error::other(other),
        })?;
        out.flush()
    }

    /// Reads what [`write_msgpack`](Self::write_msgpack) writes.
    ///
    /// Memory follows the size of the file, whatever counts and lengths it claims.
    ///
    /// # Errors
    /// If the file is damaged, has another version, or holds an invalid phrase.
    pub fn from_msgpack(bytes: &[u8]) -> Result<Self, Error> {
        let header: Header = decode(bytes)?;
        check_header(&header.format, header.version)?;
        decode::<Saved<_>>(bytes)?.into_parse()
    }

    /// Reads a saved parse or a phrase list, whichever `bytes` holds.
    ///
    /// # Errors
    /// Those of [`from_msgpack`](Self::from_msgpack) or [`from_tsv`](Self::from_tsv).
    pub fn load(bytes: &[u8]) -> Result<Self, Error> {
        match bytes {
            // These open a small MessagePack map, and no text in UTF-8 starts with one.
            [0x80..=0x8F, ..] => Self::from_msgpack(bytes),
            _ => Self::from_tsv(bytes),
        }
    }
}

impl Saved<Vec<Phrase>> {
    fn into_parse(self) -> Result<Parse, Error> {
        check_header(&self.format, self.version)?;
        let parse = Parse::from_phrases(self.phrases)?;
        let (claimed, spelt) = (self.text_len, parse.text_len());
        if claimed != spelt {
            return Err(Error::Damaged(format!(
                "it claims {claimed} bytes of text, but its phrases spell {spelt}"
            )));
        }
        if self.crc32.is_some_and(|stored| stored != checksum(parse.phrases())) {
            return Err(Error::Damaged("its checksum does not match".into()));
        }
        Ok(parse)
    }
}

fn checksum(phrases: &[Phrase]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    for phrase in phrases {
        hasher.update(&phrase.source.to_le_bytes());
        hasher.update(&phrase.length.to_le_bytes());
        hasher.update(&phrase.byte.map_or(256, u16::from).to_le_bytes());
    }
    hasher.finalize()
}

fn check_header(format: &str, version: u64) -> Result<(), Error> {
    if format != FORMAT {
        return Err(Error::Damaged(format!("its format is not `{FORMAT}`")));
    }
    if version != VERSION {
        return Err(Error::Version { found: version, supported: VERSION });
    }
    Ok(())
}

fn decode<T: de::DeserializeOwned>(mut bytes: &[u8]) -> Result<T, Error> {
    use rmp_serde::decode::Error::{InvalidDataRead, InvalidMarkerRead};

    let mut deserializer = rmp_serde::Deserializer::new(&mut bytes);
    deserializer.set_max_depth(MAX_DEPTH);
    let value = T::deserialize(&mut deserializer).map_err(|error| match error {
        InvalidMarkerRead(_) | InvalidDataRead(_) => Error::Damaged("it is cut short".into()),
        other => Error::Damaged(other.to_string()),
    })?;
    match bytes.len() {
        0 => Ok(value),
        extra => Err(Error::Damaged(format!("{extra} bytes follow its end"))),
    }
}

impl Serialize for Parse {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (text_len, phrases) = (self.text_len(), self.phrases());
        let crc32 = Some(checksum(phrases));
        Saved { format: FORMAT.into(), version: VERSION, text_len, crc32, phrases }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Parse {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Saved::deserialize(deserializer)?.into_parse().map_err(de::Error::custom)
    }
}

impl Serialize for Phrase {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.source, self.length, self.byte).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Phrase {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (source, length, byte) = Deserialize::deserialize(deserializer)?;
        Ok(Self { source, length, byte })
    }
}
