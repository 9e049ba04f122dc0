//! Match finding for block compressors.
