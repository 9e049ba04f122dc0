#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod archive;
mod calibrate;
mod cancel;
mod chain;
mod compress;
mod decode;
mod dictionary;
mod error;
mod format;
mod goal;
mod long;
mod memory;
mod options;
mod pipeline;
mod settings;
mod sparse;
mod spread;
mod temporary;
mod workers;

pub use archive::{Archive, Storage};
pub use calibrate::{Calibrated, Calibration, Lz4Decoder, ZstdDecoder, calibrate};
pub use cancel::Cancel;
pub use compress::{
    Compressor, Encoder, Summary, compress, compress_bound, compress_file, compress_into,
    compress_stream,
};
pub use decode::{Decoder, Decompressor, FrameError, ZstdError, decompress, decompress_into};
pub use dictionary::Dictionary;
pub use error::{Error, Result};
pub use long::LongError;
pub use lzkit_cost::profile::{Profile, ProfileError, Step, TextError, Work};
pub use lzkit_decode::chain::Error as StoreError;
pub use lzkit_decode::container::Error as ContainerError;
pub use lzkit_decode::fast::{Error as FastError, Filter};
pub use lzkit_decode::long::CopyListError;
pub use lzkit_decode::{Contents, DictionaryError, DictionaryId, ReadAt, SeekReader};
#[doc(hidden)]
pub use memory::installed as installed_memory;
pub use options::{Filtering, Format, Goal, Options};
#[doc(hidden)]
pub use sparse::SparseWriter;
