//! LZ77 in small space, and repeats at any distance.
