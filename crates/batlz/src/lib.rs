//! BAT-LZ: LZ77 with a bound on the cost of reading any byte.
