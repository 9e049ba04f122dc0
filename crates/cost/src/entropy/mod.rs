//! Empirical entropies over sliding windows.
