//! Bicriteria LZ77: the smallest parse within a time budget, and the reverse.

pub mod exact;
pub mod tuned;
pub mod wcsp;
