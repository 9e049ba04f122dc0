//! Compression as optimisation: small archives that decode fast.
