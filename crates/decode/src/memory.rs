//! Allocation that fails with an error, since an archive chooses the sizes.

use alloc::alloc::{Layout, alloc_zeroed};
use alloc::vec::Vec;

/// The allocator refused this many bytes.
#[derive(Clone, Copy, Debug)]
pub struct Refused(pub usize);

/// A buffer of zeros. Where the system maps pages on first use, they cost nothing until they are
/// written, so a block that claims a size that it does not have fails cheaply.
///
/// `vec!` gets such pages too, but aborts if the allocator refuses. Asking first does not help:
/// glibc then hands out the pages that it just got back, and clears them itself.
#[allow(unsafe_code)]
pub fn zeroed(len: usize) -> Result<Vec<u8>, Refused> {
    if len == 0 {
        return Ok(Vec::new());
    }
    let layout = Layout::array::<u8>(len).map_err(|_| Refused(len))?;
    // SAFETY: the layout is not empty.
    let start = unsafe { alloc_zeroed(layout) };
    if start.is_null() {
        return Err(Refused(len));
    }
    // SAFETY: the global allocator gave these `len` initialised bytes, with a vector's layout.
    Ok(unsafe { Vec::from_raw_parts(start, len, len) })
}

/// Tells the system how a fresh buffer will be used. The `lzkit` crate asks for huge pages.
pub type Advise = fn(&[u8]);

/// The advice of a crate that knows no system.
pub const NO_ADVICE: Advise = |_| {};

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_buffer_is_as_the_macro_makes_it_or_refused() {
        for len in [0, 1, 5000] {
            assert_eq!(zeroed(len).unwrap(), alloc::vec![0; len]);
        }
        assert!(zeroed(usize::MAX).is_err());
        // Miri stops at an allocation that it cannot make, and a 32-bit process may get 2 GiB.
        #[cfg(all(target_pointer_width = "64", not(miri)))]
        assert!(zeroed(1 << 62).map(core::hint::black_box).is_err());
    }
}
