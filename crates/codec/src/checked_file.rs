//! The frame of the research tool's files: a header, a body, and the CRC-32 of both.

/// The reason for refusing a file that ends too soon.
pub(crate) const CUT_SHORT: &str = "it is cut short";
/// The reason for refusing a file that decodes to another text than it should.
pub(crate) const WRONG_TEXT: &str = "the checksum of its text does not match";

pub(crate) fn append_checksum(mut file: Vec<u8>) -> Vec<u8> {
    file.extend(crc32fast::hash(&file).to_le_bytes());
    file
}

/// The header and the body, or else how the file is damaged.
pub(crate) fn split<const HEADER_LEN: usize>(
    file: &[u8],
) -> Result<(&[u8; HEADER_LEN], &[u8]), &'static str> {
    let (checked, &checksum) = file.split_last_chunk().ok_or(CUT_SHORT)?;
    let parts = checked.split_first_chunk().ok_or(CUT_SHORT)?;
    if crc32fast::hash(checked) != u32::from_le_bytes(checksum) {
        return Err("its checksum does not match, so it is cut short or changed");
    }
    Ok(parts)
}
