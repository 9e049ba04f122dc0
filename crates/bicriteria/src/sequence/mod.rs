//! The shortest-path oracle for formats shaped like LZ4: the tokens of least price, exactly.
//!
//! The naive search tries every literal run and every copy at every position. Two facts make it
//! linear. All distances of a window cost the same, so only the longest match in each window
//! matters, and its end never moves back as its start advances. And within a band of lengths the
//! price is linear, so two starts compare alike at every end that both can have. The best start is
//! then the minimum of a sliding window, which a queue finds in constant amortised time.

mod matches;
mod rank_set;
mod search;
mod splice;
mod starts;
#[cfg(test)]
mod tests;

pub use matches::{TooLong, WindowMatches};
pub use splice::splice;
