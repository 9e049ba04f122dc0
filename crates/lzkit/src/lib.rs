#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod archive;
mod block;
mod calibrate;
mod cancel;
mod chain;
mod decode;
mod encode;
mod error;
mod long;
mod memory;
mod options;
mod pipeline;
mod plan;
mod settings;

pub use archive::{Archive, Contents};
pub use calibrate::calibrate;
pub use cancel::Cancel;
pub use decode::{Decoder, FrameError, decompress, decompress_into};
pub use encode::{Encoder, Summary, compress, compress_file, compress_stream};
pub use error::{Error, Result};
pub use long::LongError;
pub use lzkit_cost::profile::{Profile, ProfileError, Step};
#[doc(hidden)]
pub use memory::installed as installed_memory;
pub use options::{Format, Goal, Options};
