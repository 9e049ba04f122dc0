//! Allocation that fails with an error, since an archive chooses the sizes.

use alloc::vec;
use alloc::vec::Vec;

/// The allocator refused this many bytes.
#[derive(Clone, Copy, Debug)]
pub struct Refused(pub usize);

/// A buffer of zeros. Where the system maps pages on first use, they cost nothing until they are
/// written, so a block that claims a size that it does not have fails cheaply.
pub fn zeroed(len: usize) -> Result<Vec<u8>, Refused> {
    // `vec!` gets such pages, but aborts if the allocator refuses. So ask first.
    Vec::<u8>::new().try_reserve_exact(len).map_err(|_| Refused(len))?;
    Ok(vec![0; len])
}
