//! The lzk compressor and the lzkit research tool.
