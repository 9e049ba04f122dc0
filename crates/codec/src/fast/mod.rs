//! The fast block format.

/// Why a payload cannot be decoded.
#[derive(Debug, thiserror::Error)]
#[error("fast blocks are not supported yet")]
pub struct Error;

/// Refuses every payload, for now.
pub fn decode(_payload: &[u8], _out: &mut [u8]) -> Result<(), Error> {
    Err(Error)
}
