//! Loading and training dictionaries.

use std::ffi::c_void;
use std::mem::MaybeUninit;

#[cfg(feature = "compress")]
use lzkit::Dictionary as Prepared;
#[cfg(not(feature = "compress"))]
use lzkit_decode::Dictionary as Prepared;

use crate::arguments::{Bytes, cleared, readable};
use crate::status::{Status, guard};

/// What a compressor and a decompressor both know beforehand, so that small inputs compress well.
pub struct Dictionary(pub(crate) Prepared);

impl Dictionary {
    pub(crate) fn decoding(&self) -> &lzkit_decode::Dictionary {
        cfg_select! {
            feature = "compress" => self.0.decoding(),
            _ => &self.0,
        }
    }
}

/// Copies and prepares a trained dictionary, or any other bytes, up to 240 MiB.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lzkit_dictionary_new(
    bytes: *const c_void,
    size: usize,
    dictionary: Option<&mut MaybeUninit<Option<Box<Dictionary>>>>,
) -> Status {
    guard(|| {
        let dictionary = cleared("dictionary", dictionary)?;
        // SAFETY: as the header demands.
        let bytes = unsafe { readable("bytes", bytes.cast(), size)? };
        *dictionary = Some(Box::new(Dictionary(Prepared::new(bytes)?)));
        Ok(())
    })
}

/// Trains a dictionary of at most `max_size` bytes, which is at least 2 KiB, on five or more samples.
/// About a hundred times `max_size` in samples is enough.
#[cfg(feature = "compress")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lzkit_dictionary_train(
    samples: *const Bytes,
    count: usize,
    max_size: usize,
    dictionary: Option<&mut MaybeUninit<Option<Box<Dictionary>>>>,
) -> Status {
    guard(|| {
        let dictionary = cleared("dictionary", dictionary)?;
        // SAFETY: as the header demands, of the array and of each sample.
        let samples: Result<Vec<&[u8]>, _> = unsafe {
            let samples = readable("samples", samples, count)?.iter();
            samples.map(|it| readable("a sample", it.data.cast(), it.size)).collect()
        };
        *dictionary = Some(Box::new(Dictionary(Prepared::train(&samples?, max_size)?)));
        Ok(())
    })
}

/// The bytes to save, from which lzkit_dictionary_new makes it again. They last as long as it does.
/// NULL has none.
#[unsafe(no_mangle)]
pub extern "C" fn lzkit_dictionary_bytes(dictionary: Option<&Dictionary>) -> Bytes {
    dictionary.map_or_else(Bytes::default, |it| it.0.as_bytes().into())
}

/// The name by which archives ask for it, which messages show in hexadecimal. That of NULL is 0.
#[unsafe(no_mangle)]
pub extern "C" fn lzkit_dictionary_id(dictionary: Option<&Dictionary>) -> u64 {
    dictionary.map_or(0, |it| it.0.id().0)
}

/// Frees a dictionary. Whatever was given it keeps its own share.
#[unsafe(no_mangle)]
pub extern "C" fn lzkit_dictionary_free(dictionary: Option<Box<Dictionary>>) {
    drop(dictionary);
}
