//! Blocks with a chain bound. For now every block is stored.

pub(crate) fn compress(block: &[u8], _max_chain: u32, _checksums: bool) -> Vec<u8> {
    block.to_vec()
}

pub(crate) fn memory_needed(_block_size: usize, _max_chain: u32) -> u64 {
    0
}
