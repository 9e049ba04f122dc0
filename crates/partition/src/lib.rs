//! Optimal partitioning of a text for a given coder.
//!
//! Cutting a text into pieces that are compressed one by one can beat both the whole text and
//! blocks of a fixed size. This crate finds cuts within 1 + ε of the best in O(n log₁₊ε n) time, by
//! the method of Ferragina, Nitto and Venturini, *On optimally partitioning a text to improve its
//! compression* (2009).
//!
//! ```
//! use lzkit_partition::{Bits, Cost, Measure, Options, partition};
//!
//! let text = [[b'0'; 500], [b'1'; 500]].concat();
//! let cost = Cost::new(Measure::Plain, 0).with_piece_bits(Bits::whole(32));
//! let cuts = partition(&text, &cost, &Options::default())?;
//! assert_eq!(cuts.ends, [500, 1000]);
//! assert_eq!(cuts.bits, Bits::whole(64));
//! # Ok::<(), lzkit_partition::Error>(())
//! ```
//!
//! [`partition`] prices pieces by an entropy, and [`shortest_path`] by any [`Windows`].

#![forbid(unsafe_code)]

mod bwt;
mod distances;
mod error;
mod exact;
mod ladder;
mod options;
mod pages;
mod path;
mod pruned;
mod refine;
mod text;
mod words;

pub use bwt::Bwt;
pub use error::Error;
pub use lzkit_cost::entropy::{Bits, Cost, Measure, PricedWindows, Symbol, Windows};
pub use options::{Options, Search};
pub use pages::PageWindows;
pub use path::{Partition, shortest_path};
pub use text::{partition, partition_with_progress};
pub use words::Words;
