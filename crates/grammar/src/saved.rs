//! Saved grammars, as MessagePack files.

use std::io::{self, BufWriter, Write};

use serde::{Deserialize, Serialize, de};

use crate::{Error, Grammar};

const FORMAT: &str = "lzkit-grammar";
const VERSION: u64 = 1;
/// The file nests three deep. The limit keeps a hostile one from exhausting the stack.
const MAX_DEPTH: usize = 16;

/// What every version of the format has, so that a later one is named and not misread.
#[derive(Deserialize)]
struct Header {
    version: u64,
}

#[derive(Serialize, Deserialize)]
struct Saved<Rule> {
    format: String,
    version: u64,
    crc32: u32,
    rules: Vec<Rule>,
}

impl Grammar {
    /// Writes one MessagePack map, with the keys `format` (`"lzkit-grammar"`, first), `version` (1),
    /// `crc32` and `rules`: an array of the [right-hand sides](Self::rules).
    ///
    /// The checksum covers each rule's length and then its symbols, as little-endian integers of
    /// 32 bits. The writes are buffered.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_msgpack(&self, out: impl Write) -> io::Result<()> {
        let (crc32, rules) = (self.checksum(), self.rules().collect());
        let saved = Saved { format: FORMAT.into(), version: VERSION, crc32, rules };
        let mut out = BufWriter::new(out);
        rmp_serde::encode::write_named(&mut out, &saved).map_err(|error| match error {
            rmp_serde::encode::Error::InvalidValueWrite(cause) => cause.into(),
            other => io::Error::other(other),
        })?;
        out.flush()
    }

    /// Whether `bytes` start as a saved grammar does.
    pub fn has_magic(bytes: &[u8]) -> bool {
        // A small map, and then two short strings, each after a byte that holds its length.
        matches!(bytes, [0x80..=0x8F, rest @ ..] if rest.starts_with(b"\xA6format\xADlzkit-grammar"))
    }

    /// Reads what [`write_msgpack`](Self::write_msgpack) writes.
    ///
    /// Memory follows the size of the file, whatever counts and lengths it claims.
    ///
    /// # Errors
    /// If the file is damaged or has another version, and those of [`from_rules`](Self::from_rules).
    pub fn from_msgpack(bytes: &[u8]) -> Result<Self, Error> {
        if !Self::has_magic(bytes) {
            return Err(Error::Damaged(format!("its format is not `{FORMAT}`")));
        }
        let Header { version } = decode(bytes)?;
        if version != VERSION {
            return Err(Error::Version(version));
        }
        let saved: Saved<Vec<u32>> = decode(bytes)?;
        let grammar = Self::from_rules(saved.rules)?;
        if grammar.checksum() != saved.crc32 {
            return Err(Error::Damaged("its checksum does not match".into()));
        }
        Ok(grammar)
    }

    fn checksum(&self) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        for rule in self.rules() {
            hasher.update(&(rule.len() as u32).to_le_bytes());
            rule.iter().for_each(|symbol| hasher.update(&symbol.to_le_bytes()));
        }
        hasher.finalize()
    }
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
