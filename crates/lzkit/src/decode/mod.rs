//! Decoding archives from front to back.

pub(crate) mod block;
pub(crate) mod frame;
mod history;
pub(crate) mod opening;
mod records;
mod slice;
mod stream;

pub use frame::FrameError;
pub use slice::{decompress, decompress_into};
pub use stream::Decoder;
