//! Huffman code lengths.
