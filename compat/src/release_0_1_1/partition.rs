//! The public items that release 0.1.1 added to `lzkit-partition`.

use lzkit_partition::{Bits, Error, PageWindows, Partition, Search};

fn page_windows_group<F: FnMut(&[u32; 256], usize) -> Bits>(
    it: &mut PageWindows<F>,
    search: Search,
    max_piece: Option<usize>,
    progress: impl FnMut(usize),
) -> Result<Partition, Error> {
    PageWindows::<F>::group(it, search, max_piece, progress)
}

reexports!(lzkit_partition::entropy from lzkit_cost::entropy: MAX_ENTROPY_FACTOR);
