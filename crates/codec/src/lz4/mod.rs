//! Standard LZ4 frames.

mod frame;

pub use frame::{FrameWriter, MAX_BLOCK_SIZE};
