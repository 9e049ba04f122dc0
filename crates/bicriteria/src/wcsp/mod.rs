//! The weight-constrained shortest path, over any shortest-path oracle.
