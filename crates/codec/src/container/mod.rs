//! The archive: typed blocks, checksums and an index.
