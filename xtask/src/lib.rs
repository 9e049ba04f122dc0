//! Benchmarks, datasets and regression tables for lzkit.
