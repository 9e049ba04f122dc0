#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod bwt;
mod distances;
mod error;
mod exact;
mod lazy;
mod options;
mod pages;
mod path;
mod pruned;
mod refine;
mod size_limits;
mod text;
mod words;

pub use bwt::Bwt;
pub use error::Error;
pub use lzkit_cost::entropy::{self, Bits, Cost, Measure, PricedWindows, Symbol, Windows};
pub use options::{Options, Search};
pub use pages::PageWindows;
pub use path::{Partition, shortest_path};
pub use text::{partition, partition_with_progress};
pub use words::Words;
