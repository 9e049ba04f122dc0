//! Comparing files too large to hold.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use anyhow::Result;

use crate::MIB;

pub(crate) fn have_same_bytes(first: &Path, second: &Path) -> Result<bool> {
    let open = |path| File::open(path).map(|file| BufReader::with_capacity(MIB, file));
    let (mut first, mut second) = (open(first)?, open(second)?);
    loop {
        let (left, right) = (first.fill_buf()?, second.fill_buf()?);
        let len = left.len().min(right.len());
        if len == 0 || left[..len] != right[..len] {
            return Ok(left.is_empty() && right.is_empty());
        }
        first.consume(len);
        second.consume(len);
    }
}
