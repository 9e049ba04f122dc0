//! Writing the payload of a seekable block. `docs/format-dictionaries.md` specifies it.

#![forbid(unsafe_code)]

use lzkit_decode::seekable::{CHECKED, UNCHECKED, WORD, chunk_checksum};
use lzkit_decode::varint;

/// A block's dictionary, as its head holds it.
#[derive(Clone, Copy)]
pub struct StoredDictionary<'a> {
    /// The length of its file.
    pub len: usize,
    /// The bare form of that file.
    pub bare: &'a [u8],
}

/// The payload of a block whose chunks of `chunk_size` bytes have these bare forms.
pub fn payload(
    chunk_size: usize,
    dictionary: Option<StoredDictionary>,
    chunks: &[impl AsRef<[u8]>],
    checksums: bool,
) -> Vec<u8> {
    let mut bytes = vec![0; WORD];
    bytes.push(if checksums { CHECKED } else { UNCHECKED });
    varint::write(chunk_size as u64, &mut bytes);
    varint::write(dictionary.map_or(0, |it| it.len as u64), &mut bytes);
    if let Some(StoredDictionary { bare, .. }) = dictionary {
        varint::write(bare.len() as u64, &mut bytes);
        bytes.extend_from_slice(bare);
    }
    chunks.iter().for_each(|bare| varint::write(bare.as_ref().len() as u64, &mut bytes));
    let head_len = (bytes.len() + WORD) as u32;
    bytes[..WORD].copy_from_slice(&head_len.to_le_bytes());
    let salt = crc32fast::hash(&bytes);
    bytes.extend(salt.to_le_bytes());

    for (number, bare) in chunks.iter().map(AsRef::as_ref).enumerate() {
        bytes.extend_from_slice(bare);
        if checksums {
            bytes.extend(chunk_checksum(salt, number, bare));
        }
    }
    bytes
}
