//! The random-access store of a bounded-chain parse.
#![allow(missing_docs)]

use std::io;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot read: {0}")]
    Io(io::Error),
    #[error("chain blocks are not supported yet")]
    Unsupported,
}

pub fn decode(_: &[u8], _: &mut [u8]) -> Result<(), Error> {
    Err(Error::Unsupported)
}

pub struct Store<'a>(std::marker::PhantomData<&'a ()>);

impl Store<'_> {
    pub fn from_bytes(_: &[u8], _: usize) -> Result<Self, Error> {
        Err(Error::Unsupported)
    }

    pub fn from_reader(
        _: usize,
        _: usize,
        _: impl Fn(u64, &mut [u8]) -> io::Result<()>,
    ) -> Result<Self, Error> {
        Err(Error::Unsupported)
    }

    pub fn read_at(&self, _: usize, _: &mut [u8]) -> Result<usize, Error> {
        Err(Error::Unsupported)
    }
}
