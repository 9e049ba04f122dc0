//! Dictionaries: preparing them, and training them on samples.

mod repeats;
mod select;
mod train;
mod window;

use std::fmt;
use std::sync::{Arc, OnceLock};

use lzkit_codec::fast::Codebook;
use lzkit_decode::DictionaryId;
use lzkit_index::matches::dictionary::DictionaryIndex;

pub(crate) use train::{Training, evenly_spaced};
pub(crate) use window::{Window, WindowParser};

use crate::Result;

/// What a compressor and a decoder both know beforehand, so that small inputs compress well.
///
/// It holds *content*, which matches can refer to as if it came just before each block. A
/// [trained](Self::train) one also holds tables, which spare a small block its own. Any other bytes
/// are all content, so the old version of a file makes a patch of the new one.
///
/// Clones share it, and so can threads. The first compression indexes the content, in at most 48
/// bytes for each of its bytes or 48 MiB.
///
/// ```
/// use lzkit::{Compressor, Decompressor, Dictionary, Options};
///
/// let record = |id| format!(r#"{{"id":{id},"status":"delivered","carrier":"post"}}"#);
/// let samples: Vec<_> = (0..100).map(record).collect();
/// let dictionary = Dictionary::train(&samples, 4096)?;
///
/// let mut compressor = Compressor::new(&Options::default().dictionary(&dictionary))?;
/// let (original, mut decoded) = (record(123), [0; 48]);
/// let bare = compressor.compress_bare(original.as_bytes())?;
/// assert!(bare.len() < 24);
/// Decompressor::new().dictionary(&dictionary).decompress_bare(&bare, &mut decoded)?;
/// assert_eq!(decoded, original.as_bytes());
/// # Ok::<(), lzkit::Error>(())
/// ```
#[derive(Clone)]
pub struct Dictionary(Arc<Parts>);

/// Those that only compressing needs are made when it first does.
struct Parts {
    decoding: lzkit_decode::Dictionary,
    codebook: OnceLock<Option<Arc<Codebook>>>,
    greedy_index: OnceLock<DictionaryIndex<1>>,
    path_index: OnceLock<DictionaryIndex<4>>,
}

impl Dictionary {
    /// The longest dictionary: 240 MiB, so that offsets can span it and a block of 16 MiB.
    pub const MAX_LEN: usize = lzkit_decode::Dictionary::MAX_LEN;

    /// Copies and prepares the bytes of a dictionary file, or of any other.
    pub fn new(bytes: &[u8]) -> Result<Self> {
        let (codebook, greedy_index, path_index) = Default::default();
        let decoding = lzkit_decode::Dictionary::new(bytes)?;
        Ok(Self(Arc::new(Parts { decoding, codebook, greedy_index, path_index })))
    }

    /// The name by which archives ask for it.
    pub fn id(&self) -> DictionaryId {
        self.0.decoding.id()
    }

    /// Its file, from which [`new`](Self::new) makes it again.
    pub fn as_bytes(&self) -> &[u8] {
        self.0.decoding.as_bytes()
    }

    /// The part of those bytes that matches can refer to.
    pub fn content(&self) -> &[u8] {
        self.0.decoding.content()
    }

    /// The part that decoders need.
    #[doc(hidden)]
    pub fn decoding(&self) -> &lzkit_decode::Dictionary {
        &self.0.decoding
    }

    /// The tables, unless it is all content.
    pub(crate) fn codebook(&self) -> Option<&Arc<Codebook>> {
        self.0.codebook.get_or_init(|| Codebook::of(self.decoding()).map(Arc::new)).as_ref()
    }

    pub(crate) fn greedy_index(&self) -> &DictionaryIndex<1> {
        self.0.greedy_index.get_or_init(|| DictionaryIndex::new(self.content()))
    }

    pub(crate) fn path_index(&self) -> &DictionaryIndex<4> {
        self.0.path_index.get_or_init(|| DictionaryIndex::new(self.content()))
    }
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.decoding().fmt(out)
    }
}
