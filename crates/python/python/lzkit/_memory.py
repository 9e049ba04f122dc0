"""Compressing and decoding in memory. Every call releases the GIL."""

from collections.abc import Iterable
from typing import Self, Unpack

from . import _native
from ._errors import check_not_negative
from ._types import AnyDictionary, Buffer, KeywordOptions, Options


def compress(
    data: Buffer, preset: int | None = None, effort: int = 4, **options: Unpack[KeywordOptions]
) -> bytes:
    """Compresses any buffer into an archive. The bytes are those that `lzk` writes.

    Give at most one goal:
        preset: From 1, the fastest to decode, to 9, the smallest. The default is 5.
        level: The smallest whose decode time lies at this fraction, 0 to 1, of the way from the
            fastest parse to the smallest.
        max_decode_time: The smallest that decodes within this many seconds, or a `timedelta`.
        min_decode_speed: The smallest that decodes at this many bytes a second.
        max_size: The fastest within this many bytes.
        read_speed: The quickest to read at this many bytes a second, and then decode.
        max_chain: For small reads: any byte is at most this many copies from a stored one.

    And any of:
        effort: How hard to search, from 1, the quickest to compress, to 5.
        format: "lzk", or "lz4" or "zstd" for a standard frame.
        format_version: 1 writes only what every release reads.
        filter: "auto", "none", "x86", "arm64", "delta:N" or "transpose:N".
        long: Also find repeats at any distance.
        dictionary: A `Dictionary`, or its bytes. Decoding needs it too.
        seekable: Write small chunks, so that `Archive.read_at` decodes little.
        block_size: The window and the unit of parallel work, in bytes. The default is 16 MiB.
        threads: The most threads. The default, 0, is all. It never changes the bytes.
        memory: A cap on the memory, in bytes.
        checksums: False stores none, so damage may decode to wrong bytes.
        profile: The path or the content of a profile from `lzkit calibrate`.
    """
    return _native.Compressor({"preset": preset, "effort": effort, **options}).compress(data)


class Compressor:
    """Compresses many inputs as `compress` does, and keeps its buffers. Threads can share one."""

    def __init__(self, **options: Unpack[Options]) -> None:
        self._compressor = _native.Compressor(options)

    def compress(self, data: Buffer) -> bytes:
        """Compresses any buffer into an archive."""
        return self._compressor.compress(data)


def decompress(
    data: Buffer,
    *,
    dictionary: "AnyDictionary | None" = None,
    max_output: int | None = None,
    threads: int = 1,
) -> bytes:
    """Decodes an archive, an LZ4 or zstd frame, or several joined end to end.

    A few bytes can stand for gigabytes, so give `max_output` for input that you do not trust: a
    longer original raises `LimitError`. Each of the `threads`, with 0 for all, takes whole blocks.
    """
    if threads < 0 or max_output is not None:
        check_not_negative(threads=threads, max_output=max_output)
    return _native.decompress(data, dictionary, max_output, threads)


def decompress_into(
    data: Buffer, out: Buffer, *, dictionary: "AnyDictionary | None" = None, threads: int = 1
) -> int:
    """Decodes into the start of `out`, with no copy, and returns the number of bytes.

    `out` is any writable, contiguous buffer, such as a NumPy array. If it is too short, this raises
    `LimitError`; `Archive(data).size` tells the length beforehand.
    """
    if threads < 0:
        check_not_negative(threads=threads)
    return _native.decompress_into(data, out, dictionary, threads)


class Dictionary(_native.Dictionary):
    """What both sides know beforehand, so that small inputs compress well.

    `Dictionary(data)` takes the bytes of a trained one, or any others, such as an old version of a
    file. `bytes(dictionary)` gives them back, and `id` is the name by which archives ask for it.
    """

    @classmethod
    def train(cls, samples: Iterable[Buffer], max_size: int = 110 << 10) -> Self:
        """Trains one of at most `max_size` bytes. A hundred times that in samples is enough."""
        check_not_negative(max_size=max_size)
        return cls(_native.train(list(samples), max_size))

    def __reduce__(self) -> tuple[type[Self], tuple[bytes]]:
        return type(self), (bytes(self),)

    def __repr__(self) -> str:
        return f"<lzkit.Dictionary {self.id}>"
