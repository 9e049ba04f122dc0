//! Standard LZ4 frames.
